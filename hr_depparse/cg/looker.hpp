// Tests the readings of one cohort for a context.
//
// Where the manual is silent (NOT with C, or what binds before a link), this does what vislcg3 was
// seen to do.
#pragma once

#include "set_matcher.hpp"

namespace cg {

// What is asked of a cohort.
struct Question {
    Id set;
    bool careful, inverted;
    uint32_t modifiers = 0;
    int level = 0;
    bool with_static_tags = true;
};

struct Outcome {
    bool found = false;  // some reading was in the set
    bool passed = false;
    size_t tried = 0;  // readings, if they were tried one by one
};

class Looker {
   public:
    static constexpr uint32_t CHOOSES_READINGS = SEES_MORE | ACTIVE | INACTIVE | AFFECTS;

    Looker(const Program& program, Discourse& discourse, SetMatcher& sets)
        : program_(program), discourse_(discourse), sets_(sets) {}

    // Test one cohort, and if it will do, `follow()` the link from there.
    template <class Follow>
    Outcome look(const Cohort& cohort, const Question& question, Follow follow) {
        const Id set = question.set;
        Outcome outcome;
        if (question.modifiers & CHOOSES_READINGS || question.level) {
            outcome = look_at_each(cohort, question, follow);
        } else if (!discourse_.is_in(cohort, set, false) && !fails_with_effect(set)) {
            outcome.passed = question.inverted && follow();
        } else if (program_.sets[set].varies ||
                   (!question.with_static_tags && cohort.static_tags.profile != NONE)) {
            outcome = look_at_each(cohort, question, follow);
        } else if (question.careful && !discourse_.is_in(cohort, set, true)) {
            // NOT with C goes by the first reading alone.
            outcome.found = sets_.may_match(set, cohort.readings[0]);
            outcome.passed = question.inverted && !outcome.found && follow();
            if (rule->tests_vary && !question.inverted && outcome.found) follow();  // only to bind
        } else {
            outcome = {true, !question.inverted && follow()};
        }
        return outcome;
    }

    // Before a link, CG-3 goes on past the reading that passed, so `A OR $$B` may yet bind.
    template <class Follow>
    void bind_other_readings(const Cohort& cohort, size_t first, Id set, Follow follow) {
        if (!program_.sets[set].varies) return;
        Findings& findings = sets_.findings;
        for (size_t i = first; i < cohort.readings.size(); ++i) {
            const Reading& reading = cohort.readings[i];
            if (!sets_.may_match(set, reading) && !fails_with_effect(set)) continue;
            const size_t bound = findings.bindings.size(), groups = findings.groups.size();
            const bool binds = sets_.matches(set, cohort, reading) && findings.bindings.size() > bound;
            if (!(binds && follow()) && !rule->keeps_bindings) findings.bindings.resize(bound);
            findings.groups.resize(groups);
        }
    }

    const Rule* rule = nullptr;
    std::vector<size_t> affected_readings;  // those that the last test with A has passed

   private:
    bool fails_with_effect(Id id) const {
        const Set& set = program_.sets[id];
        return rule->tests_vary && (set.captures || (set.varies && rule->keeps_bindings));
    }

    template <class Follow>
    Outcome look_at_each(const Cohort& cohort, const Question& question, Follow follow) {
        const Id set = question.set;
        const uint32_t modifiers = question.modifiers;
        Findings& findings = sets_.findings;
        Outcome outcome;
        auto attempt = [&](const Reading& reading) {
            const size_t bound = findings.bindings.size(), groups = findings.groups.size();
            bool match = (sets_.may_match(set, reading) || fails_with_effect(set)) &&
                         sets_.matches(set, cohort, reading);
            outcome.found |= match;
            if (match && !question.inverted && follow()) return true;
            if (!rule->keeps_bindings) findings.bindings.resize(bound);
            findings.groups.resize(groups);
            return false;
        };
        if (question.with_static_tags && !question.careful && cohort.static_tags.profile != NONE)
            outcome.passed = attempt(cohort.static_tags);
        const Readings* lists[] = {&cohort.readings,
                                   modifiers & SEES_REMOVED ? &cohort.removed : nullptr,
                                   modifiers & SEES_DELAYED ? &cohort.delayed : nullptr,
                                   modifiers & SEES_IGNORED ? &cohort.ignored : nullptr};
        bool settled = outcome.passed;
        for (const Readings* list : lists) {
            for (size_t i = 0; list && !settled && i < list->size(); ++i) {
                sets_.count_steps();
                ++outcome.tried;
                Reading merged;
                const Reading* reading = sets_.at_level(cohort, (*list)[i], question.level, merged);
                if (!reading) continue;
                const bool is_active = &(*list)[i] == sets_.landmarks.active_main;
                if (modifiers & (is_active ? INACTIVE : ACTIVE)) continue;
                outcome.passed = attempt(*reading);
                settled = outcome.passed != question.careful;
                if (outcome.passed && modifiers & AFFECTS && list == lists[0] &&
                    &cohort == sets_.landmarks.affected)
                    affected_readings.push_back(i);
            }
        }
        if (question.inverted && !outcome.found) outcome.passed = follow();
        return outcome;
    }

    const Program& program_;
    Discourse& discourse_;
    SetMatcher& sets_;
};

}  // namespace cg
