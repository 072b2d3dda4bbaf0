// Runs a grammar's sections on one window.
#pragma once

#include "actor.hpp"
#include "enclosures.hpp"
#include "index.hpp"
#include "planning.hpp"

namespace cg {

constexpr int MAX_PASSES = 1000;            // over one section, as in CG-3; also REPEATs and JUMPs
constexpr int64_t MAX_STEPS = 300'000'000;  // of one rule in one window
constexpr size_t MAX_MEMORY = 8 << 20;      // of the caches, checked between windows

class Runner {
   public:
    Runner(Program compiled, PatternCallback patterns)
        : program(Planner::plan(std::move(compiled))),
          vocabulary(program, patterns),
          discourse(vocabulary),
          actor(program, vocabulary, discourse),
          index_(program, vocabulary.words) {}

    Runner(const Runner&) = delete;

    // DELIMIT may leave the end of the window in a new one after it.
    void run(Window& window) {
        window_ = &window;
        discourse.made_bytes = 0;
        actor.reshaper.made_cohorts = 0;
        Landmarks& landmarks = actor.sets.landmarks = {};
        for (const auto& [name, assignment] : window.assignments) {
            if (assignment.sets) discourse.variables[name] = assignment.value;
            else discourse.variables.erase(name);
        }
        has_enclosures_ = hide_enclosures(program, window);
        is_final_run_ = false;
        for (bool more = true; more;) {
            while (!run_stages()) {}
            more = has_enclosures_ && !is_final_run_;
            std::tie(landmarks.left_bracket, landmarks.right_bracket) = show_enclosure(window);
            is_final_run_ = !landmarks.left_bracket;
            more |= !is_final_run_;
        }
        if (program.forgetful) restore_ignored();
    }

    bool is_in(const Cohort& cohort, Id set) {
        actor.sets.steps_left = MAX_STEPS;
        actor.sets.start_afresh();
        actor.sets.landmarks = {};
        try {
            return actor.sets.has_reading_in(cohort, set);
        } catch (const OutOfSteps&) {
            throw RuleError("the delimiters take too long to test");
        } catch (const OutOfBounds& error) {
            throw RuleError(std::string("the set of delimiters ") + error.what);
        }
    }

    const Program program;
    Vocabulary vocabulary;
    Discourse discourse;
    Actor actor;

   private:
    // Returns false if the window was cut short, and must be run from the start.
    bool run_stages() {
        if (!program.forgetful) index_.build(*window_);
        changes_ = 0;
        ++round_;
        delimited_ = false;
        idle_in_.resize(program.rules.size(), -1);
        tried_at_.assign(program.rules.size(), -1);
        changed_at_.assign(window_->size(), 0);
        if (program.forgetful) remember_all();
        Id next = 0;
        for (const Stage& stage : program.stages) {
            // A repeating stage goes on with the rules that are left from the one before.
            if (!stage.repeats || stage.first == next) agenda_.clear();
            for (; next < stage.end; ++next) agenda_.push_back(next);
            int passes = 0;
            for (Id active; (active = run_pass(stage.repeats)) != NONE && stage.repeats;)
                if (++passes >= MAX_PASSES) throw unsettled(active);
            if (delimited_) return false;
        }
        return true;
    }

    // Returns the last rule whose work calls for another pass, or NONE.
    Id run_pass(bool repeats) {
        program.stop_if_interrupted();
        if (!program.forgetful && repeats) drop_hopeless_rules();
        Id active = NONE;
        int jumps = 0;
        for (size_t i = 0; i < agenda_.size();) {
            const Id id = agenda_[i++];
            const Rule& rule = program.rules[id];
            if (idle_in_[id] == round_) continue;
            if (has_enclosures_ && rule.has(ENCL_FINAL) != is_final_run_) continue;
            const int64_t before = changes_, round = round_;
            run_guarded(id);
            if (changes_ != before && rule.iterates) active = id;
            if (round_ == round && !has_jumped()) idle_in_[id] = round_;
            if (delimited_) return NONE;
            if (jump_ == NONE) continue;
            if (++jumps > MAX_PASSES) throw fault(rule, "jumps more than 1,000 times");
            auto is_ahead = [&](Id other) { return program.rules[other].number >= jump_; };
            i = std::find_if(agenda_.begin(), agenda_.end(), is_ahead) - agenda_.begin();
        }
        return active;
    }

