// The cheapest analysis of a sentence, by branch and bound over its trees.
//
// A tree's labelling names the arcs that are in conflict. A better analysis must lack one of them,
// so each is banned in turn while those before it are required (Lawler 1972), and Chu-Liu-Edmonds
// gives the best tree that is left. The search is exact if it ends within its budget of trees.
#pragma once
#include <queue>

#include "../graph/spanning.hpp"
#include "punctuation.hpp"

namespace reconciling {

struct Analysis {
    Heads heads;
    Labelling labelling;
    float arc_cost;

    float cost() const { return arc_cost + labelling.cost; }
};

class Search {
public:
    explicit Search(Problem& problem) : problem(problem), is_mark(problem.n) { find_marks(); }

    // `broken` marks the words of the hard constraints and bindings that could not be kept.
    Analysis run(int budget, char* broken) {
        Analysis best = analyse(first_tree());
        if (best.labelling.cost > 0) improve(best, budget);
        if (best.labelling.cost >= HARD)
            each_cost(problem, best.heads, best.labelling, [&](float cost, int word, int other) {
                if (cost >= HARD) broken[word] = broken[other == FREE ? word : other] = true;
            });
        Punctuator(problem, best.heads, is_mark).attach_all();
        for (int word = 0; word < problem.n; word++)
            if (is_mark[word]) best.labelling.labels[word].id = problem.tables.punct;
        return best;
    }

private:
    static constexpr float SLACK = 1e-4f;

    struct Branch {
        Analysis analysis;
        std::vector<Constraint> constraints;
        float floor;  // nothing in the branch costs less

        // The cheapest analysis goes first, so that a spent budget leaves a good one.
        bool operator<(const Branch& other) const {
            return analysis.cost() > other.analysis.cost();
        }
    };

    Problem& problem;
    std::vector<char> is_mark;         // punctuation that is attached after the search
    std::vector<int> members, places;  // the other words, and each one's place among them
    std::vector<float> scores;
    SpanningTree solver;

    void find_marks() {
        for (int word = 0; word < problem.n; word++) {
            const Word& own = problem.words[word];
            const int label = own.options[0].label;
            is_mark[word] = own.options[0].upos == problem.tables.punct_upos &&
                            own.bound_head == FREE &&
                            (label == FREE || label == problem.tables.punct);
        }
        for (int word = 0; word < problem.n; word++)
            if (problem.words[word].bound_head >= 0)
                is_mark[problem.words[word].bound_head] = false;
        if (std::count(is_mark.begin(), is_mark.end(), true) == problem.n)
            for (int word = 0; word < problem.n; word++)
                is_mark[word] = problem.words[word].head != ROOT;
        places.resize(problem.n);
        for (int word = 0; word < problem.n; word++)
            if (!is_mark[word]) places[word] = members.size(), members.push_back(word);
    }

    Heads first_tree() {
        Heads heads(problem.n, FREE);
        for (const int word : members) {
            const int head = heads[word] = problem.words[word].head;
            if (problem.arc(word, head) > 0 || (head != ROOT && is_mark[head]))
                return best_tree({});
        }
        const bool has_root = std::count(heads.begin(), heads.end(), ROOT);
        return has_root ? heads : best_tree({});
    }

    // Empty if no tree meets the constraints.
    Heads best_tree(const std::vector<Constraint>& constraints) {
        const size_t m = members.size();
        if (scores.empty())
            for (const int word : members)
                for (const int head : members)
                    scores.push_back(-problem.arc(word, head == word ? ROOT : head));
        std::vector<float> allowed = scores;
        for (const auto& [head, word, is_required] : constraints)
            for (size_t cell = 0; cell < m; cell++)
                if ((int(cell) == places[head == ROOT ? word : head]) != is_required)
                    allowed[places[word] * m + cell] = -SCORE_LIMIT;
        solver.solve_heads({allowed.data(), int(m)});
        Heads heads(problem.n, FREE);
        for (size_t at = 0; at < m; at++) {
            const int head = solver.heads[at];
            if (allowed[at * m + (head < 0 ? at : head)] <= -SCORE_LIMIT) return {};
            heads[members[at]] = head < 0 ? ROOT : members[head];
        }
        return heads;
    }

    float arc_cost(const Heads& heads) const {
        float cost = 0;
        for (const int word : members) cost += problem.arc(word, heads[word]);
        return cost;
    }

    Analysis analyse(const Heads& heads) {
        return {heads, label_tree(problem, heads), arc_cost(heads)};
    }

    // The arcs in conflict that a branch does not require yet, with the cost of their cheapest
    // rival.
    std::vector<std::pair<float, int>> open_arcs(const Analysis& analysis,
                                                 const Core& required) const {
        std::vector<std::pair<float, int>> open;
        for (const int word : members) {
            if (!analysis.labelling.core[word] || required[word]) continue;
            float rival = UNREACHABLE;
            for (const int other : members)
                if (const int head = other == word ? ROOT : other; head != analysis.heads[word])
                    rival = std::min(rival, problem.arc(word, head));
            open.emplace_back(rival, word);
        }
        std::sort(open.begin(), open.end());
        return open;
    }

    void improve(Analysis& best, int budget) {
        std::priority_queue<Branch> branches;
        branches.push({best, {}, 0});
        while (!branches.empty() && budget > 0) {
            auto [analysis, constraints, floor] = branches.top();
            branches.pop();
            if (floor + SLACK >= best.cost()) continue;
            Core required(problem.n);
            for (const Constraint& constraint : constraints)
                required[constraint.word] |= constraint.is_required;
            for (const auto& [rival, word] : open_arcs(analysis, required)) {
                const float least_arcs = std::max(rival, analysis.arc_cost);
                if (least_arcs + SLACK >= best.cost()) break;
                const float sure =
                    ForestSolver(problem).solve(analysis.heads, required, analysis.labelling.cost);
                if (least_arcs + sure + SLACK >= best.cost() || budget-- <= 0) break;
                constraints.push_back({analysis.heads[word], word, false});
                const Heads heads = best_tree(constraints);
                if (!heads.empty() && arc_cost(heads) + sure + SLACK < best.cost()) {
                    const Analysis other = analyse(heads);
                    if (other.cost() + SLACK < best.cost()) best = other;
                    branches.push({other, constraints, other.arc_cost + sure});
                }
                constraints.back().is_required = required[word] = true;
            }
        }
    }
};

}  // namespace reconciling
