// What one attempt of a rule on one reading has gathered, and the tags that are made from it.
#pragma once

#include "discourse.hpp"

namespace cg {

constexpr size_t MAX_TAG_BYTES = 1 << 16;  // of one that a variable string makes

// What unification has bound so far: a few entries, newest last.
struct Binding {
    Id slot, set, choice;  // `choice` indexes the operands of `set`
};
using Bindings = std::vector<Binding>;

struct Findings {
    Bindings bindings;
    Ids groups;  // symbols for what regular expressions captured, as $1 to $9 count them

    bool empty() const { return bindings.empty() && groups.empty(); }
};

// A rule took more steps in one window than any real one does.
struct OutOfSteps {};
// A variable string or a template grew without end.
struct OutOfBounds {
    const char* what;
};

// Counts how deep a recursion is, for as long as it lives.
struct Nesting {
    explicit Nesting(int& depth) : depth(++depth) {}
    ~Nesting() { --depth; }
    int& depth;
};

class TagMaker {
   public:
    TagMaker(const Program& program, Vocabulary& vocabulary)
        : program_(program), vocabulary_(vocabulary) {}

    // Each tag gets its symbol.
    void resolve(const TagRecipe& recipe, const Findings& findings, std::vector<RuleTag>& tags) {
        gather(recipe, findings.bindings, tags);
        for (RuleTag& tag : tags)
            if (tag.varstring != NONE) tag.symbol = vocabulary_.symbol(make(tag.varstring, findings));
    }

    Strings texts(const TagRecipe& recipe, const Findings& findings) {
        std::vector<RuleTag> tags;
        resolve(recipe, findings, tags);
        Strings found;
        for (RuleTag tag : tags) found.emplace_back(vocabulary_.text(tag.symbol));
        return found;
    }

    std::string make(Id id, const Findings& findings) {
        const Varstring& varstring = program_.varstrings[id];
        std::string text = varstring.texts[0];
        std::vector<RuleTag> tags;
        for (size_t i = 0; i < varstring.sets.size(); ++i) {
            gather(varstring.sets[i], findings.bindings, tags);
            for (size_t j = 0; j < tags.size(); ++j)
                check_size((text += j ? "_" : "") += vocabulary_.text(tags[j].symbol));
            text += varstring.texts[i + 1];
        }
        std::string filled;
        for (size_t i = 0; i < text.size(); ++i) {
            const size_t group = text[i] == '$' ? static_cast<size_t>(text[i + 1] - '1') : 9;
            if (group < 9 && group < findings.groups.size())
                check_size(filled += vocabulary_.text(findings.groups[group])), ++i;
            else filled += text[i];
        }
        return filled.find('%') == filled.npos ? filled : program_.ask(RECASE, {filled})[0];
    }

   private:
    static void check_size(const std::string& text) {
        if (text.size() > MAX_TAG_BYTES) throw OutOfBounds{"makes a tag of more than 64 kB"};
    }

    void gather(const TagRecipe& recipe, const Bindings& bindings,
                std::vector<RuleTag>& tags) const {
        tags.clear();
        for (const RuleTags& part : recipe) {
            auto take = [&](const std::vector<RuleTag>& choice) {
                tags.insert(tags.end(), choice.begin(), choice.end());
            };
            if (part.set == NONE) {
                take(part.choices[0]);
                continue;
            }
            for (const Binding& bound : bindings)
                if (bound.set == part.set && bound.slot == program_.sets[part.set].slot)
                    take(part.choices[bound.choice]);
        }
    }

    const Program& program_;
    Vocabulary& vocabulary_;
};

}  // namespace cg
