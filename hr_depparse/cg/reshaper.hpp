// The rules that add, remove and move cohorts.
#pragma once

#include "editor.hpp"
#include "linker.hpp"

namespace cg {

constexpr int MAX_MADE_COHORTS = 10'000;  // by the rules, in one window

class Reshaper {
   public:
    Reshaper(const Program& program, Vocabulary& vocabulary, Discourse& discourse, SetMatcher& sets,
             Editor& editor, Linker& linker)
        : program_(program),
          vocabulary_(vocabulary),
          discourse_(discourse),
          sets_(sets),
          editor_(editor),
          linker_(linker),
          kin_(discourse),
          maker_(program, vocabulary) {}

    // Its children go to its parent. Returns the cohort that has got its <<<, if any.
    Cohort* remove(Id rule, Cohort& cohort) {
        for (Cohort* child : kin_.children(cohort))
            child->parent = cohort.parent == NONE ? 0 : cohort.parent;
        // REMCOHORT goes by the tag, which REPLACE may have taken away or MOVE carried off.
        const bool was_last =
            program_.rules[rule].action == Action::REMCOHORT
                ? contains(vocabulary_.list(cohort.readings[0].tags).tags, vocabulary_.end)
                : &cohort == cohort.window->cohorts.back();
        drop(rule, cohort);
        if (!was_last) return nullptr;
        discourse_.mark_end(*cohort.window->cohorts.back());
        return cohort.window->cohorts.back();
    }

    // REPLACE may have taken <<< from the last cohort.
    void restore_end(Window& window) {
        Cohort& last = *window.cohorts.back();
        if (!contains(vocabulary_.list(last.readings[0].tags).tags, vocabulary_.end))
            discourse_.mark_end(last);
    }

    Cohort& add(Id rule_id, Cohort& target, const Reading& reading, const Findings& findings,
                bool after) {
        const Rule& rule = program_.rules[rule_id];
        maker_.resolve(rule.new_tags, findings, recipe_);
        const std::vector<Part> parts = parts_of(rule, reading);
        if (parts.size() != 1) throw RuleError("the tags of " + rule.description + " need one form");
        Cohort& made = make(rule_id, parts[0]);
        const Cohorts group = with_children(target, rule.children);
        Window& window = *target.window;
        const int position = after ? group.back()->position + 1 : group.front()->position;
        insert(window, std::max(position, 1), made);
        if (program_.attaches_added_cohorts && rule.action == Action::ADDCOHORT)
            linker_.attach(target, made, false);
        if (&made == window.cohorts.back()) {
            discourse_.take_from_each(window[window.size() - 2], vocabulary_.end);
            discourse_.mark_end(made);
        }
        return made;
    }

    void split(Id rule_id, Cohort& target, const Reading& reading, const Findings& findings) {
        const Rule& rule = program_.rules[rule_id];
        maker_.resolve(rule.new_tags, findings, recipe_);
        const std::vector<Part> parts = parts_of(rule, reading);
        Cohorts made;
        for (const Part& part : parts) {
            made.push_back(&make(rule_id, part));
            insert(*target.window, target.position + static_cast<int>(made.size()), *made.back());
        }
        Cohort* heir = nullptr;
        for (size_t i = 0; i < parts.size(); ++i) {
            const Part& part = parts[i];
            const bool has_arc = part.head != NONE;
            if (part.takes_children || (!has_arc && i + 1 == parts.size())) {
                // If the target was its own parent, the new head is among them by now.
                for (Cohort* child : kin_.children(target)) linker_.attach(*made[i], *child, true);
                if (!heir) heir = made[i];
            }
            if (part.takes_relations) heir = made[i];
            const size_t head = has_arc ? part.head : i;
            if (head > made.size())
                throw RuleError("the tags of " + rule.description + " attach to no new cohort");
            if (head) linker_.attach(*made[head - 1], *made[i], true);
            else made[i]->parent = target.parent;
        }
        if (heir && target.is_related) pass_relations(target, *heir);
        made.back()->text = std::exchange(target.text, {});
        drop(rule_id, target);
    }

    // Returns whether the order changed.
    bool move(Id rule_id, Cohort& cohort, Cohort& anchor) {
        const Rule& rule = program_.rules[rule_id];
        Window& window = *cohort.window;
        const Cohorts before = window.cohorts;
        Cohorts moved{&cohort};
        if (rule.action == Action::SWITCH) {
            if (!anchor.position) return false;
            std::swap(window.cohorts[cohort.position], window.cohorts[anchor.position]);
            moved.push_back(&anchor);
        } else {
            moved = with_children(cohort, rule.children);
            Cohorts edges = with_children(anchor, rule.partner_children);
            if (kin_.descends_from(cohort, anchor)) subtract(edges, moved);
            else subtract(moved, edges);
            if (edges.empty() || moved.empty()) return false;
            Cohort* edge = rule.has(AFTER) ? edges.back() : edges.front();
            subtract(window.cohorts, moved);
            auto place = std::find(window.cohorts.begin(), window.cohorts.end(), edge);
            place += rule.has(AFTER) || !edge->position;
            window.cohorts.insert(place, moved.begin(), moved.end());
        }
        window.renumber();
        if (window.cohorts == before) return false;
        for (Cohort* each : moved) note_each(rule_id, *each);
        return true;
    }

    int made_cohorts = 0;

   private:
    // The tags of one new cohort.
    struct Part {
        Id form;
        std::vector<RuleTag> tags;
        Id head = NONE;  // among the new cohorts, from 1; 0 for the old cohort's parent
        bool takes_children = false, takes_relations = false;
    };

