// Tests one reading against a set. Recursion is as deep as the nesting of the grammar's sets.
#pragma once

#include "attempt.hpp"
#include "numeric.hpp"

namespace cg {

// The cohorts that magic sets and some positions refer to.
struct Landmarks {
    Cohort *target = nullptr, *mark = nullptr, *affected = nullptr;
    Cohort *left_bracket = nullptr, *right_bracket = nullptr;
    // What the rule is tried on. `target` is the same cohort, once its own set has matched.
    const Cohort* tried = nullptr;
    const Reading *active = nullptr, *active_main = nullptr;  // they differ under SUB:
    bool seeks_partner = false;  // until then, _ATTACHTO_ is `tried` if no test has had an A
};

class SetMatcher {
   public:
    SetMatcher(const Program& program, Vocabulary& vocabulary, Discourse& discourse)
        : program_(program),
          vocabulary_(vocabulary),
          discourse_(discourse),
          maker_(program, vocabulary) {}

    void start_afresh() {
        findings.bindings.clear();
        findings.groups.clear();
        std::fill_n(captured_, CAPTURES, NONE);
    }

    bool may_match(Id set, const Reading& reading) const {
        return has_bit(vocabulary_.mask(reading.profile), set);
    }

    bool matches(Id id, const Cohort& cohort, const Reading& reading) {
        const Set& set = program_.sets[id];
        return set.varies ? work_out(id, cohort, reading) : may_match(id, reading);
    }

    // Whether some reading is in a set, outside any rule's tests.
    bool has_reading_in(const Cohort& cohort, Id set) {
        if (set == NONE || !discourse_.is_in(cohort, set, false)) return false;
        if (!program_.sets[set].varies) return true;
        auto is_in = [&](const Reading& reading) {
            return reading.profile != NONE && may_match(set, reading) &&
                   matches(set, cohort, reading);
        };
        return is_in(cohort.static_tags) ||
               std::any_of(cohort.readings.begin(), cohort.readings.end(), is_in);
    }

    // The reading at a level, or null. That of all levels is made in `merged`.
    const Reading* at_level(const Cohort& cohort, const Reading& reading, int level,
                            Reading& merged) {
        if (level != ALL_LEVELS) {
            const int depth = level ? cohort.depth_of(reading, level) : 0;
            return depth < 0 ? nullptr : &cohort.below(reading, depth);
        }
        if (reading.sub == NONE) return &reading;
        Ids tags = vocabulary_.list(reading.tags).tags;
        for (Id id = reading.sub; id != NONE; id = cohort.subs[id].sub) {
            const Ids& more = vocabulary_.list(cohort.subs[id].tags).tags;
            if (cohort.subs[id].lemma != NONE) tags.push_back(cohort.subs[id].lemma);
            tags.insert(tags.end(), more.begin(), more.end());
        }
        discourse_.set_tags(cohort, merged = reading, tags);
        return &merged;
    }

    // The one among some tags that a rule names, or NONE. Of several that a pattern or a range
    // matches, CG-3 takes the one with the lowest rank.
    Id find_named(const Ids& tags, RuleTag named, const Cohort& cohort) {
        auto rank = [&](Id tag) { return program_.rank(std::string(vocabulary_.text(tag))); };
        Id best = NONE;
        for (Id tag : tags) {
            if (tag == best || !is_named(tag, named, cohort)) continue;
            if (named.is_any_word) return tag;
            if (best == NONE || rank(tag) < rank(best)) best = tag;
        }
        return best;
    }

    // Add what a regular expression captures in the tag that it has named.
    void capture(Id tag, RuleTag named, Ids& groups) {
        if (!named.is_regex && named.varstring == NONE) return;
        const std::string text(vocabulary_.text(named.symbol));
        const Strings regex = named.is_regex ? Strings{text} : regex_of(text);
        if (!regex.empty()) keep_groups(search(regex[0], vocabulary_.text(tag)), groups);
    }

