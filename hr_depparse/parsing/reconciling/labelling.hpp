// The cheapest tags and labels for given heads.
//
// Most arcs are in no conflict. So the dynamic programme runs on the core, the arcs that are, and
// the core grows until the answer costs nothing on any other arc. That answer is exact, and no tree
// that has the core's arcs can cost less.
#pragma once
#include <array>
#include <limits>

#include "problem.hpp"

namespace reconciling {

using Heads = std::vector<int>;  // FREE for a word that takes no part
using Core = std::vector<char>;  // by the arc's dependent
constexpr float UNREACHABLE = std::numeric_limits<float>::infinity();

struct Labelling {
    std::vector<int> options;
    Labels labels;
    Core core;
    float cost = 0;
};

// Calls `found(cost, word, other)` for each term above 0. `other` is a second arc in it, or FREE.
template <class Found>
void each_cost(const Problem& problem, const Heads& heads, const Labelling& chosen, Found found) {
    std::vector<std::array<int, GROUPS + 1>> taken(problem.n);  // by which word, from 1
    for (int word = 0; word < problem.n; word++) {
        const int head = heads[word];
        if (head == FREE) continue;
        const Option& option = problem.words[word].options[chosen.options[word]];
        const Label label = chosen.labels[word];
        float cost = problem.state(word, option, label);
        if (head != ROOT) {
            const Option& above = problem.words[head].options[chosen.options[head]];
            cost += problem.direction(word, head, label.id) + problem.pair(label.id, option, above);
            const float nested = problem.nesting(label.id, chosen.labels[head].id, above);
            if (nested > 0) found(nested, word, head);
            if (const int group = problem.tables.groups[label.id]) {
                if (taken[head][group]) found(HARD, word, taken[head][group] - 1);
                taken[head][group] = word + 1;
            }
        }
        if (cost > 0) found(cost, word, FREE);
    }
}

class ForestSolver {
public:
    explicit ForestSolver(Problem& problem) : problem(problem) {}

    // The least cost of the core's arcs alone. Choices that cost more than `limit` are not tried.
    float solve(const Heads& heads, const Core& core, float limit, Labelling* chosen = nullptr) {
        gather(heads, core, limit);
        float total = 0;
        for (int at = nodes.size() - 1; at >= 0; at--) fill(nodes[at], heads);
        for (Node& node : nodes) {
            if (node.is_top) {
                node.state =
                    std::min_element(node.inside.begin(), node.inside.end()) - node.inside.begin();
                total += node.inside[node.state];
            }
            if (chosen) choose(node, *chosen);
        }
        return total;
    }

private:
    static constexpr int NO_LABEL = -1, MASKS = 1 << GROUPS;

    struct Choice {
        float cost = UNREACHABLE;
        int state = 0;
    };

    // A state is option * labels.size() + label.
    struct Node {
        int word, options, state;
        bool is_top;
        Labels labels;
        std::vector<int> children;
        std::vector<float> inside;   // by state: the cost of all below, and its own
        std::vector<Choice> upward;  // by the head's option and its own label
    };

    Problem& problem;
    std::vector<Node> nodes;  // heads before their dependents

    void gather(const Heads& heads, const Core& core, float limit) {
        nodes.clear();
        std::vector<char> is_top(problem.n);
        for (int word = 0; word < problem.n; word++)
            if (core[word] && (heads[word] == ROOT || !core[heads[word]]))
                is_top[heads[word] == ROOT ? word : heads[word]] = true;
        const auto add = [&](int word) {
            const Word& own = problem.words[word];
            Node node{word, own.count, 0, bool(is_top[word]), {}, {}, {}, {}};
            while (node.options > 1 && own.options[node.options - 1].cost > limit) node.options--;
            if (!core[word])
                node.labels = {{NO_LABEL, 0}};
            else
                for (const Label label : problem.labels(word, heads[word])) {
                    const auto is_bound = [&](const Option& option) {
                        return option.label == label.id;
                    };
                    if (node.labels.empty() || label.cost <= limit ||
                        std::any_of(own.options, own.options + own.count, is_bound))
                        node.labels.push_back(label);
                }
            nodes.push_back(std::move(node));
        };
        for (int word = 0; word < problem.n; word++)
            if (is_top[word]) add(word);
        for (size_t at = 0; at < nodes.size(); at++)
            for (int word = 0; word < problem.n; word++)
                if (core[word] && heads[word] == nodes[at].word) {
                    nodes[at].children.push_back(nodes.size());
                    add(word);
                }
    }

