// One sentence's choices and what each costs. No cost is below 0, and the analysis that the tagger
// and the parser gave costs only what the constraints add.
#pragma once
#include <algorithm>
#include <cstdint>
#include <deque>
#include <vector>

#include "../../layers/kernels.hpp"

namespace reconciling {

constexpr float LAST_RESORT = 30, HARD = 100, BINDING = 1000;
constexpr int UPOS = 17, FEATURES = 4, VALUES = 16, GROUPS = 3;
constexpr int MOST_OPTIONS = 8, MOST_LABELS = 10;
constexpr int ROOT_LABEL = 0, ROOT = -1, FREE = -2;
// Where a rule or the user has overruled the network, its view of who does what is in doubt. In
// that sentence cases count more, and its choice among the relations that case decides counts less.
constexpr float OVERRULED_CASE = 6, OVERRULED_RELATION = 0.1f;

// See Tables in constraints.py.
struct Tables {
    int labels, dep, punct, preposition, punct_upos, verb_upos;
    const float *with_upos, *with_case, *agreement, *nesting, *frames;
    const int *rightward, *by_case, *groups, *label_lemmas, *upos_lemmas;
    const int *waivers, *label_excuses, *case_excuses;
};

// The parser's labeller: relu(as_dependent + as_head + distance) times the weights, plus the bias.
struct Labeller {
    int width, labels, reach;                 // it scores the labels from 1 to `labels`
    const float *distances, *weights, *bias;  // `distances` has a row for -reach to reach
    float scale;
};

struct Option {
    float cost;
    int upos, frame, lemma_lists, relative;
    int excuses;           // a bit for each `unless` line that it meets
    int label;             // that it must have, or FREE
    int values[FEATURES];  // the case comes first
};

struct Word {
    Option options[MOST_OPTIONS];  // the tagger's choice comes first
    int count;
    int head, label;  // the parser's
    int bound_head;
    bool is_overruled, has_preposition;  // the second in the parser's tree
    const float* roles;                  // as a dependent, then as a head
};

struct Label {
    int id;
    float cost;
};
using Labels = std::vector<Label>;

class Problem {
public:
    const Tables& tables;
    const Word* words;
    const int n;

    Problem(const Tables& tables, const Labeller& labeller, const Word* words, int n,
            const uint16_t* arc_costs, float arc_scale)
        : tables(tables),
          words(words),
          n(n),
          labeller(labeller),
          arc_costs(arc_costs),
          arc_scale(arc_scale) {
        for (int word = 0; word < n; word++)
            if (words[word].is_overruled) case_scale = OVERRULED_CASE;
    }

    float arc(int word, int head) const {
        const Word& own = words[word];
        if (own.bound_head != FREE && head == own.bound_head) return 0;
        const float unbound = own.bound_head == FREE ? 0 : BINDING;
        if (head == own.head) return unbound;
        const uint16_t* row = arc_costs + size_t(word) * n;
        const int above = row[head < 0 ? word : head] - row[own.head < 0 ? word : own.head];
        return unbound + arc_scale * std::max(above, 1);
    }

    // A word's option and label together.
    float state(int word, const Option& option, Label label) const {
        const int needed = tables.label_lemmas[label.id] | tables.upos_lemmas[option.upos];
        float cost = option.cost + tables.with_upos[label.id * UPOS + option.upos];
        const int row = 2 * label.id + words[word].has_preposition;
        if (!is_waived(CASE, label.id, option))
            cost += case_scale * tables.with_case[row * VALUES + option.values[0]];
        cost += needed & ~option.lemma_lists ? HARD : 0;
        // Only a word that the tagger took for punctuation is checked for crossing.
        cost += option.upos == tables.punct_upos && &option != words[word].options ? HARD : 0;
        if (option.label == FREE) return cost + label.cost;
        return cost + (option.label == label.id ? 0 : BINDING);
    }

    float direction(int word, int head, int label) const {
        return tables.rightward[label] && head > word ? HARD : 0;
    }