    // The member of a $$ list that a reading would bind. It must be in the list.
    Id member_with(Id list, const Cohort& cohort, const Reading& reading) {
        const Set& set = program_.sets[list];
        return set.operands[first_operand_with(set, cohort, reading)];
    }

    void count_steps(int64_t count = 1) {
        if ((steps_left -= count) < 0) throw OutOfSteps();
        if ((steps_left & (STEPS_BETWEEN_SIGNALS - 1)) < count) program_.stop_if_interrupted();
    }

    Findings findings;
    Landmarks landmarks;
    int64_t steps_left = 0;

   private:
    static constexpr int64_t STEPS_BETWEEN_SIGNALS = 1 << 22;
    static constexpr int64_t STEPS_OF_A_CALL = 32;  // to Python
    static constexpr int MAX_NAMED_SETS = 10;       // SET: inside SET:

    // Whether a tag is the one that a rule names, or is matched by it.
    bool is_named(Id tag, RuleTag named, const Cohort& cohort) {
        if (named.pattern != NONE) return vocabulary_.has_feature(tag, named.pattern);
        if (tag == named.symbol) return true;
        if (named.varstring == NONE && !named.numeric) return false;
        const std::string text(vocabulary_.text(named.symbol));
        if (auto numeric = Numeric::parse(text)) return overlaps(*numeric, tag, cohort);
        const Strings regex = named.varstring == NONE ? Strings() : regex_of(text);
        return !regex.empty() && !search(regex[0], vocabulary_.text(tag)).empty();
    }

    bool work_out(Id id, const Cohort& cohort, const Reading& reading) {
        const Set& set = program_.sets[id];
        Bindings& bindings = findings.bindings;
        auto operand_matches = [&](Id operand, bool = false) {
            count_steps();
            return matches(operand, cohort, reading);
        };
        const Id count = static_cast<Id>(set.operands.size());
        switch (set.kind) {
            case EXPRESSION: {
                bool match = evaluate(set, operand_matches);
                share_binding(set.shared_slots);
                return match;
            }
            case BOUND_MEMBER:
                if (const Binding* bound = find_binding(set.slot))
                    return bound->set == id && operand_matches(set.operands[bound->choice]);
                if (const Id i = first_operand_with(set, cohort, reading); i < count) {
                    bindings.push_back({set.slot, id, i});
                    return true;
                }
                return false;
            case BOUND_SETS: {
                bool bound = find_binding(set.slot), match = false;
                for (size_t i = 0; bound && !match && i < bindings.size(); ++i)
                    match = bindings[i].slot == set.slot &&
                            operand_matches(set.operands[bindings[i].choice]);
                for (Id i = 0; !bound && i < count; ++i) {
                    if (!operand_matches(set.operands[i])) continue;
                    bindings.push_back({set.slot, id, i});
                    match = true;
                }
                return match;
            }
            case CHECKED:
                return operand_matches(set.operands[0]) &&
                       std::all_of(set.checks.begin(), set.checks.end(), [&](const Check& check) {
                           return holds(check, cohort, reading);
                       });
            default:
                return operand_matches(set.operands[0]) && captures(set.slot, cohort, reading);
        }
    }

    // Its place among the operands, or their number if the reading is in none.
    Id first_operand_with(const Set& set, const Cohort& cohort, const Reading& reading) {
        const Ids& operands = set.operands;
        const Word* mask = vocabulary_.mask(reading.profile);
        auto by_mask = [&](Id operand) { return has_bit(mask, operand); };
        auto in_full = [&](Id operand) { return matches(operand, cohort, reading); };
        const auto found = set.operands_vary
                               ? std::find_if(operands.begin(), operands.end(), in_full)
                               : std::find_if(operands.begin(), operands.end(), by_mask);
        count_steps(found - operands.begin() + 1);
        return static_cast<Id>(found - operands.begin());
    }