    void run_guarded(Id id) {
        const Rule& rule = program.rules[id];
        actor.sets.steps_left = MAX_STEPS;
        jump_ = NONE;
        try {
            if (!program.forgetful) return run_rule(id);
            int runs = 0;
            for (int64_t before = -1; before != changes_ && !delimited_ && jump_ == NONE;) {
                before = changes_;
                run_forgetful_rule(id);
                if (!rule.has(REPEAT)) break;
                round_ += changes_ != before;
                if (++runs > MAX_PASSES) throw OutOfBounds{"repeats more than 1,000 times"};
            }
        } catch (const OutOfSteps&) {
            throw fault(rule, "takes too long to test");
        } catch (const OutOfBounds& error) {
            throw fault(rule, error.what);
        }
    }

    // While rules only remove readings, one that lacks a reading it needs will never have it.
    void drop_hopeless_rules() {
        size_t kept = 0;
        for (Id id : agenda_) {
            Word open = 0;
            for (int chunk = 0; chunk < index_.chunks(); ++chunk)
                open |= hopeful_positions(program.needs[id], chunk);
            agenda_[kept] = id;
            kept += open != 0;  // with no branch, which the processor could not predict
        }
        agenda_.resize(kept);
    }

    Word hopeful_positions(const Needs& needs, int chunk) const {
        Word open = index_.positions_in(chunk, needs.target);
        if (needs.unrivalled != NONE) open &= ~index_.positions_in(chunk, needs.unrivalled);
        for (const Filter& filter : needs.neighbours)
            open &= index_.positions_near(chunk, filter.column, filter.offset);
        return open & index_.ambiguous_positions(chunk);
    }

    void run_rule(Id id) {
        const Rule& rule = program.rules[id];
        const int64_t tried_at = std::exchange(tried_at_[id], changes_);
        for (int chunk = 0; chunk < index_.chunks(); ++chunk) {
            Word ahead = chunk ? ~Word(0) : ~Word(1);  // >>> is no target
            for (Word open = candidates(rule, chunk) & ahead; open; open &= ahead) {
                const int bit = lowest_bit(open), position = chunk * WORD_BITS + bit;
                ahead = ~Word(1) << bit;
                if (!sees_change(rule, position, tried_at)) continue;
                Cohort& cohort = (*window_)[position];
                if (!considers(rule, cohort) || !apply(id, cohort)) continue;
                changed_at_[position] = changes_;
                if (rule.filters_see_others) open = candidates(rule, chunk);
            }
        }
    }

    // A rule that did nothing to a cohort does nothing again until a cohort in its reach changes.
    bool sees_change(const Rule& rule, int position, int64_t since) const {
        if (since < 0 || rule.reach == NONE) return true;
        const int last = std::min(position + rule.reach, window_->size() - 1);
        for (int other = std::max(position - rule.reach, 0); other <= last; ++other)
            if (changed_at_[other] > since) return true;
        return false;
    }

    // The positions where a rule may apply, going by the masks alone.
    Word candidates(const Rule& rule, int chunk) const {
        Word open = index_.positions_in(chunk, rule.filters[0].column);
        if (rule.needs_ambiguity) open &= index_.ambiguous_positions(chunk);
        if (rule.skips_mapped()) open &= index_.mappable_positions(chunk);
        for (size_t i = 1; open && i < rule.filters.size(); ++i) {
            const Filter& filter = rule.filters[i];
            const Word near = index_.positions_near(chunk, filter.column, filter.offset);
            open &= filter.wanted ? near : ~near;
        }
        return open;
    }

