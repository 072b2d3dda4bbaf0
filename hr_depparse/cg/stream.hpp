// What all stream formats share: cohorts gather into windows, which are run and written in turn.
#pragma once

#include "cutter.hpp"
#include "runner.hpp"

namespace cg {

// A window waits in memory until it ends, with the text between its cohorts.
constexpr size_t MAX_WINDOW_BYTES = 64 << 20, MAX_WINDOW_READINGS = 500'000;
// A reading is copied for each of its mapping tags.
constexpr size_t MAX_MAPPINGS = 5000;  // of a cohort
constexpr size_t MAX_LEVELS = 1000;    // of a reading
constexpr size_t NEARBY_WINDOWS = 2;   // on each side of the running one, as in CG-3

struct StreamOptions {
    bool trace = false;
    size_t soft_limit = SOFT_LIMIT, hard_limit = HARD_LIMIT;
    // Of the Apertium format.
    bool surface_case = false, forms = true, generation = false, first_only = false;
};

class Stream {
   public:
    Stream(Program program, PatternCallback patterns, StreamOptions options, bool looks_back = true)
        : runner_(std::move(program), patterns),
          program_(runner_.program),
          vocabulary_(runner_.vocabulary),
          discourse_(runner_.discourse),
          options_(options),
          cutter_(options.soft_limit, options.hard_limit, looks_back),
          looks_around_(program_.spans_windows || program_.has_dependencies ||
                        program_.has_relations) {
        runner_.actor.editor.tracing = options.trace;
    }

    virtual ~Stream() = default;
    virtual void feed(const std::string& text) = 0;
    virtual void finish() = 0;

    std::string output;
    size_t cohort_count = 0;

   protected:
    virtual void write_window(Window& window) = 0;

    // The cohort before must be complete by now. The new one becomes `last_`.
    Cohort& start_cohort(Text form) {
        if (last_) cut_after_last();
        if (!open_) open_window();
        // As in CG-3, the windows that DELIMIT makes are caught up with one for each cohort.
        if (looks_around_ && waiting_count() > NEARBY_WINDOWS + 1) run_window();
        while (!looks_around_ && waiting_count() > 1) run_window();
        if (vocabulary_.memory() > MAX_MEMORY && wrote_window_) discourse_.renew_vocabulary();
        wrote_window_ = false;
        ++cohort_count;
        loads_.push_back({line_number_});
        last_ = &discourse_.make_cohort(vocabulary_.symbol(form));
        discourse_.append(*open_, *last_);
        return *last_;
    }

    // Run and write all that is held, and forget the variables.
    void flush() {
        if (last_) discourse_.mark_end(*last_);
        last_ = nullptr;
        open_ = nullptr;
        release(cutter_.finish() + !loads_.empty());
        while (waiting_) run_window();
        while (!discourse_.windows.empty()) write_first_window();
        discourse_.variables.clear();
    }

    // Count towards the limits of the open window.
    void hold(size_t bytes, size_t readings = 0) {
        if (!last_) return;
        loads_.back().bytes += bytes;
        loads_.back().readings += readings;
        if ((held_readings_ += readings) > MAX_WINDOW_READINGS)
            refuse_window(std::to_string(MAX_WINDOW_READINGS) + " readings");
        if ((held_bytes_ += bytes) > MAX_WINDOW_BYTES)
            refuse_window(std::to_string(MAX_WINDOW_BYTES >> 20) + " MB");
    }

    [[noreturn]] static void refuse(size_t line_number, const std::string& cause) {
        throw std::invalid_argument("line " + std::to_string(line_number) +
                                    " of the input: " + cause);
    }

    // Refuse a cohort that its mapping tags would copy too often.
    void count_mappings(size_t& of_cohort, size_t bytes) {
        if ((of_cohort += mappings_.size()) > MAX_MAPPINGS)
            refuse(loads_.back().line_number,
                   "the cohort has more than " + std::to_string(MAX_MAPPINGS) + " mapping tags");
        if (!mappings_.empty()) hold((mappings_.size() - 1) * (bytes + sizeof(Reading)));
    }