    // Searches count as steps, or a rule that binds again and again would never reach the limit.
    const Binding* find_binding(Id slot) {
        for (size_t i = findings.bindings.size(); i-- > 0; count_steps())
            if (findings.bindings[i].slot == slot) return &findings.bindings[i];
        return nullptr;
    }

    // Once one list of an expression under $$ is bound, the others can match no more.
    void share_binding(const Ids& slots) {
        for (Id slot : slots) {
            const Binding* bound = find_binding(slot);
            if (!bound) continue;
            Binding shared = *bound;
            for (Id other : slots) {
                const Binding* old = find_binding(other);
                if (!old || old->set != shared.set)
                    findings.bindings.push_back({other, shared.set, shared.choice});
            }
            return;
        }
    }

    bool captures(Id capture, const Cohort& cohort, const Reading& reading) {
        auto unifies = [&](Id symbol) {
            if (captured_[capture] == NONE) captured_[capture] = symbol;
            return captured_[capture] == symbol;
        };
        if (capture == FORM_CAPTURE) return unifies(cohort.form);
        if (capture == LEMMA_CAPTURE) return reading.lemma != NONE && unifies(reading.lemma);
        for (Id tag : vocabulary_.list(reading.tags).tags)
            if (vocabulary_.kind(tag) == Symbol::SECONDARY && unifies(tag)) return true;
        return false;
    }

    bool holds(const Check& check, const Cohort& cohort, const Reading& reading) {
        switch (check.kind) {
            case Check::GROUPS:
                return take_groups(check.text, check.number, cohort, reading);
            case Check::NUMERIC:
                return has_number(check.text, cohort, reading);
            case Check::VARIABLE:
                return is_set(check.text);
            case Check::META:
                return !cohort.text.empty() &&
                       keep_groups(search(check.text, cohort.text), findings.groups);
            case Check::VARSTRING:
                return has_made_tag(maker_.make(check.number, findings), cohort, reading);
            case Check::SET_NAME:
                return is_in_named_set(check.text, cohort, reading);
            default:
                return is_magic(check.text, cohort, reading);
        }
    }

    Ids all_tags(const Cohort& cohort, const Reading& reading) const {
        Ids tags = vocabulary_.list(reading.tags).tags;
        tags.push_back(cohort.form);
        if (reading.lemma != NONE && !reading.guessed_lemma) tags.push_back(reading.lemma);
        return tags;
    }

    // Nothing if there is no match; else an empty text, and the groups.
    Strings search(const std::string& regex, Text text) {
        count_steps(STEPS_OF_A_CALL);
        return program_.ask(SEARCH, {regex, std::string(text)});
    }

    bool keep_groups(const Strings& match, Ids& groups) {
        for (size_t i = 1; i < match.size() && groups.size() < 9; ++i)
            groups.push_back(vocabulary_.symbol(match[i]));
        return !match.empty();
    }

    // Of several tags that match, the one with the lowest rank gives the groups.
    bool take_groups(const std::string& regex, Id feature, const Cohort& cohort,
                     const Reading& reading) {
        Strings best;
        std::string best_tag;
        for (Id tag : all_tags(cohort, reading)) {
            if (feature != NONE && !vocabulary_.has_feature(tag, feature)) continue;
            std::string text(vocabulary_.text(tag));
            Strings match = search(regex, text);
            if (!match.empty() && (best.empty() || program_.rank(text) < program_.rank(best_tag)))
                best = std::move(match), best_tag = std::move(text);
        }
        return keep_groups(best, findings.groups);
    }

    bool has_number(const std::string& text, const Cohort& cohort, const Reading& reading) {
        const std::optional<Numeric> wanted = Numeric::parse(text);
        const Ids& tags = vocabulary_.list(reading.tags).tags;
        return wanted && std::any_of(tags.begin(), tags.end(),
                                     [&](Id tag) { return overlaps(*wanted, tag, cohort); });
    }

