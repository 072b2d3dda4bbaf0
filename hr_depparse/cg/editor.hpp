// The rules that change a reading's tags, or add a reading.
#pragma once

#include "mappings.hpp"
#include "set_matcher.hpp"

namespace cg {

// Rules that run again and again can grow a cohort without end.
constexpr size_t MAX_TAGS = 5000, MAX_READINGS = 5000;
constexpr size_t SHORT_LIST = 50;

class Editor {
   public:
    Editor(const Program& program, Vocabulary& vocabulary, Discourse& discourse, SetMatcher& sets)
        : program_(program),
          vocabulary_(vocabulary),
          discourse_(discourse),
          sets_(sets),
          maker_(program, vocabulary) {}

    // Carry out a rule on one reading, or on a sub-reading of it. Returns whether it acted.
    bool edit(Id rule_id, Cohort& cohort, size_t index, int depth, const Findings& findings) {
        const Rule& rule = program_.rules[rule_id];
        if (std::exchange(tags_ready_for_, NONE) != rule_id) gather_tags(rule, findings);
        if (rule.action == Action::APPEND) {
            append(rule_id, cohort, named_);
            new_tags_.push_back(cohort.form);
            return true;
        }
        if (rule.action == Action::COPY) {
            cohort.readings.push_back(Reading(cohort.readings[index]));
            index = cohort.readings.size() - 1;
            cohort.readings[index].number += READING_GAP / 10;
        }
        Reading& reading = cohort.own_below(index, depth);
        discourse_.made_bytes += depth * sizeof(Reading);
        const ListSummary old = vocabulary_.summary(reading.tags);
        const bool adds = rule.action == Action::ADD || rule.action == Action::MAP;
        const bool only_extends =
            mappings_.empty() || (old.mapping == NONE && (mappings_.size() == 1 || !depth));
        if (adds && only_extends && reading.lemma != NONE && rule.place.empty() &&
            old.size + named_.size() <= SHORT_LIST && cohort.readings.size() <= MAX_READINGS) {
            extend(rule_id, cohort, reading, index);
            if (rule.has_fixed_tags) tags_ready_for_ = rule_id;
            return true;
        }

        tags_ = vocabulary_.list(reading.tags).tags;
        switch (rule.action) {
            case Action::UNMAP:
                if (!take_mapping(reading)) return false;
                break;
            case Action::SUBSTITUTE:
                if (!substitute(rule, cohort, reading, findings)) return false;
                reading.rewritten_by = rule_id;
                break;
            case Action::COPY:
                edit_copy(rule, cohort, index, findings);
                reading.rewritten_by = rule_id;
                reading.is_protected = false;  // a test with A may have led to a protected one
                break;
            case Action::REPLACE:
                tags_.clear();
                reading.guessed_lemma = false;
                reading.rewritten_by = rule_id;
                [[fallthrough]];
            default:
                if (!rule.place.empty()) {
                    Findings more = findings;
                    place_ = find_sought(rule, rule.place, cohort, whole_line(cohort, reading), more);
                }
                insert(rule, cohort, reading);
                if (rule.action == Action::MAP) reading.mapped = true;
        }
        sign(rule_id, cohort, reading);
        reading.hidden = false;
        store(rule, cohort, reading, depth ? NO_INDEX : index);
        return true;
    }