    void check_levels(size_t levels) const {
        if (levels > MAX_LEVELS)
            refuse(loads_.back().line_number,
                   "a reading has more than " + std::to_string(MAX_LEVELS) + " sub-readings");
    }

    // Put a tag of the input into `tags_` or `mappings_`, unless it is a dependency.
    void take_tag(Text text) {
        if (program_.has_dependencies && take_dependency(text)) return;
        if (program_.has_relations && is_link_tag(text)) read_link(text);
        const Id tag = vocabulary_.symbol(text);
        (vocabulary_.is_mapping(tag) ? mappings_ : tags_).push_back(tag);
    }

    // Give a reading of the input its mapping tags.
    void map_reading(Cohort& cohort, size_t index, Ids& mappings) {
        const size_t count = cohort.readings.size();
        tags_ = vocabulary_.list(cohort.readings[index].tags).tags;
        split_mappings(vocabulary_, discourse_, cohort, index, tags_, mappings, true);
        auto reopen = [&](Reading& reading) {
            if (contains(program_.reopened_mappings, vocabulary_.summary(reading.tags).mapping))
                reading.mapped = false;
        };
        reopen(cohort.readings[index]);
        std::for_each(cohort.readings.begin() + count, cohort.readings.end(), reopen);
    }

    void complete(Cohort& cohort) {
        sort_by_number(cohort.readings);
        if (cohort.readings.empty()) discourse_.add_stand_in(cohort);
        discourse_.refresh(cohort);
        if (arc_.first == NONE) return;
        if (numbered_.count(arc_.first)) resolve_dependencies();  // a new tree starts
        numbered_[arc_.first] = {cohort.id, arc_.second};
        arc_.first = NONE;
    }

    // What follows SETVAR: or REMVAR:. It takes effect with the next window that starts.
    void assign(Text list, bool sets, bool printed) {
        while (!list.empty()) {
            Text value = take_field(list, ','), name = sets ? take_field(value, '=') : value;
            assignments_[std::string(name.empty() ? "*" : name)] = {
                std::string(value.empty() ? "*" : value), sets, printed};
            if (assignments_.size() + discourse_.variables.size() > MAX_VARIABLES)
                refuse(line_number_, "there are more than 10,000 variables");
        }
    }

    // The numbers of a cohort and of its parent, with an arrow between them.
    std::string dependency_of(const Cohort& cohort, Text arrow) const {
        const Cohort* parent = cohort.parent == NONE ? nullptr : discourse_.find(cohort.parent, cohort);
        auto number = [&](const Cohort& of) {
            std::string digits = std::to_string(of.position);
            if (!discourse_.dependencies_span) return digits;
            const size_t width = std::max(std::to_string(options_.hard_limit).size(), digits.size());
            return std::to_string(of.window->number) + std::string(width - digits.size(), '0') + digits;
        };
        return '#' + number(cohort).append(arrow) + number(parent ? *parent : cohort);
    }

    Runner runner_;
    const Program& program_;
    Vocabulary& vocabulary_;
    Discourse& discourse_;
    const StreamOptions options_;
    Cohort* last_ = nullptr;  // null before the first cohort, and after a flush
    size_t line_number_ = 1;
    Ids tags_, mappings_;

   private:
    struct Load {
        size_t line_number, bytes = 0, readings = 0;
    };

    struct InputRelation {
        Id cohort;
        std::string name;
        Id target;  // as the input numbers it
    };

    [[noreturn]] void refuse_window(const std::string& limit) const {
        refuse(loads_[0].line_number, "the window that starts here has more than " + limit +
                                          "; end it sooner with <STREAMCMD:FLUSH>");
    }

    void open_window() {
        open_ = &discourse_.open_window();
        open_->assignments = std::exchange(assignments_, {});
        if (!waiting_) waiting_ = open_;
    }

    void cut_after_last() {
        size_t size = cutter_.add(runner_.is_in(*last_, program_.delimiters),
                                  runner_.is_in(*last_, program_.soft_delimiters));
        for (; size; size = cutter_.ready()) {
            if (size < loads_.size()) {
                open_ = &discourse_.split(*open_, static_cast<int>(size));
            } else {
                discourse_.mark_end(*last_);
                open_ = nullptr;
            }
            release(size);
        }
    }

