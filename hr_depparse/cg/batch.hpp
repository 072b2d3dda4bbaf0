// Runs a grammar on sentences whose cohorts are strings, and says what it changed.
#pragma once

#include "cutter.hpp"
#include "runner.hpp"
#include "word_parser.hpp"

namespace cg {

class Batch {
   public:
    struct Change {
        size_t word;
        size_t cohort_start, removals_start, end;  // in `output`
    };

    // A root is its own head.
    struct Attachment {
        size_t word, head;
        std::string rule;
    };

    // A tag that a rule gave to a reading that is left.
    struct AddedTag {
        size_t word;
        std::string code, tag, rule;
    };

    Batch(Program program, PatternCallback patterns, CodeCallbacks codes, std::string new_source)
        : runner_(std::move(program), patterns),
          vocabulary_(runner_.vocabulary),
          discourse_(runner_.discourse),
          codes_(codes),
          parser_(vocabulary_, codes),
          new_source_(std::move(new_source)) {
        runner_.actor.editor.only_appends = true;  // write_reading counts on the code's tags first
    }

    void clear(bool with_added_tags) {
        runner_.actor.editor.keeps_additions = with_added_tags;
        discourse_.reset();
        discourse_.variables.clear();
        queue_.clear();
        first_ids_.clear();
        written_ = 0;
        attachments.clear();
        added_tags.clear();
        words_.clear();
        changes.clear();
        output.clear();
    }

    // The texts must stay alive until the sentence has run.
    void add_word(const char* form, size_t form_size, const char* cohort, size_t cohort_size) {
        words_.push_back({{form, form_size}, {cohort, cohort_size}});
    }

    void set_head(size_t word, size_t head) { words_.at(word).head = head; }

    // A sentence is one window, unless it is so long that CG-3 would cut it.
    void add_sentence(size_t start, size_t end) {
        if (end - start >= SOFT_LIMIT) {
            WindowCutter cutter;
            Cohort cohort;
            for (size_t word = start; word + 1 < end; ++word) {
                cohort.reset(NONE);
                parse(word, cohort);
                bool soft = runner_.is_in(cohort, runner_.program.soft_delimiters);
                for (size_t size = cutter.add(false, soft); size; size = cutter.ready()) {
                    queue_.emplace_back(start, start + size);
                    start += size;
                }
            }
        }
        if (start < end) queue_.emplace_back(start, end);
    }

    // Contexts that span windows see two on each side, as in CG-3.
    void run() {
        const size_t nearby = runner_.program.spans_windows ? 2 : 0;
        size_t opened = 0;
        Window* window = nullptr;
        for (size_t i = 0; i < queue_.size(); ++i) {
            for (; opened < std::min(i + nearby + 1, queue_.size()); ++opened) open_window(opened);
            window = window ? window->next : &discourse_.windows.front();
            for (Window* rest = window;; window = rest) {
                runner_.run(*rest);
                rest = window->next;
                if (!rest || (*rest)[1].id >= first_ids_[i + 1]) break;  // or DELIMIT made it
            }
            for (; written_ + nearby <= i; ++written_) write_window();
            if (!nearby) window = nullptr;
        }
        for (; written_ < queue_.size(); ++written_) write_window();
    }

    std::vector<Change> changes;
    std::vector<Attachment> attachments;
    std::vector<AddedTag> added_tags;
    TextBuffer output;

   private:
    struct Input {
        Text form, cohort;
        size_t head = SIZE_MAX;
    };

    // The line that a reading came from.
    struct Origin {
        Text line;
        uint32_t lemma_size, code_size;
        uint32_t head_size;  // of lemma, code and source with their tabs, if the line has all three
        uint32_t code_tags;
        Id removed_by;

        Text lemma() const { return {line.data(), lemma_size}; }
        Text code() const { return code_size ? line.substr(lemma_size + 1, code_size) : Text(); }
        Text source() const {
            return head_size ? line.substr(0, head_size).substr(lemma_size + code_size + 2) : Text();
        }
    };

    void open_window(size_t number) {
        if (parser_.memory_of_words() > MAX_MEMORY) parser_.forget_words();
        if (vocabulary_.memory() + parser_.memory_of_tails() + contracted_keys_.memory() > MAX_MEMORY) {
            discourse_.renew_vocabulary();
            parser_.forget_all();
            contracted_keys_ = {};
            contracted_.clear();
        }
        if (discourse_.windows.empty()) origins_.clear();
        const auto [start, end] = queue_[number];
        Window& window = discourse_.open_window();
        for (size_t word = start; word < end; ++word) {
            Cohort& cohort = discourse_.make_cohort(NONE);
            discourse_.append(window, cohort);
            parse(word, cohort);
            if (size_t head = words_[word].head; head >= start && head < end)
                cohort.parent = head == word ? 0 : window[1].id + static_cast<Id>(head - start);
        }
        discourse_.mark_end(*window.cohorts.back());
        first_ids_.resize(queue_.size() + 1, INT32_MAX);
        first_ids_[number] = window[1].id;
    }

