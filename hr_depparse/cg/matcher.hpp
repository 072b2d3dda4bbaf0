// Follows a rule's contexts through the windows.
//
// Where the manual is silent (NOT with a barrier or before a link), this does what vislcg3 was seen
// to do.
#pragma once

#include "kin.hpp"
#include "looker.hpp"

namespace cg {

constexpr int MAX_TEST_DEPTH = 1200;  // only templates and deep scans get past the parser's 1,000

class Matcher {
   public:
    Matcher(const Program& program, Discourse& discourse, SetMatcher& sets)
        : program_(program),
          discourse_(discourse),
          sets_(sets),
          landmarks_(sets.landmarks),
          looker_(program, discourse, sets),
          kin_(discourse) {}

    // Start afresh on one reading of a rule's target, which is `main` or a level of it.
    bool matches_target(const Rule& rule, Cohort& cohort, const Reading& main,
                        const Reading& reading) {
        if (!sets_.may_match(rule.target, reading)) return false;
        sets_.start_afresh();
        looker_.rule = &rule;
        landmarks_.target = landmarks_.affected = nullptr;
        landmarks_.tried = landmarks_.mark = &cohort;
        landmarks_.active = &reading;
        landmarks_.active_main = &main;
        landmarks_.seeks_partner = false;
        if (!sets_.matches(rule.target, cohort, reading)) return false;
        landmarks_.target = &cohort;
        return true;
    }

    bool passes_all(const Ids& tests, Cohort& cohort) {
        passed_a_test = false;
        for (Id test : tests) {
            if (!looker_.rule->has(REMEMBERX)) landmarks_.mark = &cohort;
            if (!starts(program_.tests[test], cohort)) return false;
            passed_a_test = true;
        }
        return true;
    }

    // The cohort that a test leads to, or null. A later try goes on from the last partner.
    Cohort* find_partner(Id id, Cohort& from, bool again) {
        Test test = program_.tests[id];
        if (again && test.offset) test.offset = test.offset < 0 ? -1 : 1;
        met_barrier = false;
        landmarks_.seeks_partner = true;
        last_visited_ = merged = landmarks_.affected = nullptr;
        if (!starts(test, from)) return nullptr;
        return landmarks_.affected ? landmarks_.affected : last_visited_;
    }

    const std::vector<size_t>& affected_readings() const { return looker_.affected_readings; }

    Cohort* merged = nullptr;  // what a test with w has marked
    bool met_barrier = false;  // on the way to the last partner
    bool passed_a_test = false;  // in the last passes_all

   private:
    // The tests that are linked to enclosing alternatives, to run where an alternative ends.
    struct Sequel {
        Id test;
        const Sequel* outer;
    };

    // What a test hands on to those that are linked to it.
    struct Path {
        const Sequel* sequel = nullptr;
        const Cohort* origin = nullptr;  // which no test may reach
    };

    // The outermost cohorts that the tests of a template have started at.
    struct Extent {
        Cohort *first = nullptr, *last = nullptr;
        bool growing = false;

        void include(Cohort* cohort) {
            if (!first || precedes(cohort, first)) first = cohort;
            if (!last || precedes(last, cohort)) last = cohort;
        }
    };

    struct Visit {
        bool passed, stops, barred;
        bool at_origin;  // which counts as a place that does not exist
        bool fits_origin;  // the test would have passed there
    };

    bool starts(const Test& test, Cohort& from) {
        extent_ = {};
        return goes_on(test, from, {});
    }

    // O counts at the start of a context and after LINK, but not at the start of an alternative.
    bool goes_on(const Test& test, Cohort& from, Path path) {
        if (test.has(SETS_ORIGIN)) path.origin = &from;
        return passes(test, from, path);
    }

    bool passes(const Test& test, Cohort& from, Path path) {
        sets_.count_steps();
        const Nesting nesting(depth_);
        if (depth_ > MAX_TEST_DEPTH) throw OutOfBounds{"nests its tests more than 1,200 deep"};
        Cohort* here = &from;
        if (test.modifiers) {
            if (test.has(UNPLACED)) throw OutOfBounds{"uses the position ? with no override"};
            if (test.has(FROM_MARK)) here = landmarks_.mark;
        }
        bool reached = false, passed = false;
        if (test.set == NONE) {
            reached = passed = try_alternatives(test, *here, path);
        } else if (Cohort* start = start_of(test, *here)) {
            reached = true;
            last_visited_ = start;
            if (extent_.growing) extent_.include(start);
            if (test.has(PASSES_ORIGIN)) path.origin = nullptr;
            passed = search(test, *start, *here, path, reached);
        }
        if (!reached) passed = test.inverted && test.link == NONE;
        return passed != test.negated;
    }

