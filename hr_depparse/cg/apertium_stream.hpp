// The Apertium stream, as cg-proc reads and writes it: ^form/lemma<tag>+lemma<tag>/lemma<tag>$
#pragma once

#include "output_order.hpp"
#include "stream.hpp"

namespace cg {

class ApertiumStream : public Stream {
   public:
    ApertiumStream(Program program, PatternCallback patterns, StreamOptions options)
        : Stream(std::move(program), patterns, options, false), order_(program_, vocabulary_) {}

    // The text may end anywhere.
    void feed(const std::string& text) override {
        for (char letter : text) {
            if (letter) read(letter);
            else finish(), output += letter;
            line_number_ += letter == '\n';
        }
    }

    void finish() override {
        if (in_unit_) refuse(unit_line_, "the ^ here has no $ after it");
        keep_blank(std::exchange(blank_, {}));
        bound_start_ = Text::npos;
        escaped_ = false;
        brackets_ = 0;
        flush();
    }

   private:
    void read(char letter) {
        const bool literal = std::exchange(escaped_, !escaped_ && letter == '\\');
        if (blank_.size() + unit_.size() > MAX_WINDOW_BYTES)
            refuse(line_number_, "a word or the text before it is longer than 64 MB");
        if (in_unit_ && (literal || letter != '$')) {
            unit_ += letter;
        } else if (in_unit_) {
            read_unit();
        } else if (literal || brackets_ || (letter != '^' && letter != '$')) {
            if (!literal) track_brackets(letter);
            blank_ += letter;
        } else if (letter == '$') {
            refuse(line_number_, "a $ has no ^ before it; in text, write \\$");
        } else {
            in_unit_ = true;
            unit_line_ = line_number_;
        }
    }

    // [...] is formatting, and [[...]] is formatting that belongs to the word after it.
    void track_brackets(char letter) {
        if (letter == ']' && brackets_) --brackets_;
        if (letter != '[') return;
        if (brackets_ == 1 && blank_.back() == '[') {
            brackets_ = 2;
            if (bound_start_ == Text::npos) bound_start_ = blank_.size() - 1;
        }
        brackets_ = std::max(brackets_, 1);
    }

    void keep_blank(Text blank) {
        const Text set = "[<STREAMCMD:SETVAR:", unset = "[<STREAMCMD:REMVAR:";
        const size_t end = blank.find(">]");
        if (end != Text::npos && (starts_with(blank, set) || starts_with(blank, unset)))
            assign(blank.substr(set.size(), end - set.size()), starts_with(blank, set), false);
        (last_ ? last_->text : output) += blank;
        hold(blank.size());
    }

    // Take the text up to the first unescaped stop, without its backslashes.
    static std::string take_until(Text& text, Text stops) {
        std::string taken;
        size_t i = 0;
        for (; i < text.size() && stops.find(text[i]) == Text::npos; ++i)
            taken += text[i += text[i] == '\\' && i + 1 < text.size()];
        text.remove_prefix(i);
        return taken;
    }

    std::string take_bracketed(Text& text) const {
        text.remove_prefix(1);
        std::string tag = take_until(text, ">/");
        if (!starts_with(text, ">")) refuse(unit_line_, "the tag <" + tag + " has no > after it");
        text.remove_prefix(1);
        return tag;
    }

    void read_unit() {
        size_t bound = std::exchange(bound_start_, Text::npos);
        if (bound != Text::npos && blank_.compare(bound, 5, "[[/]]") == 0)
            bound = blank_.find("[[", bound + 5);
        if (bound == Text::npos || !ends_with(blank_, "]]")) bound = blank_.size();
        keep_blank(Text(blank_).substr(0, bound));
        Text rest = unit_;
        Cohort& cohort = start_cohort("\"<" + take_until(rest, "/<") + ">\"");
        cohort.blank = blank_.substr(bound);
        hold(cohort.blank.size() + unit_.size());
        if (starts_with(rest, "<")) {
            Ids tags;
            for (; starts_with(rest, "<"); take_until(rest, "/<"))
                tags.push_back(vocabulary_.symbol(take_bracketed(rest)));
            discourse_.set_tags(cohort, cohort.static_tags, tags);
        }
        mapping_count_ = 0;
        while (!rest.empty()) read_reading(cohort, rest = rest.substr(1));
        complete(cohort);
        in_unit_ = false;
        unit_.clear();
        blank_.clear();
    }

    void read_reading(Cohort& cohort, Text& rest) {
        Readings parts;
        do {
            if (!parts.empty()) rest.remove_prefix(1 + starts_with(rest, "\\"));
            hold(0, 1);
            check_levels(parts.size());
            parts.push_back(read_part(cohort, rest));
        } while (!rest.empty() && rest[0] != '/');
        if (program_.sub_readings_from_left) std::reverse(parts.begin(), parts.end());
        for (size_t i = 0; i + 1 < parts.size(); ++i) {
            parts[i + 1].sub = static_cast<Id>(cohort.subs.size());
            cohort.subs.push_back(parts[i]);
        }
        cohort.readings.push_back(parts.back());
    }

    static bool at_plus(Text text) { return starts_with(text, "+") || starts_with(text, "\\+"); }

