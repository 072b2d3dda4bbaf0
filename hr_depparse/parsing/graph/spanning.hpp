// The best non-projective tree (Chu-Liu-Edmonds, in Tarjan's O(n^2) form for dense graphs),
// and the k best (Camerini, Fratta and Maffioli 1980) in O(k n^2).
#pragma once

#include <numeric>
#include <queue>

#include "arcs.hpp"

struct Constraint {
    int head, word;
    bool is_required;  // else banned
};

// The second-best tree lacks the arc into `word`, and scores `loss` less than the best.
struct Rival {
    int word = -1;
    double loss = -IMPOSSIBLE;
};

// Groups 0 to n - 1 are the words, and later ones are contracted cycles. Source n is the root.
class SpanningTree {
public:
    Heads heads;

    // The constraints must allow some tree.
    void solve(const Arcs& arcs, const std::vector<Constraint>& constraints = {}) {
        load(arcs, constraints);
        for (int word = 0; word < n; word++) grow_path(outermost[word]);
        expand();
    }

    // The same heads, at once if each word's best makes a tree. `rival` cannot follow it.
    void solve_heads(const Arcs& arcs) {
        if (!take_best_heads(arcs)) solve(arcs);
    }

    Rival rival() const {
        const Dominance dominates(heads.data(), n);
        Rival best;
        for (int g = 0; g < int(groups.size()); g++) {
            const Group& group = groups[g];
            if (group.is_overridden) continue;
            const Entry* entries = row(g);
            const int word = entries[group.source].word;
            double other = entries[group.source].runner_up;
            for (int source = 0; source <= n; source++)
                if (source != group.source && (source == n || !dominates(word, source)))
                    other = std::max(other, entries[source].score);
            const double loss = entries[group.source].score - other;
            if (loss < best.loss && loss < root_cost / 2) best = {word, loss};
        }
        return best;
    }

private:
    enum State { NEW, ON_PATH, ROOTED };

    struct Group {
        int source = -1, parent = -1;
        State state = NEW;
        bool is_overridden = false;  // the arc into a group around it enters here
    };

    // The two best arcs from one source into one group, and the word where the best one ends.
    struct Entry {
        double score = IMPOSSIBLE, runner_up = IMPOSSIBLE;
        int word = -1;
    };

    int n = 0;
    double root_cost = 0;
    std::vector<Entry> table;
    std::vector<Group> groups;
    std::vector<int> outermost, path;

    Entry* row(int group) { return &table[size_t(group) * (n + 1)]; }
    const Entry* row(int group) const { return &table[size_t(group) * (n + 1)]; }

    // False if they make no tree, or if a word has two best heads.
    bool take_best_heads(const Arcs& arcs) {
        heads.resize(arcs.n);
        int roots = 0;
        for (int word = 0; word < arcs.n; word++) {
            const float* scores = arcs.scores + size_t(word) * arcs.n;
            const int best = std::max_element(scores, scores + arcs.n) - scores;
            const float top = scores[best];
            int lower = 0;
            for (int head = 0; head < arcs.n; head++) lower += scores[head] < top;
            if (lower != arcs.n - 1 || !(-SCORE_LIMIT < top && top < SCORE_LIMIT)) return false;
            heads[word] = best == word ? -1 : best;
            roots += best == word;
        }
        path.assign(arcs.n, -1);  // the word from which each was first reached
        for (int word = 0; word < arcs.n; word++) {
            int at = word;
            for (; at >= 0 && path[at] < 0; at = heads[at]) path[at] = word;
            if (at >= 0 && path[at] == word) return false;
        }
        return roots == 1;
    }