    bool overlaps(Numeric wanted, Id tag, const Cohort& cohort) {
        std::optional<Numeric> found = Numeric::parse(vocabulary_.text(tag));
        if (!found || found->name != wanted.name) return false;
        if (wanted.value == Numeric::LEAST || wanted.value == Numeric::MOST)
            wanted.value = extreme(cohort, wanted.name, wanted.value == Numeric::MOST);
        return wanted.overlaps(*found);
    }

    double extreme(const Cohort& cohort, Text name, bool most) {
        std::optional<double> best;
        for (const Reading& reading : cohort.readings) {
            for (Id tag : vocabulary_.list(reading.tags).tags) {
                count_steps();
                std::optional<Numeric> found = Numeric::parse(vocabulary_.text(tag));
                if (found && found->name == name && (!best || (found->value > *best) == most))
                    best = found->value;
            }
        }
        return best.value_or(most ? Numeric::MOST : Numeric::LEAST);
    }

    bool is_set(const std::string& name_and_value) const {
        const size_t sign = name_and_value.find('=');
        auto found = discourse_.variables.find(name_and_value.substr(0, sign));
        return found != discourse_.variables.end() &&
               (sign == Text::npos || found->second == Text(name_and_value).substr(sign + 1));
    }

    // The regular expression that a made tag stands for, or nothing if it is literal.
    Strings regex_of(const std::string& text) {
        if (!ends_with(text, "r") && !ends_with(text, "i")) return {};
        count_steps(STEPS_OF_A_CALL);
        return program_.ask(INTERPRET, {text});
    }

    bool has_made_tag(const std::string& text, const Cohort& cohort, const Reading& reading) {
        if (starts_with(text, "SET:")) return is_in_named_set(text.substr(4), cohort, reading);
        if (starts_with(text, "VAR:")) return is_set(text.substr(4));
        if (Numeric::parse(text)) return has_number(text, cohort, reading);
        if (Strings regex = regex_of(text); !regex.empty())
            return take_groups(regex[0], NONE, cohort, reading);
        const Ids tags = all_tags(cohort, reading);
        return text == "*" || std::any_of(tags.begin(), tags.end(),
                                          [&](Id tag) { return vocabulary_.text(tag) == text; });
    }

    bool is_in_named_set(const std::string& name, const Cohort& cohort, const Reading& reading) {
        auto found = program_.static_sets.find(name);
        if (found == program_.static_sets.end())
            throw OutOfBounds{"names a set with SET: that is not among the STATIC-SETS"};
        if (named_sets_ == MAX_NAMED_SETS) throw OutOfBounds{"nests SET: more than 10 deep"};
        const Nesting nesting(named_sets_);
        return may_match(found->second, reading) && matches(found->second, cohort, reading);
    }

    bool is_magic(Text name, const Cohort& cohort, const Reading& reading) {
        if (name == "_TARGET_") return &cohort == landmarks.target;
        if (name == "_MARK_") return &cohort == landmarks.mark;
        if (name == "_ATTACHTO_")
            return &cohort == (landmarks.affected || landmarks.seeks_partner ? landmarks.affected
                                                                             : landmarks.tried);
        if (name == "_LEFT_") return &cohort == landmarks.left_bracket;
        if (name == "_RIGHT_") return &cohort == landmarks.right_bracket;
        if (name == "_ENCL_") return !cohort.enclosed.empty();
        const Reading* active = landmarks.active;
        return active && cohort.form == landmarks.tried->form && reading.lemma == active->lemma &&
               vocabulary_.plain(reading.lemma, reading.tags) ==
                   vocabulary_.plain(active->lemma, active->tags);
    }

    const Program& program_;
    Vocabulary& vocabulary_;
    Discourse& discourse_;
    TagMaker maker_;
    Id captured_[CAPTURES] = {};
    int named_sets_ = 0;
};

}  // namespace cg