    // In CG-3 a rule that finds no target in a cohort forgets that cohort, until the cohort gains
    // one of the rule's waking tags. That shows only if readings change and the rule runs again.
    void run_forgetful_rule(Id id) {
        const Rule& rule = program.rules[id];
        const bool moves = rule.moves();
        const Cohorts order = moves ? window_->cohorts : Cohorts();
        for (int position = 1; position < window_->size(); ++position) {
            Cohort& cohort = moves ? *order[position] : (*window_)[position];
            if (cohort.forgotten[id] || !considers(rule, cohort) || was_tried(id, cohort)) continue;
            actor.found_target = false;
            const int size = window_->size();
            const bool is_target = rule.level || discourse.is_in(cohort, rule.target, false) ||
                                   selects_protected(rule, cohort);
            const bool acted = is_target && apply(id, cohort);
            if (delimited_ || has_jumped()) return;
            if (!acted && !actor.found_target) cohort.forgotten[id] = true;
            if (!acted || moves) continue;
            if (rule.action != Action::SPLITCOHORT) {
                position = cohort.is_dropped ? std::min(position, cohort.position) - 1 : cohort.position;
                continue;
            }
            // CG-3 goes on from the first new cohort, and loses its place if the rule has no use for it.
            const Cohort& first = (*window_)[position];
            if (!considers(rule, first) || !wakes(first, rule)) return;
            position += window_->size() - size;
        }
    }

    // In CG-3 a protected reading is enough for a SELECT to act, in any cohort that wakes it.
    bool selects_protected(const Rule& rule, const Cohort& cohort) const {
        auto is_protected = [](const Reading& reading) { return reading.is_protected; };
        return rule.action == Action::SELECT && !rule.waking_tags.empty() &&
               std::any_of(cohort.readings.begin(), cohort.readings.end(), is_protected) &&
               wakes(cohort, rule);
    }

    // Whether a cohort has, or had, a tag that a rule's target names.
    bool wakes(const Cohort& cohort, const Rule& rule) const {
        auto is_waking = [&](Id tag) { return contains(rule.waking_tags, tag); };
        auto has_one = [&](const Reading& reading) {
            const Ids& tags = vocabulary.list(reading.tags).tags;
            return is_waking(reading.lemma) || std::any_of(tags.begin(), tags.end(), is_waking);
        };
        return rule.waking_tags.empty() || is_waking(cohort.form) ||
               discourse.is_in(cohort, rule.target, false) ||
               std::any_of(cohort.readings.begin(), cohort.readings.end(), has_one) ||
               std::any_of(cohort.removed.begin(), cohort.removed.end(), has_one);
    }

    // CG-3 tries a rule on a cohort once in each round, and a round ends when any rule acts. But a
    // quiet rule, such as SETVARIABLE, MOVE or most REMCOHORTs, ends none: its work may go unseen.
    bool was_tried(Id id, Cohort& cohort) {
        if (!program.has_quiet_rules) return false;
        if (std::exchange(cohort.tried_in, round_) != round_)
            cohort.tried.assign(program.rules.size(), false);
        if (cohort.tried[id]) return true;
        cohort.tried[id] = true;
        return false;
    }

    // A JUMP past all rules that have a target ends the pass, once it has been through the window.
    bool has_jumped() const {
        auto is_ahead = [&](Id id) {
            const Rule& rule = program.rules[id];
            auto is_target = [&](const Cohort* cohort) { return wakes(*cohort, rule); };
            return rule.number >= jump_ &&
                   std::any_of(window_->cohorts.begin(), window_->cohorts.end(), is_target);
        };
        return jump_ != NONE && std::any_of(agenda_.begin(), agenda_.end(), is_ahead);
    }

    void remember_all() {
        for (Cohort* cohort : window_->cohorts) cohort->forgotten.assign(program.rules.size(), false);
    }

    void wake_rules(Cohort& cohort) {
        for (size_t id = 0; id < program.rules.size(); ++id) {
            const Ids& waking = program.rules[id].waking_tags;
            for (Id tag : actor.new_tags)
                if (cohort.forgotten[id] && std::binary_search(waking.begin(), waking.end(), tag))
                    cohort.forgotten[id] = false;
        }
    }