    void load(const Arcs& arcs, const std::vector<Constraint>& constraints) {
        n = arcs.n;
        // More than twice what any two trees differ by, so that a second root never pays.
        root_cost = 8 * SCORE_LIMIT * n;
        table.resize(std::max(table.size(), size_t(2 * n) * (n + 1)));
        groups.assign(n, Group());
        outermost.resize(n);
        std::iota(outermost.begin(), outermost.end(), 0);
        for (int word = 0; word < n; word++) {
            Entry* entries = row(word);
            for (int head = 0; head < n; head++)
                entries[head] = {arcs(head, word), IMPOSSIBLE, word};
            entries[n] = {arcs(-1, word) - root_cost, IMPOSSIBLE, word};
            entries[word] = Entry();
        }
        for (const auto& [head, word, is_required] : constraints)
            for (int source = 0; source <= n; source++)
                if ((source == (head < 0 ? n : head)) != is_required) row(word)[source] = Entry();
    }

    // Follow the best incoming arcs, contracting cycles, until they lead to the root.
    void grow_path(int group) {
        path.clear();
        while (groups[group].state == NEW) {
            const Entry* entries = row(group);
            int source = n;
            for (int head = 0; head < n; head++)
                if (entries[head].score > entries[source].score) source = head;
            groups[group].source = source;
            groups[group].state = ON_PATH;
            path.push_back(group);
            if (source == n) break;
            group = outermost[source];
            if (groups[group].state == ON_PATH) group = contract(group);
        }
        for (int member : path) groups[member].state = ROOTED;
    }

    // Merge the end of the path, from `first` on, into a new group.
    int contract(int first) {
        const int cycle = groups.size();
        groups.emplace_back();
        Entry* merged = row(cycle);
        std::fill_n(merged, n + 1, Entry());
        for (int member = -1; member != first; path.pop_back()) {
            member = path.back();
            groups[member].parent = cycle;
            const Entry* entries = row(member);
            const double broken = entries[groups[member].source].score;
            for (int source = 0; source <= n; source++) {
                const auto [score, runner_up, word] = entries[source];
                Entry& best = merged[source];
                if (score - broken > best.score)
                    best = {score - broken, std::max(best.score, runner_up - broken), word};
                else
                    best.runner_up = std::max(best.runner_up, score - broken);
            }
        }
        for (int word = 0; word < n; word++)
            if (groups[outermost[word]].parent == cycle) {
                outermost[word] = cycle;
                merged[word] = Entry();
            }
        return cycle;
    }

    void expand() {
        heads.resize(n);
        for (int g = groups.size() - 1; g >= 0; g--) {
            if (groups[g].is_overridden) continue;
            const int source = groups[g].source, word = row(g)[source].word;
            heads[word] = source == n ? -1 : source;
            for (int inner = word; inner != g; inner = groups[inner].parent)
                groups[inner].is_overridden = true;
        }
    }
};

// Up to k trees, best first.
inline std::vector<Heads> k_best_trees(const Arcs& arcs, size_t k) {
    // A part of the search space, whose best tree is already in the list.
    struct Part {
        double next_score;
        size_t tree;
        int word;
        std::vector<Constraint> constraints;
        bool operator<(const Part& other) const { return next_score < other.next_score; }
    };
    std::vector<Heads> trees;
    std::priority_queue<Part> parts;
    SpanningTree solver;

    auto queue_solved = [&](size_t tree, const std::vector<Constraint>& constraints) {
        const Heads& heads = trees[tree];
        // In a tie the solver may find another tree than before, which is then the rival.
        const int differs =
            std::mismatch(heads.begin(), heads.end(), solver.heads.begin()).first - heads.begin();
        const Rival rival = differs < arcs.n ? Rival{differs, 0} : solver.rival();
        if (rival.word >= 0)
            parts.push({arcs.total(heads.data()) - rival.loss, tree, rival.word, constraints});
    };
    auto add_best = [&](const std::vector<Constraint>& constraints) {
        solver.solve(arcs, constraints);
        trees.push_back(solver.heads);
        queue_solved(trees.size() - 1, constraints);
    };

    add_best({});
    while (trees.size() < k && !parts.empty()) {
        Part part = parts.top();
        parts.pop();
        part.constraints.push_back({trees[part.tree][part.word], part.word, false});
        add_best(part.constraints);
        part.constraints.back().is_required = true;
        solver.solve(arcs, part.constraints);
        queue_solved(part.tree, part.constraints);
    }
    return trees;
}
