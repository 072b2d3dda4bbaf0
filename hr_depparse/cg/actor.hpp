// Tries one rule on one cohort, and carries it out.
#pragma once

#include "mask_matcher.hpp"
#include "partners.hpp"

namespace cg {

constexpr size_t MAX_WINDOW_MEMORY = 1 << 29;  // of what the rules make within one window

// What a rule did.
struct Effect {
    Cohort* cohort = nullptr;  // whose readings it changed
    Cohort* partner = nullptr;
    bool acted = false;
    bool reshaped = false;   // cohorts came, went or moved
    bool delimited = false;  // the window was cut short
    bool is_quiet = false;   // it gives no rule a reason to try a cohort again
    bool is_idle = false;    // it calls for no other pass, nor for a REPEAT
    bool only_signed = false;  // it changed nothing but perhaps the trace, which ends a round too
    Id jump = NONE;          // the number of the rule to go on with
};

constexpr Effect ONLY_SIGNED{nullptr, nullptr, false, false, false, false, false, true};

class Actor {
   public:
    Actor(const Program& program, Vocabulary& vocabulary, Discourse& discourse)
        : sets(program, vocabulary, discourse),
          editor(program, vocabulary, discourse, sets),
          linker(program, vocabulary, discourse),
          reshaper(program, vocabulary, discourse, sets, editor, linker),
          program_(program),
          vocabulary_(vocabulary),
          discourse_(discourse),
          matcher_(program, discourse, sets),
          mask_matcher_(program, discourse, sets),
          maker_(program, vocabulary),
          partners_(program, discourse, sets, matcher_, maker_, linker, reshaper) {}

    Effect act(Id id, Cohort& target) {
        const Rule& rule = program_.rules[id];
        size_t passed = rule.goes_by_masks ? judge_by_masks(rule, target) : judge(rule, target);
        if (!passed && rule.action != Action::IFF) return {};
        if (rule.needs_ambiguity && rule.action != Action::IFF &&
            passed + (rule.action == Action::REMOVE) * protected_ == target.readings.size())
            return {};
        Cohort* cohort = &target;
        if (rule.acts_elsewhere && affected_) {
            passed = judge_affected(*(cohort = affected_));
            if (!passed || !cohort->position || !is_shown(*cohort)) return {};
            if (rule.removes() && !rule.unsafe && passed == cohort->readings.size())
                return select(id, *cohort), ONLY_SIGNED;
        }
        if (rule.action > Action::COPY) return act_once(id, *cohort);
        if (!rule.removes()) return edit(id, *cohort);
        if (rule.action == Action::REMOVE) return remove(id, *cohort, PASSED);
        if (!passed) return remove(id, *cohort, TARGETED);
        return {cohort, nullptr, passed < cohort->readings.size() && select(id, *cohort)};
    }

    SetMatcher sets;
    Editor editor;
    Linker linker;
    Reshaper reshaper;
    bool found_target = false;  // in the last cohort, whatever the tests said
    Ids new_tags;               // that the last rule put into its cohort

   private:
    enum Verdict : char { MISSED, TARGETED, PASSED };

    static bool is_open_to(const Rule& rule, const Reading& reading) {
        return !reading.mapped || !rule.skips_mapped();
    }

    // For what only shows as a rule runs. combinations.py has the rest.
    [[noreturn]] static void refuse(const Rule& rule, const std::string& feature) {
        throw RuleError(feature + " is not supported, and the rule " + rule.description +
                        " has come to that");
    }

    bool cuts_dependency(const Cohort& last) const {
        auto crosses = [&](const Cohort* cohort) {
            const Cohort* head = cohort->parent > 0 ? discourse_.find(cohort->parent, *cohort) : nullptr;
            return head && head->window == last.window &&
                   (head->position > last.position) != (cohort->position > last.position);
        };
        return std::any_of(last.window->cohorts.begin(), last.window->cohorts.end(), crosses);
    }