    // Each form in `recipe_` starts a cohort, and * stands for the tags of the target's reading.
    std::vector<Part> parts_of(const Rule& rule, const Reading& reading) {
        std::vector<Part> parts;
        for (RuleTag tag : recipe_) {
            if (vocabulary_.kind(tag.symbol) == Symbol::FORM) {
                parts.push_back({tag.symbol});
            } else if (parts.empty()) {
                break;
            } else if (tag.symbol == vocabulary_.star) {
                std::vector<RuleTag>& tags = parts.back().tags;
                const size_t count = tags.size();
                // CG-3 takes the first tag of a reading that has no lemma for one.
                const Ids& old = vocabulary_.list(reading.tags).tags;
                for (size_t i = reading.guessed_lemma; i < old.size(); ++i)
                    if (old[i] != reading.lemma) tags.push_back({old[i]});
                if (tags.size() == count) tags.push_back(tag);
            } else if (rule.action != Action::SPLITCOHORT ||
                       !read_role(vocabulary_.text(tag.symbol), parts.back())) {
                parts.back().tags.push_back(tag);
            }
        }
        if (parts.empty())
            throw RuleError("the tags of " + rule.description + " must start with a form");
        return parts;
    }

    // R:*, or an arc such as 1->2, c->2 or 2->p.
    static bool read_role(Text tag, Part& part) {
        if (tag == "R:*") return part.takes_relations = true;
        const size_t arrow = tag.find("->");
        if (arrow == Text::npos) return false;
        auto is_number = [](Text text) {
            return !text.empty() && text.size() < 9 && text.find_first_not_of("0123456789") == text.npos;
        };
        const Text self = tag.substr(0, arrow), head = tag.substr(arrow + 2);
        if (!(self == "c" || is_number(self)) || !(head == "p" || is_number(head))) return false;
        part.takes_children = self == "c";
        part.head = head == "p" ? 0 : std::stoi(std::string(head));
        return true;
    }

    Cohort& make(Id rule, const Part& part) {
        if (++made_cohorts > MAX_MADE_COHORTS)
            throw OutOfBounds{"does not settle: rules have made 10,000 cohorts"};
        Cohort& cohort = discourse_.make_cohort(part.form);
        editor_.append(rule, cohort, part.tags);
        if (cohort.readings.empty())
            throw RuleError("a new cohort with no reading is not supported, and the rule " +
                            program_.rules[rule].description + " makes one");
        // Such a tag comes with *. The relation itself does not.
        for (RuleTag tag : part.tags)
            cohort.is_related |= program_.has_relations && is_link_tag(vocabulary_.text(tag.symbol));
        discourse_.made_bytes += cohort.readings.size() * sizeof(Reading);
        discourse_.refresh(cohort);
        return cohort;
    }

    static void insert(Window& window, int position, Cohort& cohort) {
        window.cohorts.insert(window.cohorts.begin() + position, &cohort);
        window.renumber();
    }

    // It stays in the output, with its text, after the cohort before it.
    void drop(Id rule, Cohort& cohort) {
        Window& window = *cohort.window;
        Cohort& before = window[cohort.position - 1];
        note_each(rule, cohort);
        for (Reading& reading : cohort.readings) reading.hidden = false;
        cohort.is_dropped = true;
        before.dropped.push_back(&cohort);
        for (auto list : {&Cohort::dropped, &Cohort::enclosed})
            for (Cohort* other : std::exchange(cohort.*list, {})) (before.*list).push_back(other);
        window.cohorts.erase(window.cohorts.begin() + cohort.position);
        window.renumber();
    }

    void pass_relations(Cohort& from, Cohort& to) {
        to.relations = std::exchange(from.relations, {});
        to.is_related = true;
        discourse_.each_cohort([&](Cohort& other) {
            for (Relation& relation : other.relations)
                if (relation.target == from.id) relation.target = to.id;
            std::sort(other.relations.begin(), other.relations.end());
        });
    }

    void note_each(Id rule, Cohort& cohort) {
        for (Reading& reading : cohort.readings) editor_.note(rule, cohort, reading);
    }

    // A cohort, its children in a set, and all that is under those, as far as its window shows them.
    Cohorts with_children(Cohort& cohort, Id set) {
        Cohorts group{&cohort};
        if (set == NONE) return group;
        const Window& window = *cohort.window;
        auto is_shown = [&](const Cohort& other) {
            return other.position && other.position < window.size() &&
                   &window[other.position] == &other;
        };
        for (Cohort* child : kin_.children(cohort)) {
            if (!is_shown(*child) || !sets_.has_reading_in(*child, set)) continue;
            const Cohorts below = kin_.descendants(*child, is_shown);
            group.push_back(child);
            group.insert(group.end(), below.begin(), below.end());
        }
        Kin::sort(group);
        return group;
    }

    static void subtract(Cohorts& cohorts, const Cohorts& others) {
        const std::unordered_set<const Cohort*> doomed(others.begin(), others.end());
        auto goes = [&](const Cohort* cohort) { return doomed.count(cohort); };
        cohorts.erase(std::remove_if(cohorts.begin(), cohorts.end(), goes), cohorts.end());
    }

    const Program& program_;
    Vocabulary& vocabulary_;
    Discourse& discourse_;
    SetMatcher& sets_;
    Editor& editor_;
    Linker& linker_;
    Kin kin_;
    TagMaker maker_;
    std::vector<RuleTag> recipe_;
};

}  // namespace cg