    // Each lemma among the tags starts a reading.
    void append(Id rule_id, Cohort& cohort, const std::vector<RuleTag>& tags) {
        const Rule& rule = program_.rules[rule_id];
        tags_ready_for_ = NONE;
        auto starts_reading = [&](size_t i) {
            return vocabulary_.kind(tags[i].symbol) == Symbol::LEMMA;
        };
        for (size_t i = 0; i < tags.size();) {
            if (!starts_reading(i))
                throw RuleError("the tags of " + rule.description + " must start with a lemma");
            Reading reading;
            reading.lemma = tags[i].symbol;
            reading.number = cohort.next_number();
            reading.rewritten_by = rule_id;
            sign(rule_id, cohort, reading);
            tags_.clear();
            mappings_.clear();
            while (++i < tags.size() && !starts_reading(i))
                (vocabulary_.is_mapping(tags[i].symbol) ? mappings_ : tags_)
                    .push_back(tags[i].symbol);
            cohort.readings.push_back(reading);
            size_t index = cohort.readings.size() - 1;
            store(rule, cohort, cohort.readings[index], index);
            // It goes after the copies that its mapping tags split off.
            auto appended = cohort.readings.begin() + index;
            std::rotate(appended, appended + 1, cohort.readings.end());
            cohort.readings.back().number = cohort.next_number() - READING_GAP;
        }
        if (cohort.readings.size() > 1 && cohort.readings[0].hidden)
            cohort.readings.erase(cohort.readings.begin());
    }

    bool unmap(Id rule, Cohort& cohort, Reading& reading) {
        tags_ = vocabulary_.list(reading.tags).tags;
        if (!take_mapping(reading)) return false;
        discourse_.set_tags(cohort, reading, tags_);
        note(rule, cohort, reading);
        return true;
    }

    // Put a rule into a reading's history.
    void note(Id rule, Cohort& cohort, Reading& reading) {
        if (tracing) reading.trace = add_step(cohort, {rule, reading.trace, NONE});
    }

    // The same for the sub-reading that the rule works on, if there is one.
    void note_at_level(Id rule, Cohort& cohort, size_t index) {
        if (!tracing) return;
        const int level = program_.rules[rule].level;
        const int depth = level == ALL_LEVELS ? 0 : cohort.depth_of(cohort.readings[index], level);
        note(rule, cohort, cohort.own_below(index, std::max(depth, 0)));
        // CG-3 signs both the reading and the sum of its levels, which may be one and the same.
        if (level == ALL_LEVELS && cohort.readings[index].sub == NONE)
            note(rule, cohort, cohort.readings[index]);
    }

    // The tags that the last edit put into its cohort.
    const Ids& new_tags() const { return new_tags_; }

    // Whether the last edit only put fixed tags after a few others, which takes little memory.
    bool only_extended() const { return tags_ready_for_ != NONE; }

    bool tracing = false;
    bool only_appends = false;     // BEFORE and AFTER move no tag in among those of the input
    bool keeps_additions = false;  // which rule gave a reading which tag

   private:
    static constexpr size_t NO_INDEX = SIZE_MAX;

    void gather_tags(const Rule& rule, const Findings& findings) {
        maker_.resolve(rule.new_tags, findings, named_);
        sort_out_tags();
    }

    // Where tags go in among others, * ends them.
    void cut_at_star() {
        auto is_star = [&](RuleTag tag) { return tag.symbol == vocabulary_.star; };
        named_.erase(std::find_if(named_.begin(), named_.end(), is_star), named_.end());
        sort_out_tags();
    }

    void sort_out_tags() {
        added_.clear();
        mappings_.clear();
        new_tags_.clear();
        for (RuleTag tag : named_) {
            (vocabulary_.is_mapping(tag.symbol) ? mappings_ : added_).push_back(tag.symbol);
            new_tags_.push_back(tag.symbol);
        }
    }

    Id add_step(Cohort& cohort, Step step) {
        cohort.steps.push_back(step);
        discourse_.made_bytes += sizeof(Step);
        return static_cast<Id>(cohort.steps.size() - 1);
    }

    void sign(Id rule, Cohort& cohort, Reading& reading) {
        note(rule, cohort, reading);
        if (!keeps_additions) return;
        for (Id tag : new_tags_) reading.additions = add_step(cohort, {rule, reading.additions, tag});
    }

    // The commonest edit, done without copying or hashing the reading's tags.
    void extend(Id rule, Cohort& cohort, Reading& reading, size_t index) {
        for (Id tag : added_) discourse_.add_tag(reading, tag);
        // Through A, an ADD can reach a mapped reading, which its mapping tag opens again.
        reading.mapped &= mappings_.empty();
        reading.mapped |= program_.rules[rule].action == Action::MAP;
        reading.hidden = false;
        sign(rule, cohort, reading);
        if (mappings_.size() == 1) discourse_.add_tag(reading, mappings_[0]);
        else if (!mappings_.empty()) add_mappings(vocabulary_, discourse_, cohort, index, mappings_);
    }