    // An arc out of the window is not passed on, as a tree has none.
    void write_window() {
        const auto [start, end] = queue_[written_];
        const Id first = first_ids_[written_], count = static_cast<Id>(end - start);
        for (size_t word = start; word < end; discourse_.close_first_window()) {
            const Window& window = discourse_.windows.front();
            for (int position = 1; position < window.size(); ++position, ++word) {
                Cohort& cohort = window[position];
                if (cohort.changed) write(word, cohort);
                const Id head = cohort.parent ? cohort.parent - first : cohort.id - first;
                if (cohort.attached_by != NONE && head >= 0 && head < count)
                    attachments.push_back(
                        {word, start + head, runner_.program.rules[cohort.attached_by].label});
            }
        }
    }

    void parse(size_t word, Cohort& cohort) {
        const WordParser::Parsed parsed = parser_.parse(words_[word].form, words_[word].cohort);
        cohort.form = parsed.form;
        const char* text = words_[word].cohort.data();
        bool has_copies = false;
        for (size_t i = parsed.first_line; i < parsed.end_line; ++i) {
            const WordParser::Line& line = parser_.line(i);
            const WordParser::Tail& tail = parser_.tail(line);
            Reading reading;
            reading.lemma = line.lemma;
            reading.tags = tail.tags;
            reading.profile = line.profile;
            reading.number = cohort.next_number();
            reading.origin = static_cast<Id>(origins_.size());
            cohort.readings.push_back(reading);
            const uint32_t head_size = tail.head_size ? line.lemma_size + 1 + tail.head_size : 0;
            origins_.push_back(
                {{text, line.size}, line.lemma_size, tail.code_size, head_size, tail.code_tags, NONE});
            text += line.size + 1;
            if (tail.mappings == NONE) continue;
            // Left open to MAP and ADD, or a second grammar could add to nothing.
            Ids tags = vocabulary_.list(tail.tags).tags;
            Ids mappings = vocabulary_.list(tail.mappings).tags;
            split_mappings(vocabulary_, discourse_, cohort, cohort.readings.size() - 1, tags,
                           mappings, false);
            has_copies = true;
        }
        if (has_copies) sort_by_number(cohort.readings);
        if (cohort.readings.empty()) discourse_.add_stand_in(cohort);
        discourse_.refresh(cohort);
    }

    void write(size_t word, Cohort& cohort) {
        cohort.removed.insert(cohort.removed.end(), cohort.delayed.begin(), cohort.delayed.end());
        Change change{word, output.size(), 0, 0};
        sort_by_number(cohort.readings);
        if (runner_.actor.editor.keeps_additions)
            for (const Reading& reading : cohort.readings) list_added_tags(word, cohort, reading);
        merger_.merge(vocabulary_, cohort.readings,
                      [](const Reading&) { return Merger::Traits(); });
        for (const Merger::Group& group : merger_) {
            const Reading& reading = cohort.readings[group.first];
            bool stands_in = reading.origin == NONE && reading.rewritten_by == NONE;
            if (group.superseded || stands_in) continue;
            if (output.size() > change.cohort_start) output << '\n';
            write_reading(cohort, reading);
            for (Id tag : group.mappings) output << '\t' << vocabulary_.text(tag);
        }
        if (output.size() == change.cohort_start && !cohort.removed.empty())
            fail(cohort.removed.back().removed_by, cohort, "no reading");
        if (is_same(output.text().substr(change.cohort_start), words_[word].cohort))
            return output.cut_to(change.cohort_start);
        change.removals_start = output.size();
        write_removals(cohort);
        change.end = output.size();
        changes.push_back(change);
    }

    // The newest first.
    void list_added_tags(size_t word, const Cohort& cohort, const Reading& reading) {
        if (reading.origin == NONE && reading.rewritten_by == NONE) return;
        Ids unlisted = vocabulary_.list(reading.tags).tags;
        for (Id id = reading.additions; id != NONE; id = cohort.steps[id].previous) {
            const Step& addition = cohort.steps[id];
            if (!contains(unlisted, addition.tag)) continue;
            std::replace(unlisted.begin(), unlisted.end(), addition.tag, NONE);
            Text fields = reading.rewritten_by == NONE ? origins_[reading.origin].code()
                                                       : contract(cohort, reading);
            added_tags.push_back({word, std::string(take_field(fields, '\t')),
                                  std::string(vocabulary_.text(addition.tag)),
                                  runner_.program.rules[addition.rule].label});
        }
    }