    // Give each reading a verdict, and count those that passed.
    size_t judge(const Rule& rule, Cohort& cohort) {
        const size_t count = cohort.readings.size();
        verdicts_.resize(count);
        if (findings_.size() < count) findings_.resize(count);
        found_target = false;
        affected_ = nullptr;
        protected_ = 0;
        size_t passed = 0;
        Verdict verdict = MISSED;
        const bool may_give_up = rule.action != Action::IFF && !program_.forgetful;
        bool fits_masks = false;
        for (size_t i = 0; i < count; ++i) {
            verdicts_[i] = MISSED;
            const Reading* reading = &cohort.readings[i];
            if (rule.level) reading = sets.at_level(cohort, *reading, rule.level, merged_);
            if (!reading || !is_open_to(rule, *reading)) continue;
            if (reading->is_protected && rule.action != Action::UNPROTECT) {
                if (rule.action == Action::SELECT) verdicts_[i] = PASSED, ++passed;
                ++protected_;
                continue;
            }
            // Once a test has passed, CG-3 gives the other readings the verdict of that one.
            if (rule.tests_each_reading || verdict == MISSED ||
                (verdict == TARGETED && rule.tests_see_reading && !matcher_.passed_a_test)) {
                if (!matcher_.matches_target(rule, cohort, cohort.readings[i], *reading)) continue;
                if (!std::exchange(found_target, true))
                    fits_masks = mask_matcher_.passes_all(rule.mask_tests, cohort);
                verdict = fits_masks && matcher_.passes_all(rule.tests, cohort) ? PASSED : TARGETED;
                if (verdict == PASSED) affected_ = sets.landmarks.affected;
                if (affected_ == &cohort) refuse(rule, "the position letter A on a rule's own cohort");
                // Most tests say the same for every reading.
                if (may_give_up && verdict == TARGETED && !(rule.tests_each_reading && fits_masks))
                    return 0;
            } else if (!sets.may_match(rule.target, *reading)) {
                continue;
            }
            verdicts_[i] = verdict;
            passed += verdict == PASSED;
            if (!rule.removes() && !(findings_[i].empty() && sets.findings.empty()))
                findings_[i] = sets.findings;
        }
        found_target |= protected_ > 0;
        sets.landmarks.active = sets.landmarks.active_main = nullptr;
        return passed;
    }

    // The same for a rule that needs no findings, in a grammar that protects no readings.
    size_t judge_by_masks(const Rule& rule, const Cohort& cohort) {
        if (!mask_matcher_.passes_all(rule.mask_tests, cohort)) return 0;
        const size_t count = cohort.readings.size();
        const Id list = program_.sets[rule.target].unified_list;
        verdicts_.resize(count);
        if (findings_.size() < count) findings_.resize(count);
        size_t passed = 0;
        for (size_t i = 0; i < count; ++i) {
            const Reading& reading = cohort.readings[i];
            bool passes = sets.may_match(rule.target, reading) & is_open_to(rule, reading);
            if (!rule.member_tests.empty() && passes)
                passes = mask_matcher_.passes_all(rule.member_tests, cohort,
                                                  sets.member_with(list, cohort, reading));
            verdicts_[i] = passes ? PASSED : MISSED;
            passed += passes;
        }
        return passed;
    }

    // The readings to change are those that the test with A has passed.
    size_t judge_affected(const Cohort& cohort) {
        const Findings findings = findings_[first_passed()];
        verdicts_.assign(cohort.readings.size(), MISSED);
        findings_.assign(cohort.readings.size(), findings);
        for (size_t i : matcher_.affected_readings())
            if (i < verdicts_.size()) verdicts_[i] = PASSED;
        return std::count(verdicts_.begin(), verdicts_.end(), PASSED);
    }

    size_t first_passed() const {
        return std::find(verdicts_.begin(), verdicts_.end(), PASSED) - verdicts_.begin();
    }

    std::vector<Findings> findings_of_passed() const {
        std::vector<Findings> passed;
        for (size_t i = 0; i < verdicts_.size(); ++i)
            if (verdicts_[i] == PASSED) passed.push_back(findings_[i]);
        return passed;
    }

    static Readings& store_for(const Rule& rule, Cohort& cohort) {
        return rule.has(DELAYED) ? cohort.delayed : rule.has(IGNORED) ? cohort.ignored : cohort.removed;
    }

    bool select(Id id, Cohort& cohort) {
        Readings& removed = store_for(program_.rules[id], cohort);
        size_t kept = 0;
        for (size_t i = 0; i < cohort.readings.size(); ++i) {
            editor.note_at_level(id, cohort, i);
            if (verdicts_[i] == PASSED) cohort.readings[kept++] = cohort.readings[i];
            else removed.emplace_back(cohort.readings[i]).removed_by = id;
        }
        cohort.readings.resize(kept);
        return true;
    }

