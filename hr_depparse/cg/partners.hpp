// Carries out the rules that find a second cohort: they attach, relate, move or merge.
#pragma once

#include "matcher.hpp"
#include "reshaper.hpp"

namespace cg {

// A dependency can lead into brackets that are out of the window.
inline bool is_shown(const Cohort& cohort) {
    const Window& window = *cohort.window;
    return cohort.position < window.size() && &window[cohort.position] == &cohort;
}

class Partners {
   public:
    Partners(const Program& program, Discourse& discourse, SetMatcher& sets, Matcher& matcher,
             TagMaker& maker, Linker& linker, Reshaper& reshaper)
        : program_(program),
          discourse_(discourse),
          sets_(sets),
          matcher_(matcher),
          maker_(maker),
          linker_(linker),
          reshaper_(reshaper) {}

    // A partner that fails its tests, or would close a loop, is where the search goes on.
    Cohort* attach(Id id, Cohort& cohort) {
        const Rule& rule = program_.rules[id];
        const Findings before = sets_.findings;
        std::unordered_set<const Cohort*> tried;
        for (Cohort* from = &cohort; tried.insert(from).second;) {
            sets_.findings = before;
            sets_.landmarks.mark = from;
            Cohort* partner = matcher_.find_partner(rule.partner, *from, from != &cohort);
            if (!partner) break;
            const bool met_barrier = matcher_.met_barrier;
            if (matcher_.passes_all(rule.partner_tests, *partner)) {
                const bool reversed = rule.has(REVERSE) != (rule.action == Action::SETCHILD);
                Cohort &source = reversed ? *partner : cohort, &goal = reversed ? cohort : *partner;
                if (linker_.attach(goal, source, rule.has(ALLOWLOOP))) {
                    source.attached_by = id;
                    discourse_.has_dependencies = true;
                    return partner;
                }
            }
            if (rule.has(NEAREST) || met_barrier) break;
            from = partner;
        }
        return nullptr;
    }

    bool relate(Id id, Cohort& cohort) {
        const Rule& rule = program_.rules[id];
        Cohort* partner = first_partner(rule, cohort);
        if (!partner) return false;
        Cohort *source = &cohort, *goal = partner;
        if (rule.has(REVERSE)) std::swap(source, goal);
        bool changed = false;
        for (const std::string& name : maker_.texts(rule.new_tags, sets_.findings))
            changed |= linker_.change(rule.action, *source, name, *goal);
        for (const std::string& name : maker_.texts(rule.old_tags, sets_.findings))
            changed |= linker_.change(rule.action, *goal, name, *source);
        return changed;
    }

    // It is tried with what each reading that passed has bound, until one finds a partner.
    bool move(Id id, Cohort& cohort, const std::vector<Findings>& passed) {
        const Rule& rule = program_.rules[id];
        Cohort* partner = nullptr;
        for (size_t i = 0; i < passed.size() && !partner; ++i) {
            sets_.findings = passed[i];
            partner = first_partner(rule, cohort);
        }
        if (!partner || partner == &cohort || partner->window != cohort.window || !is_shown(*partner))
            return false;
        if (!rule.has(REVERSE)) return reshaper_.move(id, cohort, *partner);
        return partner->position && reshaper_.move(id, *partner, cohort);
    }

    bool merge(Id id, Cohort& cohort) {
        Cohorts doomed{&cohort};
        Cohort* place = &cohort;
        for (Id test : program_.rules[id].partner_tests) {
            sets_.landmarks.mark = &cohort;
            Cohort* found = matcher_.find_partner(test, cohort, false);
            if (!found) return false;
            if (sets_.landmarks.affected) place = sets_.landmarks.affected;
            if (matcher_.merged || !sets_.landmarks.affected)
                doomed.push_back(matcher_.merged ? matcher_.merged : found);
        }
        Kin::sort(doomed);
        auto is_fixed = [](const Cohort* other) { return !other->position || !is_shown(*other); };
        if (!is_shown(*place) || std::any_of(doomed.begin(), doomed.end(), is_fixed)) return false;
        reshaper_.add(id, *place, Reading(place->readings[0]), sets_.findings, true);
        for (Cohort* other : doomed) reshaper_.remove(id, *other);
        reshaper_.restore_end(*place->window);
        return true;
    }

   private:
    Cohort* first_partner(const Rule& rule, Cohort& cohort) {
        sets_.landmarks.mark = &cohort;
        Cohort* partner = matcher_.find_partner(rule.partner, cohort, false);
        return partner && matcher_.passes_all(rule.partner_tests, *partner) ? partner : nullptr;
    }

    const Program& program_;
    Discourse& discourse_;
    SetMatcher& sets_;
    Matcher& matcher_;
    TagMaker& maker_;
    Linker& linker_;
    Reshaper& reshaper_;
};

}  // namespace cg
