// Works out from a program's tables what lets the engine pass over most rules in most places.
#pragma once

#include <cstdlib>
#include <utility>

#include "program.hpp"

namespace cg {

class Planner {
   public:
    static Program plan(Program program) {
        Planner planner(program);
        for (Set& set : program.sets) planner.plan(set);
        for (Rule& rule : program.rules) planner.plan(rule);
        return program;
    }

   private:
    explicit Planner(Program& program) : program_(program), seen_by_(program.tests.size()) {}

    void plan(Set& set) {
        for (const Check& check : set.checks) compares_readings_ |= check.text == "_SAME_BASIC_";
        set.varies = set.kind != LIST && set.kind != EXPRESSION;
        set.captures = set.kind == CAPTURE;
        for (Id operand : set.operands) {
            set.operands_vary |= program_.sets[operand].varies;
            set.captures |= program_.sets[operand].captures;
        }
        set.varies |= set.operands_vary;
        if (set.varies) set.unified_list = unified_list_of(set);
    }

    // For $$A, or for an expression such as B + $$A - C.
    Id unified_list_of(const Set& set) const {
        if (set.kind == BOUND_MEMBER && !set.operands_vary)
            return static_cast<Id>(&set - program_.sets.data());
        if (set.kind != EXPRESSION || !set.shared_slots.empty() ||
            set.operators.find_first_of("|^") != std::string::npos)
            return NONE;
        Id list = NONE;
        for (size_t i = 0; i < set.operands.size(); ++i) {
            const Set& operand = program_.sets[set.operands[i]];
            if (!operand.varies) continue;
            if (list != NONE || operand.unified_list == NONE || (i && set.operators[i - 1] == '-'))
                return NONE;
            list = operand.unified_list;
        }
        return list;
    }

    void plan(Rule& rule) {
        std::sort(rule.waking_tags.begin(), rule.waking_tags.end());
        const uint32_t modifiers = survey(rule.tests, rule);
        survey(rule.partner_tests, rule);
        survey({rule.partner}, rule);
        const bool target_varies = program_.sets[rule.target].varies;
        rule.acts_elsewhere = modifiers & AFFECTS;
        rule.tests_see_reading = modifiers & (ACTIVE | INACTIVE) || (rule.tests_vary && compares_readings_);
        // If the target has plain tags alone, CG-3 lets all readings pass once one has.
        rule.tests_each_reading =
            target_varies || (rule.tests_see_reading && rule.waking_tags.empty());
        for (const TagRecipe* tags : {&rule.old_tags, &rule.new_tags})
            for (const RuleTags& part : *tags) rule.keeps_bindings |= part.set != NONE;
        rule.keeps_bindings |= rule.has(CAPTURE_UNIF);
        for (const RuleTags& part : rule.new_tags) {
            if (part.set != NONE) rule.has_fixed_tags = false;
            else for (RuleTag tag : part.choices[0]) rule.has_fixed_tags &= tag.varstring == NONE;
        }
        rule.needs_ambiguity = rule.removes() && !rule.unsafe && !rule.has(UNMAPLAST);
        program_.has_quiet_rules |= rule.action == Action::REMCOHORT || rule.moves() ||
                                    (rule.action >= Action::PROTECT && rule.action <= Action::JUMP);
        if (rule.action != Action::IFF) rule.reach = reach_of(rule.tests);
        rule.filters.push_back({column(rule.target, false), 0, true});
        // Readings that are all in the target have no rival to lose to or to beat.
        const bool needs_rival =
            rule.needs_ambiguity && rule.action != Action::IFF && !rule.tests_each_reading;
        const Id unrivalled = needs_rival ? column(rule.target, true) : NONE;
        if (needs_rival) rule.filters.push_back({unrivalled, 0, false});
        if (rule.form != NONE) rule.filters.push_back({column(rule.form, false), 0, true});
        share_out_tests(rule, modifiers);
        rule.filters_see_others = rule.acts_elsewhere;
        for (const Filter& filter : rule.filters) rule.filters_see_others |= filter.offset != 0;
        program_.needs.push_back(needs_of(rule, unrivalled));
    }

    Id column(Id set, bool every) {
        const Id next = static_cast<Id>(program_.columns.size());
        const Id number = columns_.try_emplace({set, every}, next).first->second;
        if (number == next) program_.columns.push_back({set, every});
        return number;
    }