    bool search(const Test& test, Cohort& start, Cohort& here, Path path, bool& reached) {
        if (!test.has(PARENT | CHILD | SIBLING | RELATED | SELF | LEFT_BRACKET | RIGHT_BRACKET)) {
            if (!test.stars || test.offset) return scan(test, start, path, reached);
        }
        if (test.has(PARENT | WHOLE_LINE)) return follow_line(test, start, here, path, reached);
        if (test.has(CHILD | SIBLING)) {
            std::unordered_set<const Cohort*> seen;
            return search_family(test, start, path, seen) != test.has(NONE_OF);
        }
        if (test.has(LEFT_BRACKET | RIGHT_BRACKET)) {
            Cohort *left = landmarks_.left_bracket, *right = landmarks_.right_bracket;
            if (!left) left = right = start.window->cohorts[0];
            return start.position >= left->position && start.position <= right->position &&
                   visit(test, test.has(LEFT_BRACKET) ? *left : *right, path).passed;
        }
        if (test.has(RELATED)) return search_related(test, start, path) != test.has(NONE_OF);
        if (test.has(SELF)) {
            const Visit own = visit(test, here, path);
            if (own.passed || own.stops) return own.passed;
        }
        if (!test.stars || test.offset) return scan(test, start, path, reached);
        return scan_both_ways(test, start, path, reached);
    }

    // An offset past the edge of a window reaches no further than the edge of the next.
    static Cohort* start_of(const Test& test, const Cohort& from) {
        const Window* window = from.window;
        int position = from.position + test.offset;
        if (test.absolute) {
            if (test.has(SPANS_LEFT) != test.has(SPANS_RIGHT))
                window = test.has(SPANS_LEFT) ? window->previous : window->next;
            if (!window) return nullptr;
            position = test.offset + (test.offset < 0 ? window->size() : 0);
        }
        if (position < 0)
            return test.has(SPANS_LEFT) && window->previous ? window->previous->cohorts.back()
                                                            : nullptr;
        if (position < window->size()) return window->cohorts[position];
        return test.has(SPANS_RIGHT) && window->next ? window->next->cohorts[0] : nullptr;
    }

    static Cohort* beside(const Test& test, const Cohort& cohort, bool leftward) {
        const Window& window = *cohort.window;
        const int position = cohort.position + (leftward ? -1 : 1);
        if (position >= 0 && position < window.size()) return window.cohorts[position];
        if (!test.has(leftward ? SPANS_LEFT : SPANS_RIGHT)) return nullptr;
        if (leftward) return window.previous ? window.previous->cohorts.back() : nullptr;
        return window.next ? window.next->cohorts[0] : nullptr;
    }

    static bool may_enter(const Test& test, const Cohort& from, const Cohort& other) {
        return from.window == other.window ||
               test.has(precedes(&other, &from) ? SPANS_LEFT : SPANS_RIGHT);
    }

    bool try_alternatives(const Test& test, Cohort& here, Path path) {
        const Sequel inner{test.link, path.sequel};
        if (test.link != NONE) path.sequel = &inner;
        last_visited_ = nullptr;  // an alternative that visits nothing leaves that of the one before
        for (Id id : test.alternatives) {
            const Extent before = extent_;
            extent_.growing = true;
            if (test.has(OVERRIDES) ? passes_in_place(test, program_.tests[id], here, path)
                                    : passes(program_.tests[id], here, path))
                return true;
            extent_ = before;
        }
        return false;
    }

    // A position before a template says where the cohorts that the template matches must begin.
    bool passes_in_place(const Test& place, Test test, Cohort& here, Path path) {
        test.offset = place.offset;
        test.absolute = place.absolute;
        test.careful = place.careful;
        test.stars = place.stars || place.absolute || !place.offset ? place.stars : 2;
        test.inverted = test.negated = false;
        test.modifiers = place.modifiers & ~FROM_MARK;
        if (place.barrier != NONE) test.barrier = place.barrier;
        if (place.careful_barrier != NONE) test.careful_barrier = place.careful_barrier;
        first_passed_ = nullptr;
        const bool passed = passes(test, here, path);
        Extent extent = extent_;
        if (!passed || !place.offset || !last_visited_) return passed;
        extent.include(last_visited_);
        if (first_passed_) extent.include(first_passed_);
        const int edge = (place.offset > 0 ? extent.first : extent.last)->position - here.position;
        if (!place.has(SPANS_LEFT | SPANS_RIGHT) && last_visited_->window != here.window)
            return false;
        if (!place.has(PASSES_ORIGIN) && (place.offset < 0 ? edge > 0 : edge < 0)) return false;
        return place.stars || place.absolute || edge == place.offset;
    }