    void release(size_t cohorts) {
        for (; cohorts--; loads_.pop_front()) {
            held_bytes_ -= loads_.front().bytes;
            held_readings_ -= loads_.front().readings;
        }
    }

    // Counted no further than it matters.
    size_t waiting_count() const {
        size_t count = 0;
        for (const Window* window = waiting_; window && count <= NEARBY_WINDOWS + 1;
             window = window->next)
            ++count;
        return count;
    }

    // A grammar that needs no other windows has each one written as soon as it has run.
    void run_window() {
        size_t done = 0;
        for (const Window* window = waiting_; (window = window->previous);) ++done;
        for (; done > NEARBY_WINDOWS; --done) write_first_window();
        resolve_dependencies();
        resolve_relations();
        runner_.run(*waiting_);
        waiting_ = waiting_->next;
        if (!looks_around_) write_first_window();
    }

    void write_first_window() {
        write_window(discourse_.windows.front());
        discourse_.close_first_window();
        wrote_window_ = true;
    }

    static Id take_number(Text& text) {
        const size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
        if (!digits || digits > 9) return NONE;
        const Id number = std::stoi(std::string(text.substr(0, digits)));
        text.remove_prefix(digits);
        return number;
    }

    bool take_dependency(Text tag) {
        if (!starts_with(tag, "#")) return false;
        const Id self = take_number(tag = tag.substr(1));
        const size_t arrow = starts_with(tag, "->") ? 2 : starts_with(tag, "\xE2\x86\x92") ? 3 : 0;
        const bool is_negative = starts_with(tag = tag.substr(arrow), "-");  // for no head
        const Id parent = take_number(tag = tag.substr(is_negative));
        if (self < 1 || !arrow || parent == NONE) return false;
        arc_ = {self, is_negative ? self : parent};
        return discourse_.has_dependencies = true;
    }

    void read_link(Text tag) {
        const size_t colon = tag.rfind(':');
        Text digits = tag.substr(colon + 1);
        const Id number = take_number(digits);
        if (starts_with(tag, "ID:")) identified_[number] = last_->id;
        else relations_.push_back({last_->id, std::string(tag.substr(2, colon - 2)), number});
        last_->is_related = true;
    }

    // A head that cannot be found leaves a cohort with none.
    void resolve_dependencies() {
        for (const auto& [number, arc] : numbered_) {
            Cohort* cohort = discourse_.find(arc.first, *waiting_->cohorts[0]);
            auto head = numbered_.find(arc.second);
            if (cohort && arc.second != number && (!arc.second || head != numbered_.end()))
                cohort->parent = arc.second ? head->second.first : 0;
        }
        numbered_.clear();
    }

    // A relation waits for its target for as long as its own cohort is in memory.
    void resolve_relations() {
        const Cohort& near = *waiting_->cohorts[0];
        auto is_settled = [&](const InputRelation& relation) {
            Cohort* cohort = discourse_.find(relation.cohort, near);
            auto target = identified_.find(relation.target);
            if (cohort && target != identified_.end())
                runner_.actor.linker.relate(*cohort, relation.name, target->second);
            return !cohort || target != identified_.end();
        };
        relations_.erase(std::remove_if(relations_.begin(), relations_.end(), is_settled),
                         relations_.end());
        while (identified_.size() > MAX_WINDOW_READINGS) identified_.erase(identified_.begin());
    }

    WindowCutter cutter_;
    const bool looks_around_;
    Window *open_ = nullptr, *waiting_ = nullptr;  // the one being read; the first not yet run
    bool wrote_window_ = false;
    std::deque<Load> loads_;  // of each cohort of the open window
    size_t held_bytes_ = 0, held_readings_ = 0;
    std::map<std::string, Assignment> assignments_;
    std::pair<Id, Id> arc_{NONE, NONE};           // the input's numbers for `last_` and its head
    std::map<Id, std::pair<Id, Id>> numbered_;    // by such a number: the id, and the head's number
    std::map<Id, Id> identified_;                 // the id for each ID: of the input
    std::vector<InputRelation> relations_;
};

}  // namespace cg