    // Give each test to the quickest means that can answer it.
    void share_out_tests(Rule& rule, uint32_t modifiers) {
        if (rule.has(LOOKDELETED | LOOKDELAYED | LOOKIGNORED)) return;
        // A test's place among the others shows in what is left marked, and in Actor::judge.
        const bool may_reorder = !(modifiers & SETS_MARK) && !rule.tests_see_reading;
        for (Id test : std::exchange(rule.tests, {})) {
            // IFF acts when its tests fail, too.
            const bool is_filtered = rule.action != Action::IFF && add_filters(rule, test);
            if (!may_reorder || !goes_by_masks(test, NONE)) rule.tests.push_back(test);
            else if (!is_filtered || program_.forgetful) rule.mask_tests.push_back(test);
        }
        const Set& target = program_.sets[rule.target];
        auto fits = [&](Id test) { return goes_by_masks(test, target.unified_list); };
        rule.goes_by_masks = !program_.forgetful && rule.action != Action::IFF &&
                             rule.has_fixed_tags && !rule.keeps_bindings &&
                             (!target.varies || target.unified_list != NONE) &&
                             rule.old_tags.empty() && rule.place.empty() &&
                             std::all_of(rule.tests.begin(), rule.tests.end(), fits);
        if (rule.goes_by_masks) rule.member_tests = std::exchange(rule.tests, {});
    }

    static bool is_ordinary(const Test& test) {
        return test.set != NONE && !test.absolute && !test.modifiers && !test.level;
    }

    // Whether MaskMatcher can follow a chain of tests, once the target has bound a member of `list`.
    bool goes_by_masks(Id link, Id list) const {
        for (; link != NONE; link = program_.tests[link].link) {
            const Test& test = program_.tests[link];
            if (!is_ordinary(test) || test.inverted + test.careful + (test.stars > 0) > 1)
                return false;
            for (Id set : {test.barrier, test.careful_barrier})
                if (set != NONE && program_.sets[set].varies) return false;
            const Set& set = program_.sets[test.set];
            if (set.varies && (list == NONE || set.unified_list != list || test.inverted || test.careful))
                return false;
        }
        return true;
    }

    int reach_of(const Ids& tests) const {
        int reach = 0;
        for (Id link : tests) {
            for (int offset = 0; link != NONE; link = program_.tests[link].link) {
                const Test& test = program_.tests[link];
                if (!is_ordinary(test) || test.stars) return NONE;
                reach = std::max(reach, std::abs(offset += test.offset));
            }
        }
        return reach;
    }

    // The modifiers of all the tests that can be reached. Templates may make a circle of them.
    uint32_t survey(Ids pending, Rule& rule) {
        uint32_t modifiers = 0;
        for (++surveys_; !pending.empty();) {
            const Id id = pending.back();
            pending.pop_back();
            if (id == NONE || seen_by_[id] == surveys_) continue;
            seen_by_[id] = surveys_;
            const Test& test = program_.tests[id];
            modifiers |= test.modifiers;
            for (Id set : {test.set, test.barrier, test.careful_barrier})
                rule.tests_vary |= set != NONE && program_.sets[set].varies;
            pending.insert(pending.end(), test.alternatives.begin(), test.alternatives.end());
            pending.push_back(test.link);
        }
        return modifiers;
    }

    Needs needs_of(const Rule& rule, Id unrivalled) {
        const Filter itself = rule.filters[0];
        Needs needs{itself.column, unrivalled, {itself, itself}};
        size_t count = 0;
        for (size_t i = 1; i < rule.filters.size() && count < std::size(needs.neighbours); ++i) {
            Filter filter = rule.filters[i];
            if (!filter.wanted) continue;
            filter.column = column(program_.columns[filter.column].set, false);
            needs.neighbours[count++] = filter;
        }
        return needs;
    }

    // Returns whether the filters ask for all that the chain of tests does.
    bool add_filters(Rule& rule, Id link) {
        for (int offset = 0; link != NONE; link = program_.tests[link].link) {
            const Test& test = program_.tests[link];
            if (!is_ordinary(test) || test.stars) return false;
            offset += test.offset;
            if (test.inverted || test.negated) {
                bool plain = test.inverted != test.negated && !test.careful && test.link == NONE;
                if (!plain || program_.sets[test.set].varies) return false;
                rule.filters.push_back({column(test.set, false), offset, false});
                return true;
            }
            rule.filters.push_back({column(test.set, test.careful), offset, true});
        }
        return true;
    }

    Program& program_;
    std::vector<size_t> seen_by_;  // for each test, the last survey that reached it
    size_t surveys_ = 0;
    std::map<std::pair<Id, bool>, Id> columns_;
    bool compares_readings_ = false;
};

}  // namespace cg