    // Make `tags_` and `mappings_` those of a reading. A sub-reading has no `index`.
    void store(const Rule& rule, Cohort& cohort, Reading& reading, size_t index) {
        if (tags_.size() > MAX_TAGS || cohort.readings.size() > MAX_READINGS)
            throw RuleError("the rule " + rule.description + " does not settle: " +
                            std::string(vocabulary_.text(cohort.form)) + " has more than " +
                            (tags_.size() > MAX_TAGS ? std::to_string(MAX_TAGS) + " tags"
                                                     : std::to_string(MAX_READINGS) + " readings"));
        if (reading.lemma == NONE) {
            auto is_lemma = [&](Id tag) { return vocabulary_.kind(tag) == Symbol::LEMMA; };
            auto lemma = std::find_if(tags_.begin(), tags_.end(), is_lemma);
            if (lemma != tags_.end()) reading.lemma = *lemma;
        }
        // The lemma stays in the list, unseen, as it marks a place for SUBSTITUTE.
        if (mappings_.empty()) return discourse_.set_tags(cohort, reading, tags_);
        const bool closes = rule.action == Action::MAP || rule.action == Action::REPLACE ||
                            rule.action == Action::SUBSTITUTE || rule.action == Action::COPY;
        if (index != NO_INDEX)
            return split_mappings(vocabulary_, discourse_, cohort, index, tags_, mappings_, closes);
        // As in CG-3, the copies of a sub-reading become readings of the cohort.
        cohort.readings.push_back(reading);
        index = cohort.readings.size() - 1;
        split_mappings(vocabulary_, discourse_, cohort, index, tags_, mappings_, closes);
        reading = cohort.readings[index];
        cohort.readings.erase(cohort.readings.begin() + index);
    }

    bool take_mapping(Reading& reading) {
        Id mapping = vocabulary_.summary(reading.tags).mapping;
        if (mapping == NONE && !reading.mapped) return false;
        tags_.erase(std::remove(tags_.begin(), tags_.end(), mapping), tags_.end());
        reading.mapped = false;
        return true;
    }

    // The form, the lemma unless it stands among `tags_`, and `tags_`.
    Ids whole_line(const Cohort& cohort, const Reading& reading) const {
        Ids line{cohort.form};
        if (reading.lemma != NONE && !reading.guessed_lemma && !contains(tags_, reading.lemma))
            line.push_back(reading.lemma);
        line.insert(line.end(), tags_.begin(), tags_.end());
        return line;
    }

    // The tags of a line that a recipe names. What its patterns capture goes into the new tags.
    Ids find_sought(const Rule& rule, const TagRecipe& recipe, const Cohort& cohort, const Ids& line,
                    Findings& findings) {
        const size_t groups = findings.groups.size();
        maker_.resolve(recipe, findings, sought_);
        Ids found;
        for (RuleTag sought : sought_) {
            const Id tag = sets_.find_named(line, sought, cohort);
            if (tag == NONE) continue;
            found.push_back(tag);
            if (!rule.has_fixed_tags) sets_.capture(tag, sought, findings.groups);
        }
        if (findings.groups.size() > groups) gather_tags(rule, findings);
        return found;
    }

    // Add `added_` at the end, or next to `place_`.
    void insert(const Rule& rule, const Cohort& cohort, const Reading& reading) {
        size_t at = tags_.size();
        if (!rule.place.empty()) {
            const Ids line = whole_line(cohort, reading);
            const size_t first_tag = line.size() - tags_.size();
            at = std::search(line.begin(), line.end(), place_.begin(), place_.end()) - line.begin();
            if (at < line.size() && rule.has(AFTER)) at += place_.size();
            if (at < line.size()) cut_at_star();
            if (only_appends) {
                at = tags_.size();
            } else {
                // The lemma goes into the list, where a later SUBSTITUTE finds it after these.
                if (at < first_tag && first_tag == 2) tags_.insert(tags_.begin(), reading.lemma);
                at = std::max(at, first_tag) - first_tag;
            }
        }
        tags_.insert(tags_.begin() + at, added_.begin(), added_.end());
    }