    float pair(int label, const Option& own, const Option& head) const {
        const float* costs = tables.agreement + size_t(label * UPOS + head.upos) * VALUES * VALUES;
        float cost =
            head.upos == tables.verb_upos ? tables.frames[head.frame * tables.labels + label] : 0;
        if (is_waived(AGREEMENT, label, own)) return cost;
        for (int f = 0; f < FEATURES; f++) cost += costs[own.values[f] * VALUES + head.values[f]];
        return cost;
    }

    float nesting(int label, int head_label, const Option& head) const {
        return tables.nesting[size_t(label * tables.labels + head_label) * UPOS + head.upos];
    }

    // The label that an arc has while nothing speaks against it. The parser's own needs no scores.
    Label first_label(int word, int head) {
        if (head == ROOT) return {ROOT_LABEL, 0};
        const Word& own = words[word];
        if (head == own.head && own.label != tables.dep) return {own.label, 0};
        return labels(word, head)[0];
    }

    // The labels that the search tries on an arc, the cheapest first.
    const Labels& labels(int word, int head) {
        if (places.empty()) places.resize(size_t(n) * n);
        int& place = places[size_t(word) * n + (head < 0 ? word : head)];
        if (!place) {
            known.push_back(head == ROOT ? Labels{{ROOT_LABEL, 0}} : score_labels(word, head));
            place = known.size();
        }
        return known[place - 1];
    }

private:
    const Labeller& labeller;
    const uint16_t* arc_costs;
    const float arc_scale;
    float case_scale = 1;
    std::vector<int> places;
    std::deque<Labels> known;

    enum Waiver { CASE, AGREEMENT };

    bool is_waived(Waiver kind, int label, const Option& option) const {
        return tables.waivers[kind * tables.labels + label] & option.excuses;
    }

    Labels score_labels(int word, int head) const {
        const Word& own = words[word];
        const int width = labeller.width, reach = labeller.reach;
        const float* distance =
            labeller.distances + (std::clamp(head - word, -reach, reach) + reach) * width;
        std::vector<float> hidden(width), scores(labeller.labels + 1);
        for (int i = 0; i < width; i++)
            hidden[i] = std::max(own.roles[i] + words[head].roles[width + i] + distance[i], 0.f);
        dot_each(hidden.data(), labeller.weights, width, labeller.labels, width, &scores[1]);
        for (int id = 1; id <= labeller.labels; id++) scores[id] += labeller.bias[id - 1];
        if (case_scale > 1) level_by_case(scores);
        const bool is_own = head == own.head && own.label <= labeller.labels;
        const float best =
            is_own ? scores[own.label] : *std::max_element(scores.begin() + 1, scores.end());
        Labels found;
        for (int id = 1; id <= labeller.labels; id++) {
            const float cost = labeller.scale * (best - scores[id]);
            // Written so that a score that is no number gets the highest cost.
            const float bounded =
                cost < LAST_RESORT ? std::max(cost, is_own ? 1e-3f : 0.f) : LAST_RESORT - 1;
            if (id != tables.dep && may_have(word, head, id))
                found.push_back({id, is_own && id == own.label ? 0 : bounded});
        }
        std::stable_sort(found.begin(), found.end(),
                         [](Label a, Label b) { return a.cost < b.cost; });
        found.resize(std::min<size_t>(found.size(), MOST_LABELS));
        found.push_back({tables.dep, LAST_RESORT});
        for (int o = 0; o < own.count; o++) {
            const int id = own.options[o].label;
            const auto is_it = [id](Label label) { return label.id == id; };
            if (id > ROOT_LABEL && std::none_of(found.begin(), found.end(), is_it))
                found.push_back({id, LAST_RESORT});
        }
        return found;
    }

    void level_by_case(std::vector<float>& scores) const {
        float top = -BINDING;
        for (int id = 1; id <= labeller.labels; id++)
            if (tables.by_case[id]) top = std::max(top, scores[id]);
        for (int id = 1; id <= labeller.labels; id++)
            if (tables.by_case[id]) scores[id] = top + OVERRULED_RELATION * (scores[id] - top);
    }

    bool may_have(int word, int head, int label) const {
        const Word& own = words[word];
        return !direction(word, head, label) &&
               std::any_of(own.options, own.options + own.count, [&](const Option& option) {
                   return tables.with_upos[label * UPOS + option.upos] < HARD;
               });
    }
};

}  // namespace reconciling