    void write_reading(const Cohort& cohort, const Reading& reading) {
        if (reading.rewritten_by == NONE) {
            const Origin& origin = origins_[reading.origin];
            if (origin.head_size) output << Text(origin.line.data(), origin.head_size);
            else output << origin.lemma() << '\t' << origin.code() << '\t';
            const ListSummary list = vocabulary_.summary(reading.tags);
            if (list.size == origin.code_tags + 1 && list.ends_with_mapping) return;
            return write_tags(reading, origin.code_tags, output);
        }
        if (reading.lemma == NONE) fail(reading.rewritten_by, cohort, "a reading with no lemma");
        Text lemma = vocabulary_.text(reading.lemma);
        output << lemma.substr(1, lemma.size() - 2) << '\t';
        Text fields = contract(cohort, reading);
        output << take_field(fields, '\t') << '\t';
        output << (reading.origin == NONE ? Text(new_source_) : origins_[reading.origin].source());
        if (!fields.empty()) output << '\t' << fields;
    }

    // Each visible tag from `first` on, with a tab before it. A section that runs again adds its
    // tags again, and they are written once.
    void write_tags(const Reading& reading, size_t first, TextBuffer& out) const {
        const Ids& tags = vocabulary_.list(reading.tags).tags;
        for (auto tag = tags.begin() + std::min(first, tags.size()); tag != tags.end(); ++tag)
            if (*tag != reading.lemma && *tag != vocabulary_.end && !vocabulary_.is_mapping(*tag) &&
                !(runner_.program.has_relations && is_link_tag(vocabulary_.text(*tag))) &&
                std::find(tags.begin(), tag, *tag) == tag)
                out << '\t' << vocabulary_.text(*tag);
    }

    Text contract(const Cohort& cohort, const Reading& reading) {
        buffer_.clear();
        write_tags(reading, 0, buffer_);
        std::string tags(buffer_.text().substr(buffer_.size() > 0));
        size_t id = contracted_keys_.add(tags);
        if (id == contracted_.size()) contracted_.emplace_back();
        if (contracted_[id].empty() && codes_.contract(codes_.codes, tags, contracted_[id]) < 0)
            throw CallbackError();
        if (contracted_[id].empty()) {
            std::replace(tags.begin(), tags.end(), '\t', ' ');
            fail(reading.rewritten_by, cohort,
                 "the tags (" + tags + "), which make no valid morphological tag");
        }
        return contracted_[id];
    }

    // A line of lemma, code and rule for each reading of the input that has no copy left.
    void write_removals(const Cohort& cohort) {
        if (cohort.removed.empty()) return;
        auto mark = [&](const Reading& reading) {
            if (reading.origin != NONE) origins_[reading.origin].removed_by = reading.removed_by;
        };
        std::for_each(cohort.removed.begin(), cohort.removed.end(), mark);
        std::for_each(cohort.readings.begin(), cohort.readings.end(), mark);
        for (const Reading& reading : cohort.removed) {
            if (reading.origin == NONE) continue;
            Origin& origin = origins_[reading.origin];
            if (origin.removed_by != reading.removed_by) continue;
            output << origin.lemma() << '\t' << origin.code() << '\t'
                   << runner_.program.rules[origin.removed_by].label << '\n';
            origin.removed_by = NONE;
        }
    }

    [[noreturn]] void fail(Id rule, const Cohort& cohort, const std::string& result) const {
        throw RuleError("the rule " + runner_.program.rules[rule].description + " leaves " +
                        std::string(vocabulary_.text(cohort.form)) + " with " + result);
    }

    Runner runner_;
    Vocabulary& vocabulary_;
    Discourse& discourse_;
    CodeCallbacks codes_;
    WordParser parser_;
    const std::string new_source_;
    Merger merger_;
    std::vector<Input> words_;
    std::vector<std::pair<size_t, size_t>> queue_;  // the first word and the end of each window
    Ids first_ids_;                                 // of their cohorts
    size_t written_ = 0;                            // windows
    std::vector<Origin> origins_;
    Interner contracted_keys_;
    std::vector<std::string> contracted_;
    TextBuffer buffer_;
};

}  // namespace cg