    // Leaves the new tags of a copy in `tags_`. EXCEPT reaches its sub-readings too, where a
    // pattern stands for the tag that it has found in the reading itself.
    void edit_copy(const Rule& rule, Cohort& cohort, size_t index, Findings findings) {
        Reading& reading = cohort.readings[index];
        const Ids line = whole_line(cohort, reading);
        Ids doomed = find_sought(rule, rule.old_tags, cohort, line, findings);
        for (RuleTag sought : sought_) doomed.push_back(sought.symbol);
        place_ = find_sought(rule, rule.place, cohort, line, findings);
        if (!doomed.empty() && reading.sub != NONE) {
            const int deepest = cohort.depth_of(reading, -1);
            cohort.own_below(index, deepest);
            discourse_.made_bytes += deepest * sizeof(Reading);
            for (Id id = reading.sub; id != NONE; id = cohort.subs[id].sub) {
                Ids tags = vocabulary_.list(cohort.subs[id].tags).tags;
                take_out(doomed, cohort.subs[id], tags);
                discourse_.set_tags(cohort, cohort.subs[id], tags);
            }
        }
        take_out(doomed, reading, tags_);
        insert(rule, cohort, reading);
    }

    static void take_out(const Ids& doomed, Reading& reading, Ids& tags) {
        auto is_doomed = [&](Id tag) { return contains(doomed, tag); };
        tags.erase(std::remove_if(tags.begin(), tags.end(), is_doomed), tags.end());
        if (!reading.guessed_lemma && is_doomed(reading.lemma)) reading.lemma = NONE;
    }

    // One tag is replaced wherever it stands. Several give way to one replacement, at the last.
    bool substitute(const Rule& rule, Cohort& cohort, Reading& reading, Findings findings) {
        const Ids old = whole_line(cohort, reading);
        const Ids found = find_sought(rule, rule.old_tags, cohort, old, findings);
        const size_t first_tag = old.size() - tags_.size();
        if (found.empty()) return false;

        cut_at_star();
        size_t last = old.size() - 1;
        while (!contains(found, old[last])) --last;
        const Ids mappings = std::exchange(mappings_, {});
        tags_.clear();
        for (size_t i = 0; i < old.size() && tags_.size() <= MAX_TAGS; ++i) {
            if (!contains(found, old[i])) {
                if (i >= first_tag) tags_.push_back(old[i]);
            } else if (found.size() == 1 || i == last) {
                tags_.insert(tags_.end(), added_.begin(), added_.end());
                if (mappings_.size() < MAX_TAGS)
                    mappings_.insert(mappings_.end(), mappings.begin(), mappings.end());
            }
        }
        if (contains(found, reading.lemma)) reading.lemma = NONE, reading.guessed_lemma = false;
        for (Id tag : added_)
            if (vocabulary_.kind(tag) == Symbol::FORM) rename(cohort, tag);
        return true;
    }

    void rename(Cohort& cohort, Id form) {
        cohort.form = form;
        tags_.erase(std::remove(tags_.begin(), tags_.end(), form), tags_.end());
        for (Readings* list : cohort.lists())
            for (Reading& reading : *list) discourse_.find_profile(cohort, reading);
    }

    const Program& program_;
    Vocabulary& vocabulary_;
    Discourse& discourse_;
    SetMatcher& sets_;
    TagMaker maker_;
    std::vector<RuleTag> named_, sought_;
    Ids tags_, added_, mappings_, new_tags_, place_;
    Id tags_ready_for_ = NONE;  // the rule whose tags those lists still hold, as gathered
};

}  // namespace cg