    // A lemma and its tags. Text after the tags, such as "# up", belongs to the lemma.
    Reading read_part(Cohort& cohort, Text& rest) {
        const size_t size = rest.size();
        std::string lemma;
        tags_.clear();
        mappings_.clear();
        for (bool has_tags = false; !rest.empty() && rest[0] != '/';) {
            if (rest[0] == '<') {
                if (std::string tag = take_bracketed(rest); !tag.empty()) take_tag(tag);
                has_tags = true;
                continue;
            }
            const size_t length = rest[0] == '\\' && rest.size() > 1 ? 2 : 1;
            const Text after = rest.substr(length);
            const bool is_last = after.empty() || after[0] == '/';
            if (at_plus(rest) && !is_last && (has_tags || (!lemma.empty() && !at_plus(after)))) break;
            lemma += rest[length - 1];
            rest = after;
        }
        count_mappings(mapping_count_, size - rest.size());
        Reading reading;
        reading.lemma = vocabulary_.symbol('"' + lemma + '"');
        reading.number = cohort.next_number();
        discourse_.set_tags(cohort, reading, tags_);
        if (mappings_.empty()) return reading;
        // As in cg-proc, the copies for further mapping tags have none of the other parts.
        const size_t index = cohort.readings.size();
        cohort.readings.push_back(reading);
        map_reading(cohort, index, mappings_);
        reading = cohort.readings[index];
        cohort.readings.erase(cohort.readings.begin() + index);
        return reading;
    }

    void write_window(Window& window) override {
        for (const Cohort* cohort : window.cohorts) {
            if (cohort->position) write_cohort(*cohort);
            for (const Cohort* dropped : cohort->dropped) output += dropped->text;
        }
    }

    void write_escaped(Text text, bool escapes_at) {
        for (size_t i = 0; i < text.size(); ++i) {
            if (Text("^$/\\[]{}<>").find(text[i]) != Text::npos ||
                (text[i] == '@' && (i ? text[i - 1] == '<' : escapes_at)))
                output += '\\';
            output += text[i];
        }
    }

    Text bare_form(const Cohort& cohort) const {
        const Text form = vocabulary_.text(cohort.form);
        return form.size() < 4 ? Text() : form.substr(2, form.size() - 4);
    }

    void write_cohort(const Cohort& cohort) {
        output += cohort.blank;
        if (!options_.generation) output += '^';
        if (options_.forms) write_escaped(bare_form(cohort), true);
        if (options_.forms && cohort.static_tags.tags != NONE)
            for (Id tag : vocabulary_.list(cohort.static_tags.tags).tags)
                ((output += '<') += vocabulary_.text(tag)) += '>';
        bool needs_slash = options_.forms;
        for (const Readings* readings : {&cohort.readings, &cohort.delayed, &cohort.removed}) {
            const bool removed = readings != &cohort.readings;
            if (readings->empty() || (removed && !options_.trace)) continue;
            for (const Merger::Group& group : order_.merge(cohort, *readings, true)) {
                if (std::exchange(needs_slash, true)) output += '/';
                if (removed) output += "\xC2\xAC";
                if (!(*readings)[group.first].hidden) write_reading(cohort, (*readings)[group.first]);
                if (options_.first_only && !removed) break;
            }
        }
        if (!options_.generation) output += '$';
        output += cohort.text;
    }

    void write_reading(const Cohort& cohort, const Reading& main) {
        std::vector<const Reading*> parts{&main};
        while (parts.back()->sub != NONE) parts.push_back(&cohort.subs[parts.back()->sub]);
        if (!program_.sub_readings_from_left) std::reverse(parts.begin(), parts.end());
        for (const Reading* part : parts) {
            if (part != parts[0]) output += '+';
            write_lemma(cohort, *part, part == parts[0]);
            if (options_.generation && !options_.trace) continue;
            write_tags(*part);
            if (discourse_.has_dependencies && part == parts[0])
                output += '<' + dependency_of(cohort, "\xE2\x86\x92") + '>';
            for (Id rule : cohort.history(*part)) output += '<' + program_.rules[rule].trace + '>';
        }
    }

    void write_lemma(const Cohort& cohort, const Reading& reading, bool is_first) {
        if (reading.lemma == NONE) return;
        const Text form = bare_form(cohort), quoted = vocabulary_.text(reading.lemma);
        std::string lemma(quoted.substr(1, std::max<size_t>(quoted.size(), 2) - 2));
        auto may_be_capital = [](char byte) { return byte & 0x80 || (byte >= 'A' && byte <= 'Z'); };
        if (options_.surface_case && std::any_of(form.begin(), form.end(), may_be_capital))
            lemma = program_.ask(SURFACE_CASE, {std::string(form), lemma, is_first ? "first" : ""})[0];
        // In generation, Apertium's mark of an untranslated word becomes that of an ungenerated one.
        if (options_.generation && starts_with(lemma, "@") && !starts_with(form, "@")) lemma[0] = '#';
        write_escaped(lemma, starts_with(form, "@"));
    }

    void write_tags(const Reading& reading) {
        for (Id tag : vocabulary_.list(reading.tags).tags) {
            const Symbol::Kind kind = vocabulary_.kind(tag);
            if (kind == Symbol::LEMMA || kind == Symbol::FORM || tag == vocabulary_.start ||
                tag == vocabulary_.end)
                continue;
            const Text text = vocabulary_.text(tag);
            if (starts_with(text, "+")) output += text;
            else if (options_.generation) ((output += "\\<") += text) += "\\>";
            else ((output += '<') += text) += '>';
        }
    }

    OutputOrder order_;
    std::string blank_, unit_;  // the text since the last $, and since the last ^
    bool in_unit_ = false, escaped_ = false;
    int brackets_ = 0;
    size_t bound_start_ = Text::npos;  // of the first [[ in `blank_`
    size_t unit_line_ = 0, mapping_count_ = 0;
};

}  // namespace cg
