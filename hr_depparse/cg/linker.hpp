// Sets and removes dependencies and relations.
#pragma once

#include "kin.hpp"

namespace cg {

class Linker {
   public:
    Linker(const Program& program, Vocabulary& vocabulary, Discourse& discourse)
        : program_(program), vocabulary_(vocabulary), discourse_(discourse), kin_(discourse) {}

    // Returns false if that would close a loop.
    bool attach(Cohort& parent, Cohort& child, bool allows_loop) {
        if (!allows_loop && would_loop(parent, child)) return false;
        child.parent = parent.id;
        discourse_.dependencies_span |= parent.window != child.window;
        return true;
    }

    // Each returns whether the cohort's relations changed.
    bool relate(Cohort& from, const std::string& name, Id to) {
        const Relation relation{program_.rank(name), name, to};
        auto place = std::lower_bound(from.relations.begin(), from.relations.end(), relation);
        if (place != from.relations.end() && !(relation < *place)) return false;
        from.relations.insert(place, relation);
        from.had_relations = true;
        discourse_.made_bytes += sizeof(Relation) + name.size();
        return true;
    }

    bool change(Action action, Cohort& from, const std::string& name, Cohort& to) {
        const Id id = to.id ? to.id : to.window->start_id;
        if (action == Action::REMRELATION || action == Action::REMRELATIONS) {
            discourse_.take_from_each(from, tag_for(name, id));
            return unrelate(from, name, [&](Id target) { return target == id; });
        }
        for (Cohort* cohort : {&from, &to}) {
            cohort->is_related = true;
            for (Reading& reading : cohort->readings) reading.hidden = false;
        }
        bool changed = false;
        if (action == Action::SETRELATION || action == Action::SETRELATIONS)
            changed = unrelate(from, name, [&](Id target) {
                if (target != id) discourse_.take_from_each(from, tag_for(name, target));
                return target != id;
            });
        if (!relate(from, name, id)) return changed;
        discourse_.add_to_each(from, tag_for(name, id));
        return true;
    }

   private:
    // Sets can see a relation as a tag, which is not printed.
    Id tag_for(const std::string& name, Id target) {
        return vocabulary_.symbol("R:" + name + ':' + std::to_string(target));
    }

    template <class IsDoomed>
    static bool unrelate(Cohort& from, const std::string& name, IsDoomed is_doomed) {
        std::vector<Relation>& relations = from.relations;
        const size_t before = relations.size();
        auto goes = [&](const Relation& old) { return old.name == name && is_doomed(old.target); };
        relations.erase(std::remove_if(relations.begin(), relations.end(), goes), relations.end());
        return relations.size() < before;
    }

    bool would_loop(const Cohort& parent, const Cohort& child) const {
        if (parent.id == child.id) return true;
        if (child.parent == parent.id) return false;
        // CG-3 sees no loop through >>> after the first window, where its number is no longer 0.
        const Id id = child.id ? child.id : child.window->start_id;
        if (parent.parent == id) return true;
        for (const Cohort* above : kin_.ancestors(parent, [](const Cohort& c) { return c.id; }))
            if (above->parent == id) return true;
        return false;
    }

    const Program& program_;
    Vocabulary& vocabulary_;
    Discourse& discourse_;
    Kin kin_;
};

// Whether a tag is ID:number or R:name:number. Sets see them, but they are printed anew.
inline bool is_link_tag(Text tag) {
    const size_t colon = tag.rfind(':');
    const bool is_id = starts_with(tag, "ID:") && colon == 2 && tag != "ID:0";
    return (is_id || (starts_with(tag, "R:") && colon > 2)) && colon + 1 < tag.size() &&
           tag.size() - colon < 11 && tag.find_first_not_of("0123456789", colon + 1) == Text::npos;
}

}  // namespace cg