    bool considers(const Rule& rule, const Cohort& cohort) {
        const bool ambiguous = cohort.readings.size() > 1;
        if (rule.removes() && !ambiguous &&
            (rule.needs_ambiguity || rule.action == Action::SELECT || cohort.readings[0].hidden))
            return false;
        if (rule.action == Action::UNMAP && ambiguous && !rule.unsafe) return false;
        if (rule.has(ENCL_INNER | ENCL_OUTER) && is_enclosed(cohort) != rule.has(ENCL_INNER))
            return false;
        return rule.form == NONE || has_form(cohort, rule.form);
    }

    bool is_enclosed(const Cohort& cohort) const {
        const Landmarks& landmarks = actor.sets.landmarks;
        return landmarks.left_bracket && cohort.position >= landmarks.left_bracket->position &&
               cohort.position <= landmarks.right_bracket->position;
    }

    bool has_form(const Cohort& cohort, Id set) {
        Id profile = vocabulary.profile(cohort.form, NONE, vocabulary.tag_list({}));
        return has_bit(vocabulary.mask(profile), set);
    }

    bool apply(Id id, Cohort& cohort) {
        actor.new_tags.clear();
        const Effect effect = actor.act(id, cohort);
        round_ += effect.only_signed || (effect.acted && !effect.is_quiet);
        if (!effect.acted) return false;
        changes_ += !effect.is_idle;
        delimited_ = effect.delimited;
        if (effect.jump != NONE) jump_ = effect.jump;
        for (Cohort* changed : {effect.cohort, effect.partner}) {
            if (!changed) continue;
            changed->changed = true;
            discourse.refresh(*changed);
            if (!program.forgetful) index_.update(*changed);  // all else is forgetful
        }
        const Action action = program.rules[id].action;
        if (effect.reshaped && action >= Action::ADDCOHORT && action <= Action::MERGECOHORTS)
            remember_all();
        else if (!actor.new_tags.empty() && effect.cohort && effect.cohort->forgotten.size() == program.rules.size())
            wake_rules(*effect.cohort);
        if (discourse.made_bytes > MAX_WINDOW_MEMORY) throw OutOfBounds{"does not settle"};
        return true;
    }

    void restore_ignored() {
        for (Cohort* cohort : window_->cohorts) {
            if (cohort->ignored.empty()) continue;
            for (const Reading& reading : std::exchange(cohort->ignored, {}))
                cohort->readings.emplace_back(reading).removed_by = NONE;
            discourse.refresh(*cohort);
        }
    }

    std::string place() {
        const Id form = (*window_)[window_->size() > 1].form;
        return "the window that starts with " + std::string(vocabulary.text(form));
    }

    RuleError fault(const Rule& rule, const std::string& what) {
        return RuleError("the rule " + rule.description + ' ' + what + " in " + place());
    }

    RuleError unsettled(Id active) {
        // Name the rules that undo its work too: one more pass shows which they are.
        std::string rules = program.rules[active].description;
        int named = 1;
        for (Id id : Ids(agenda_)) {
            int64_t before = changes_;
            agenda_ = {id};
            run_pass(true);
            if (changes_ != before && id != active && named++ < 5)
                rules += ", " + program.rules[id].description;
        }
        return RuleError("the rules do not settle after " + std::to_string(MAX_PASSES) +
                         " passes over " + place() + ": " + rules);
    }

    Index index_;
    Window* window_ = nullptr;
    Ids agenda_;  // the rules of the running stage
    int64_t changes_ = 0;
    int64_t round_ = 0;                // see was_tried
    std::vector<int64_t> idle_in_;     // for each rule, the round in which it has nothing left to do
    std::vector<int64_t> tried_at_;    // for each rule, `changes_` when it last started
    std::vector<int64_t> changed_at_;  // for each position, `changes_` after its last change
    Id jump_ = NONE;
    bool delimited_ = false, has_enclosures_ = false, is_final_run_ = false;
};

}  // namespace cg