    Effect remove(Id id, Cohort& cohort, Verdict doomed) {
        const Rule& rule = program_.rules[id];
        Readings& readings = cohort.readings;
        const size_t count = std::count(verdicts_.begin(), verdicts_.end(), doomed);
        if (!count) return {};
        if (count == readings.size() && rule.has(UNMAPLAST)) {
            verdicts_.back() = MISSED;
            const bool unmapped = editor.unmap(id, cohort, readings.back());
            if (count == 1) return unmapped ? Effect{&cohort, nullptr, true} : ONLY_SIGNED;
        } else if (count == readings.size() && !rule.unsafe) {
            // An IFF that keeps all the readings, since it may not remove them all, signs them.
            if (rule.action != Action::IFF) return {};
            for (size_t i = 0; i < count; ++i) editor.note_at_level(id, cohort, i);
            return ONLY_SIGNED;
        }
        for (size_t i = 0; i < readings.size(); ++i) {
            if (verdicts_[i] != doomed) continue;
            editor.note_at_level(id, cohort, i);
            store_for(rule, cohort).emplace_back(readings[i]).removed_by = id;
        }
        // The last reading fills each gap. The order shows in NOT with C, and in unification.
        for (size_t i = readings.size(); i-- > 0;) {
            if (verdicts_[i] != doomed) continue;
            readings[i] = readings.back();
            readings.pop_back();
        }
        if (readings.empty()) discourse_.add_stand_in(cohort);
        return {&cohort, nullptr, true};
    }

    int depth_for(const Rule& rule, const Cohort& cohort, size_t index) const {
        return rule.level == ALL_LEVELS ? 0 : cohort.depth_of(cohort.readings[index], rule.level);
    }

    // What a reading is to the rules, whatever the order of its tags and however often each stands.
    std::tuple<Id, Id, Id> identity(const Reading& reading) {
        return {reading.lemma, vocabulary_.plain(reading.lemma, reading.tags),
                vocabulary_.summary(reading.tags).mapping};
    }

    Effect edit(Id id, Cohort& cohort) {
        const Rule& rule = program_.rules[id];
        Effect effect{&cohort};
        effect.is_idle = (rule.iterates || rule.has(REPEAT)) && rule.action >= Action::SUBSTITUTE &&
                         rule.action <= Action::REPLACE;
        for (size_t i = 0; i < verdicts_.size(); ++i) {
            if (verdicts_[i] != PASSED) continue;
            const size_t before = cohort.readings.size();
            const int depth = rule.level ? depth_for(rule, cohort, i) : 0;
            if (depth < 0) continue;
            const Reading old = cohort.below(cohort.readings[i], depth);
            if (!editor.edit(id, cohort, i, depth, findings_[i])) continue;
            effect.acted = true;
            if (effect.is_idle)
                effect.is_idle = cohort.readings.size() == before &&
                                 identity(old) == identity(cohort.below(cohort.readings[i], depth));
            if (size_t after = cohort.readings.size(); after > before) {
                // It counts even once it is removed, as the trace keeps it.
                discourse_.made_bytes += (after - before) * sizeof(Reading);
                program_.stop_if_interrupted();
            }
            if (program_.forgetful)
                new_tags.insert(new_tags.end(), editor.new_tags().begin(), editor.new_tags().end());
            if (!editor.only_extended() &&
                vocabulary_.memory() + discourse_.made_bytes > MAX_WINDOW_MEMORY)
                throw OutOfBounds{"does not settle"};
            if (rule.action == Action::APPEND) break;  // once for a cohort
        }
        if (vocabulary_.memory() > MAX_WINDOW_MEMORY) throw OutOfBounds{"does not settle"};
        return effect;
    }