    // With no star, it is a scan of one cohort.
    bool scan(const Test& test, Cohort& start, Path path, bool& reached) {
        Visit last{};
        for (Cohort* cohort = &start; cohort; cohort = beside(test, *cohort, test.offset < 0)) {
            last = visit(test, *cohort, path);
            if (last.stops || !test.stars) break;
        }
        reached = !last.at_origin;
        return last.passed;
    }

    bool scan_both_ways(const Test& test, Cohort& centre, Path path, bool& reached) {
        bool passed = false;
        Cohort* edges[] = {&centre, &centre};
        auto further = [&](int side) {  // the first step stays in the window
            Cohort* next = beside(test, *edges[side], !side);
            return next && edges[side] == &centre && next->window != centre.window ? nullptr : next;
        };
        while (edges[0] || edges[1]) {
            for (int side : {0, 1}) {
                if (!edges[side]) continue;
                reached = (edges[side] = further(side));
                const Visit last = reached ? visit(test, *edges[side], path) : Visit{false, true};
                passed = last.passed;
                reached &= !last.at_origin;
                if (last.stops && (passed || last.fits_origin)) return passed;
                if (last.stops && test.inverted) edges[!side] = nullptr;
                if (last.stops || !further(side)) edges[side] = nullptr;
            }
        }
        return passed;
    }

    // p, pp and cc
    bool follow_line(const Test& test, Cohort& start, Cohort& here, Path path, bool& reached) {
        auto enters = [&](const Cohort& other) { return may_enter(test, start, other); };
        Cohorts line = test.has(PARENT) ? kin_.ancestors(start, enters) : kin_.descendants(start, enters);
        sets_.count_steps(line.size() + start.window->size());
        if (test.has(WHOLE_LINE)) {
            if (test.has(SELF)) line.push_back(&start);
            narrow(test, start, line, true);
        } else if (test.stars) {  // it does not follow a loop back to its start
            line.erase(std::find(line.begin(), line.end(), &start), line.end());
        }
        Visit last{};
        reached = false;
        if (test.has(SELF) && !(test.has(WHOLE_LINE) && test.has(SIDES))) {
            last = visit(test, here, path);
            last.stops |= last.passed && !test.stars && !test.has(WHOLE_LINE);
            reached = true;
        }
        const Cohort* previous = &start;
        for (size_t i = 0; i < line.size() && !last.stops; previous = line[i++]) {
            reached = !test.has(precedes(previous, line[i]) ? LEFT : RIGHT);
            last = reached ? visit(test, *line[i], path) : Visit{};
            if (test.has(last.passed ? NONE_OF : ALL_OF)) reached = false;
            last.stops |= !reached || (!test.stars && !test.has(WHOLE_LINE));
        }
        if (last.passed || !test.has(NONE_OF)) return last.passed;
        return reached = true;
    }

    // c and s
    bool search_family(const Test& test, Cohort& cohort, Path path,
                       std::unordered_set<const Cohort*>& seen) {
        const Nesting nesting(depth_);
        if (depth_ > MAX_TEST_DEPTH) throw OutOfBounds{"nests its tests more than 1,200 deep"};
        if (test.stars && !seen.insert(&cohort).second) return false;
        if (test.has(SELF) && !test.has(SIDES)) {
            const Visit own = visit(test, cohort, path);
            if (own.passed || own.barred) return own.passed;
        }
        sets_.count_steps(cohort.window->size());
        const Cohort* above = test.has(CHILD) ? &cohort : kin_.parent(cohort);
        if (!above) return false;
        Cohorts family = kin_.children(*above);
        if (Cohort* start = cohort.window->cohorts[0]; start->parent == above->id)
            family.insert(family.begin(), start);  // a rule can give >>> a parent
        if (test.has(SIDES)) narrow(test, cohort, family, true);
        bool passed = false;
        for (Cohort* other : family) {
            if (other == &cohort && !test.has(SELF)) continue;
            const Visit last = may_enter(test, cohort, *other) ? visit(test, *other, path) : Visit{};
            passed = last.passed;
            if (passed != test.has(ALL_OF)) break;
            if (!passed && !last.barred && test.stars && search_family(test, *other, path, seen))
                return true;
        }
        return passed;
    }

    bool search_related(const Test& test, Cohort& cohort, Path path) {
        if (cohort.relations.empty() && !cohort.had_relations) return false;  // even with S
        Cohorts related = kin_.related(cohort, test.relation);
        if (test.has(SELF) && !test.has(SIDES)) related.push_back(&cohort);
        narrow(test, cohort, related, false);
        bool passed = false;
        for (Cohort* other : related)
            if ((passed = visit(test, *other, path).passed) != test.has(ALL_OF)) break;
        return passed;
    }