    void fill(Node& node, const Heads& heads) {
        const Option* options = problem.words[node.word].options;
        for (const int child : node.children) send_up(nodes[child], options, node.options);
        for (int o = 0; o < node.options; o++)
            for (const Label label : node.labels) {
                const float own =
                    label.id == NO_LABEL
                        ? options[o].cost
                        : problem.state(node.word, options[o], label) +
                              problem.direction(node.word, heads[node.word], label.id);
                node.inside.push_back(own + join_children(node, o, label.id, false));
            }
    }

    void send_up(Node& node, const Option* above, int count) const {
        const int labels = node.labels.size();
        node.upward.resize(count * labels);
        for (int state = 0; state < int(node.inside.size()); state++) {
            const Option& option = problem.words[node.word].options[state / labels];
            for (int o = 0; o < count; o++) {
                const float cost = node.inside[state] +
                                   problem.pair(node.labels[state % labels].id, option, above[o]);
                Choice& best = node.upward[o * labels + state % labels];
                if (cost < best.cost) best = {cost, state};
            }
        }
    }

    // The children's cost under one state of their head. A mask says which groups are taken.
    float join_children(const Node& node, int option, int label, bool sets_states) {
        if (node.children.empty()) return 0;
        struct Step {
            int before, state;
        };
        const Option& above = problem.words[node.word].options[option];
        std::vector<std::array<Step, MASKS>> steps(sets_states ? node.children.size() : 0);
        std::array<float, MASKS> costs, next;
        costs.fill(UNREACHABLE);
        costs[0] = 0;
        for (size_t c = 0; c < node.children.size(); c++) {
            const Node& child = nodes[node.children[c]];
            Choice by_group[GROUPS + 1];
            for (size_t l = 0; l < child.labels.size(); l++) {
                Choice choice = child.upward[option * child.labels.size() + l];
                if (label != NO_LABEL)
                    choice.cost += problem.nesting(child.labels[l].id, label, above);
                Choice& best = by_group[problem.tables.groups[child.labels[l].id]];
                if (choice.cost < best.cost) best = choice;
            }
            next.fill(UNREACHABLE);
            for (int mask = 0; mask < MASKS; mask++)
                for (int group = 0; group <= GROUPS && costs[mask] < UNREACHABLE; group++) {
                    const int bit = (1 << group) >> 1;
                    const float cost = costs[mask] + by_group[group].cost + (mask & bit ? HARD : 0);
                    if (cost >= next[mask | bit]) continue;
                    next[mask | bit] = cost;
                    if (sets_states) steps[c][mask | bit] = {mask, by_group[group].state};
                }
            costs = next;
        }
        int mask = std::min_element(costs.begin(), costs.end()) - costs.begin();
        const float least = costs[mask];
        for (int c = int(steps.size()) - 1; c >= 0; mask = steps[c--][mask].before)
            nodes[node.children[c]].state = steps[c][mask].state;
        return least;
    }

    void choose(const Node& node, Labelling& chosen) {
        const int option = node.state / node.labels.size();
        const Label label = node.labels[node.state % node.labels.size()];
        chosen.options[node.word] = option;
        if (label.id != NO_LABEL) chosen.labels[node.word] = label;
        join_children(node, option, label.id, true);
    }
};

inline Labelling label_tree(Problem& problem, const Heads& heads) {
    Labelling chosen{std::vector<int>(problem.n), Labels(problem.n), Core(problem.n)};
    for (int word = 0; word < problem.n; word++)
        if (heads[word] != FREE) chosen.labels[word] = problem.first_label(word, heads[word]);
    float limit = UNREACHABLE;
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        chosen.cost = 0;
        each_cost(problem, heads, chosen, [&](float cost, int word, int other) {
            chosen.cost += cost;
            // The core has paid for the tag of a word that heads it, but not for that word's arc.
            const bool is_paid = other == FREE && chosen.options[word] &&
                                 cost <= problem.words[word].options[chosen.options[word]].cost;
            for (const int arc : {word, other})
                if (arc != FREE && !is_paid && !chosen.core[arc])
                    has_grown = chosen.core[arc] = true;
        });
        limit = std::min(limit, chosen.cost);
        if (has_grown) ForestSolver(problem).solve(heads, chosen.core, limit, &chosen);
    }
    return chosen;
}

}  // namespace reconciling