    // The rules that act on a cohort as a whole. The first reading that passed is signed.
    Effect act_once(Id id, Cohort& cohort) {
        const Rule& rule = program_.rules[id];
        const size_t first = first_passed();
        const Findings& findings = sets.findings = findings_[first];
        const Reading reading = cohort.readings[0];
        Effect effect{&cohort, nullptr, true};
        effect.is_quiet = effect.is_idle = rule.action <= Action::JUMP && rule.action != Action::RESTORE;
        switch (rule.action) {
            case Action::PROTECT:
            case Action::UNPROTECT:
                protect(id, cohort);
                return effect;
            case Action::RESTORE:
                effect.acted = restore(id, cohort);
                break;
            case Action::SETVARIABLE:
            case Action::REMVARIABLE:
                assign(rule, *cohort.window, findings);
                break;
            case Action::JUMP:
                effect.jump = anchor_of(rule, findings);
                break;
            case Action::DELIMIT:
                effect.acted = effect.delimited = &cohort != cohort.window->cohorts.back();
                if (!effect.acted) return effect;
                if (cuts_dependency(cohort)) refuse(rule, "DELIMIT across a dependency");
                discourse_.split(*cohort.window, cohort.position);
                return effect;
            case Action::REMCOHORT:
                new_tags = {vocabulary_.end};
                effect.cohort = reshaper.remove(id, cohort);
                effect.reshaped = true;
                effect.is_quiet = !effect.cohort;
                return effect;
            case Action::ADDCOHORT:
                reshaper.add(id, cohort, reading, findings, rule.has(AFTER));
                effect.reshaped = true;
                break;
            case Action::SPLITCOHORT:
                reshaper.split(id, cohort, reading, findings);
                return {nullptr, nullptr, true, true};
            case Action::MERGECOHORTS:
                effect.acted = effect.reshaped = partners_.merge(id, cohort);
                return effect;
            case Action::MOVE:
            case Action::SWITCH:
                effect.acted = effect.reshaped = effect.is_quiet =
                    partners_.move(id, cohort, findings_of_passed());
                return effect;
            case Action::SETPARENT:
            case Action::SETCHILD:
                effect.acted = (effect.partner = partners_.attach(id, cohort));
                break;
            default:
                effect.acted = partners_.relate(id, cohort);
        }
        if (effect.acted) editor.note_at_level(id, cohort, first);
        return effect;
    }

    void protect(Id id, Cohort& cohort) {
        const Rule& rule = program_.rules[id];
        for (size_t i = 0; i < verdicts_.size(); ++i) {
            const int depth = depth_for(rule, cohort, i);
            if (verdicts_[i] != PASSED || depth < 0) continue;
            cohort.own_below(i, depth).is_protected = rule.action == Action::PROTECT;
            editor.note_at_level(id, cohort, i);
        }
    }

    bool restore(Id id, Cohort& cohort) {
        const Rule& rule = program_.rules[id];
        Readings& removed = store_for(rule, cohort);
        const size_t before = removed.size();
        for (size_t i = 0; i < removed.size();) {
            if (!sets.may_match(rule.restored, removed[i]) ||
                !sets.matches(rule.restored, cohort, removed[i])) {
                ++i;
                continue;
            }
            cohort.readings.emplace_back(removed[i]).removed_by = NONE;
            editor.note(id, cohort, cohort.readings.back());
            removed.erase(removed.begin() + i);
        }
        return removed.size() < before;
    }

    void assign(const Rule& rule, Window& window, const Findings& findings) {
        const bool is_set = rule.action == Action::SETVARIABLE;
        Strings names = maker_.texts(is_set ? rule.old_tags : rule.new_tags, findings);
        const Strings values = is_set ? maker_.texts(rule.new_tags, findings) : Strings{""};
        if (values.empty()) return;
        if (is_set && !names.empty()) names.resize(1);
        for (const std::string& name : names) {
            if (is_set) discourse_.variables[name] = values[0];
            else discourse_.variables.erase(name);
            Assignment& assignment = window.assignments[name];
            assignment = {values[0], is_set, assignment.printed || rule.has(OUTPUT)};
        }
        if (std::max(discourse_.variables.size(), window.assignments.size()) > MAX_VARIABLES)
            throw OutOfBounds{"sets too many variables"};
    }

    Id anchor_of(const Rule& rule, const Findings& findings) {
        const Strings names = maker_.texts(rule.new_tags, findings);
        auto found = names.empty() ? program_.anchors.end() : program_.anchors.find(names[0]);
        if (found == program_.anchors.end()) throw OutOfBounds{"jumps to no anchor"};
        return found->second;
    }

    const Program& program_;
    Vocabulary& vocabulary_;
    Discourse& discourse_;
    Matcher matcher_;
    MaskMatcher mask_matcher_;
    TagMaker maker_;
    Partners partners_;
    std::vector<Verdict> verdicts_;
    std::vector<Findings> findings_;  // of each reading
    Cohort* affected_ = nullptr;
    size_t protected_ = 0;  // readings
    Reading merged_;
};

}  // namespace cg