    // Sort cohorts, and apply l, r, ll and rr. Along dependencies the last two only set the order.
    static void narrow(const Test& test, Cohort& from, Cohorts& cohorts, bool keeps_all) {
        auto is_excluded = [&](const Cohort* other) {
            return test.has(precedes(other, &from) ? RIGHT : LEFT);
        };
        cohorts.erase(std::remove_if(cohorts.begin(), cohorts.end(), is_excluded), cohorts.end());
        if (test.has(SELF) && test.has(SIDES)) cohorts.push_back(&from);
        Kin::sort(cohorts);
        if (test.has(RIGHTMOST)) std::reverse(cohorts.begin(), cohorts.end());
        if (!keeps_all && test.has(LEFTMOST | RIGHTMOST) && !cohorts.empty()) cohorts.resize(1);
    }

    Visit visit(const Test& test, Cohort& cohort, Path path) {
        sets_.count_steps();
        if (test.has(SETS_MARK | AFFECTS | MERGES)) set_landmarks(test, cohort);
        last_visited_ = &cohort;
        auto follow = [&] {
            if (test.link == NONE) return continues(path, cohort);
            if (goes_on(program_.tests[test.link], cohort, path)) return true;
            extent_.first = extent_.last = nullptr;
            return false;
        };
        const size_t groups = sets_.findings.groups.size();
        const uint32_t modifiers = test.modifiers | seen_by_rule();
        Question question{test.set, test.careful, test.inverted, modifiers, test.level};
        Outcome outcome = looker_.look(cohort, question, follow);
        if (outcome.passed && test.link != NONE && !test.careful && !test.inverted && !test.level)
            looker_.bind_other_readings(cohort, outcome.tried, test.set, follow);
        // A careful * scan ends at the first cohort with any reading in the set.
        if (test.careful && test.stars == 1 && !outcome.found) {
            auto binds = [&] { return !test.inverted && test.link == NONE && !path.sequel; };
            question.careful = question.inverted = false;
            outcome.found = looker_.look(cohort, question, binds).found;
        }
        Visit result{outcome.passed, outcome.found && (outcome.passed || test.stars == 1), false};
        if (&cohort == path.origin && cohort.position && (test.offset || test.stars))
            result = {false, true, false, true, outcome.passed};
        if (test.barrier != NONE) result.barred |= bars(test, test.barrier, false, cohort, path);
        if (test.careful_barrier != NONE)
            result.barred |= bars(test, test.careful_barrier, true, cohort, path);
        met_barrier |= result.barred;
        // N does nothing without S, and with it lifts the barrier at every cohort.
        result.barred &= !(test.has(NO_BARRIER) && test.has(SELF));
        result.stops |= result.barred;
        if (result.passed) first_passed_ = &cohort;
        else sets_.findings.groups.resize(groups);
        return result;
    }

    void set_landmarks(const Test& test, Cohort& cohort) {
        if (test.has(SETS_MARK)) landmarks_.mark = &cohort;
        if (test.has(MERGES)) merged = &cohort;
        if (test.has(AFFECTS) && std::exchange(landmarks_.affected, &cohort) != &cohort)
            looker_.affected_readings.clear();
    }

    uint32_t seen_by_rule() const {
        static_assert(LOOKDELETED << 7 == SEES_REMOVED && LOOKIGNORED << 7 == SEES_IGNORED);
        return looker_.rule->options << 7 & SEES_MORE;
    }

    // A barrier does not see the tags after a form.
    bool bars(const Test& test, Id set, bool careful, Cohort& cohort, Path path) {
        auto go_on = [&] { return !test.inverted || continues(path, cohort); };
        const uint32_t modifiers = (test.modifiers | seen_by_rule()) & ~AFFECTS;
        return looker_.look(cohort, {set, careful, test.inverted, modifiers, 0, false}, go_on).passed;
    }

    bool continues(Path path, Cohort& cohort) {
        if (!path.sequel) return true;
        const Extent before = extent_;
        if (goes_on(program_.tests[path.sequel->test], cohort, {path.sequel->outer, path.origin}))
            return true;
        extent_ = before;
        return false;
    }

    static constexpr uint32_t SIDES = LEFT | RIGHT | LEFTMOST | RIGHTMOST;

    const Program& program_;
    Discourse& discourse_;
    SetMatcher& sets_;
    Landmarks& landmarks_;
    Looker looker_;
    Kin kin_;
    Cohort *last_visited_ = nullptr, *first_passed_ = nullptr;  // the two ends of a chain
    Extent extent_;
    int depth_ = 0;
};

}  // namespace cg
