// A word with its readings, and a window of such words.
#pragma once

#include <array>

#include "vocabulary.hpp"

namespace cg {

// Readings are numbered with gaps, where the copies go that rules and mapping tags make.
constexpr int READING_GAP = 1000;

struct Reading {
    Id lemma = NONE, tags = NONE, profile = NONE;
    Id sub = NONE;           // its sub-reading, among those of the cohort
    int64_t number = 0;      // its place in the output
    Id origin = NONE;        // what the reader of the input keeps about it
    Id trace = NONE;         // the last step of its history
    Id additions = NONE;     // the last tag that a rule gave it
    Id removed_by = NONE;    // a rule
    Id rewritten_by = NONE;  // the last rule that did more than add tags
    bool mapped = false;     // closed to MAP, ADD and REPLACE
    bool hidden = false;     // stands in for a cohort's missing readings until a rule changes it
    bool guessed_lemma = false;  // made from the form: it is printed, but no set sees it
    bool is_protected = false;
};
using Readings = std::vector<Reading>;

// A step in a reading's history: a rule, and the tag that it added if that is kept.
struct Step {
    Id rule, previous, tag;
};

struct Relation {
    uint32_t rank;  // of its name
    std::string name;
    Id target;

    bool operator<(const Relation& other) const {
        return std::tie(rank, name, target) < std::tie(other.rank, other.name, other.target);
    }
};

struct Window;

struct Cohort {
    Id form = NONE;
    int position = 0;
    Window* window = nullptr;
    // The sets that some reading is in, then those that each is in.
    std::vector<Word> masks;
    Readings readings, removed, delayed, ignored;
    Readings subs;        // never changed, as copies of a reading share them; an edit adds new ones
    Reading static_tags;  // those after the form, which contexts see and targets do not
    std::vector<Step> steps;
    std::vector<bool> forgotten;  // by rule: see Runner::run_forgetful_rule
    std::vector<bool> tried;      // by rule, in the round `tried_in`: see Runner::was_tried
    int64_t tried_in = -1;

    Id id = 0;         // counts through the stream; the start of each window has 0
    Id parent = NONE;  // an id
    Id attached_by = NONE;
    std::vector<Relation> relations;  // sorted
    std::vector<Cohort*> enclosed;    // the brackets after it, while they are out of the window
    std::vector<Cohort*> dropped;     // those that rules removed after it
    std::string blank, text;          // what the stream has before it and after it
    bool changed = false, is_related = false, had_relations = false, is_dropped = false;

    std::array<Readings*, 5> lists() { return {&readings, &removed, &delayed, &ignored, &subs}; }

    void reset(Id new_form) {
        form = new_form;
        for (Readings* list : lists()) list->clear();
        static_tags = {};
        steps.clear();
        tried_in = -1;
        id = 0;
        parent = attached_by = NONE;
        relations.clear();
        enclosed.clear();
        dropped.clear();
        blank.clear();
        text.clear();
        changed = is_related = had_relations = is_dropped = false;
    }

    int64_t next_number() const {
        return (static_cast<int64_t>(readings.size()) + 2) * READING_GAP;
    }

    // How many steps down a level lies, or -1. A negative level counts from the deepest.
    int depth_of(const Reading& reading, int level) const {
        int deepest = 0;
        for (Id sub = reading.sub; sub != NONE; sub = subs[sub].sub) ++deepest;
        if (level >= 0) return level <= deepest ? level : -1;
        return deepest ? std::max(deepest + 1 + level, 0) : -1;
    }

    const Reading& below(const Reading& reading, int depth) const {
        const Reading* found = &reading;
        while (depth--) found = &subs[found->sub];
        return *found;
    }

    // The same, to be changed. It is valid until the cohort gets another reading of any kind.
    Reading& own_below(size_t index, int depth) {
        Id above = NONE;
        while (depth--) {
            const Reading copy = subs[(above == NONE ? readings[index] : subs[above]).sub];
            subs.push_back(copy);
            above = (above == NONE ? readings[index] : subs[above]).sub =
                static_cast<Id>(subs.size() - 1);
        }
        return above == NONE ? readings[index] : subs[above];
    }

    Ids history(const Reading& reading) const {
        Ids rules;
        for (Id step = reading.trace; step != NONE; step = steps[step].previous)
            rules.push_back(steps[step].rule);
        std::reverse(rules.begin(), rules.end());
        return rules;
    }
};

// A variable that the stream or a rule sets or unsets in a window.
struct Assignment {
    std::string value;
    bool sets = true;
    bool printed = false;
};

struct Window {
    std::vector<Cohort*> cohorts;  // the first is that of >>>
    Window *previous = nullptr, *next = nullptr;
    int64_t number = 0;
    Id start_id = 0;  // by which a relation names the first cohort
    std::map<std::string, Assignment> assignments;

    int size() const { return static_cast<int>(cohorts.size()); }
    Cohort& operator[](int position) const { return *cohorts[position]; }

    void renumber() {
        for (int position = 0; position < size(); ++position) {
            cohorts[position]->position = position;
            cohorts[position]->window = this;
        }
    }
};

inline bool precedes(const Cohort* a, const Cohort* b) {
    if (a->window == b->window) return a->position < b->position;
    for (const Window* later = a->window->next; later; later = later->next)
        if (later == b->window) return true;
    return false;
}

}  // namespace cg
