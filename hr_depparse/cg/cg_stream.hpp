// The CG stream: a line for each cohort, and an indented one for each reading.
#pragma once

#include "lines.hpp"
#include "output_order.hpp"
#include "stream.hpp"

namespace cg {

class CgStream : public Stream {
   public:
    CgStream(Program program, PatternCallback patterns, StreamOptions options)
        : Stream(std::move(program), patterns, options), order_(program_, vocabulary_) {}

    // Take whole lines. Only the stream's last may lack its newline.
    void feed(const std::string& lines) override {
        for (Text rest = lines; !rest.empty() && !has_exited_;) {
            size_t end = 0;
            while (end < rest.size() && !break_length(rest.substr(end))) ++end;
            if (end < rest.size()) end += break_length(rest.substr(end));
            read_line(rest.substr(0, end));
            line_number_ += rest[end - 1] == '\n';
            rest.remove_prefix(end);
        }
    }

    void finish() override {
        close_cohort();
        flush();
    }

   private:
    void read_line(Text line) {
        const size_t indent = squeeze(line, squeezed_);
        if (squeezed_.empty()) return;
        const size_t form = indent || ignores_ ? 0 : form_length(squeezed_);
        if (form) {
            close_cohort();
            read_head(start_cohort(Text(squeezed_).substr(0, form)), Text(squeezed_).substr(form));
        } else if (indent && last_ && !ignores_ && starts_with_lemma(squeezed_)) {
            hold(0, 1);
            read_reading(*last_, indent);
        } else if (indent || !starts_with(squeezed_, "<STREAMCMD:") || obey(squeezed_)) {
            (last_ ? last_->text : output) += line;
        }
        hold(line.size());
    }

    // Returns whether the line stays in the text.
    bool obey(Text command) {
        if (command == "<STREAMCMD:FLUSH>" || command == "<STREAMCMD:EXIT>") finish();
        has_exited_ = command == "<STREAMCMD:EXIT>";
        if (command == "<STREAMCMD:IGNORE>") ignores_ = true;
        if (command == "<STREAMCMD:RESUME>") ignores_ = false;
        const Text set = "<STREAMCMD:SETVAR:", unset = "<STREAMCMD:REMVAR:";
        if (!starts_with(command, set) && !starts_with(command, unset)) return true;
        if (!ends_with(command, ">"))
            refuse(line_number_, "the stream command " + std::string(command) + " lacks its >");
        assign(command.substr(set.size(), command.size() - set.size() - 1),
               starts_with(command, set), true);
        return false;
    }

    template <class Take>
    static void each_tag(Text line, Take take) {
        for (size_t start = 0, end; start < line.size(); start = end + 1) {
            end = tag_end(line, start);
            take(line.substr(start, end - start));
        }
    }

    void read_head(Cohort& cohort, Text rest) {
        if (rest.empty()) return;
        cohort.blank = rest;
        tags_.clear();
        each_tag(rest.substr(1), [&](Text tag) {
            const size_t count = tags_.size();
            mappings_.clear();
            take_tag(tag);
            if (tags_.size() == count) tags_.push_back(vocabulary_.symbol(tag));
        });
        discourse_.set_tags(cohort, cohort.static_tags, tags_);
    }

    void read_reading(Cohort& cohort, size_t indent) {
        while (!indents_.empty() && indent <= indents_.back()) indents_.pop_back();
        // As in CG-3, a reading has one sub-reading, and a second is dropped.
        if (!indents_.empty() && indents_.size() != levels_) return;
        Reading reading;
        reading.number = cohort.next_number();
        tags_.clear();
        mappings_.clear();
        each_tag(squeezed_, [&](Text tag) {
            if (reading.lemma == NONE && Vocabulary::kind_of(tag) == Symbol::LEMMA)
                reading.lemma = vocabulary_.symbol(tag);
            else take_tag(tag);
        });
        if (indents_.empty()) {
            copies_ = mappings_.empty() ? 0 : mappings_.size() - 1;
            count_mappings(mapping_count_, squeezed_.size());
            if (!mappings_.empty()) unsplit_.emplace_back(cohort.readings.size(), mappings_);
            discourse_.set_tags(cohort, reading, tags_);
            cohort.readings.push_back(reading);
        } else {
            hold(copies_ * squeezed_.size());
            if ((reading.mapped = !mappings_.empty())) tags_.push_back(mappings_[0]);
            discourse_.set_tags(cohort, reading, tags_);
            (levels_ > 1 ? cohort.subs : cohort.readings).back().sub =
                static_cast<Id>(cohort.subs.size());
            cohort.subs.push_back(reading);
        }
        indents_.push_back(indent);
        check_levels((levels_ = indents_.size()) - 1);
    }

    void close_cohort() {
        if (!last_) return;
        for (auto& [index, mappings] : unsplit_) map_reading(*last_, index, mappings);
        complete(*last_);
        unsplit_.clear();
        indents_.clear();
        mapping_count_ = 0;
    }

    void write_window(Window& window) override {
        std::vector<std::pair<uint32_t, std::string>> commands;
        for (const auto& [name, assignment] : window.assignments) {
            if (!assignment.printed) continue;
            std::string command = (assignment.sets ? "SETVAR:" : "REMVAR:") + name;
            if (assignment.sets && assignment.value != "*") command += '=' + assignment.value;
            commands.emplace_back(program_.rank(name), command);
        }
        std::sort(commands.begin(), commands.end());
        for (const auto& command : commands) output += "<STREAMCMD:" + command.second + ">\n";
        for (const Cohort* cohort : window.cohorts) {
            if (cohort->position) write_cohort(*cohort);
            for (const Cohort* dropped : cohort->dropped) write_cohort(*dropped);
        }
        output += '\n';
    }

    void write_cohort(const Cohort& cohort) {
        if (!cohort.is_dropped || options_.trace) {
            if (cohort.is_dropped) output += "; ";
            ((output += vocabulary_.text(cohort.form)) += cohort.blank) += '\n';
            describe_links(cohort);
            write_readings(cohort, cohort.readings, cohort.is_dropped);
            if (options_.trace) write_readings(cohort, cohort.delayed, true);
            if (options_.trace) write_readings(cohort, cohort.removed, true);
        }
        output += cohort.text;
        if (!cohort.text.empty() && !ends_with_break(output)) output += '\n';
    }

    void describe_links(const Cohort& cohort) {
        links_.clear();
        if (discourse_.has_dependencies && !cohort.is_dropped)
            links_ = ' ' + dependency_of(cohort, "->");
        if (!cohort.is_related) return;
        links_ += " ID:" + std::to_string(cohort.id);
        for (const Relation& relation : cohort.relations)
            links_ += " R:" + relation.name + ':' + std::to_string(relation.target);
    }

    void write_readings(const Cohort& cohort, const Readings& readings, bool removed) {
        if (readings.empty()) return;
        Merger& groups = order_.merge(cohort, readings);
        const bool merged = groups.size() < readings.size();
        for (const Merger::Group& group : groups) {
            const Reading& reading = readings[group.first];
            bool struck = removed || group.superseded;
            if (reading.hidden || (struck && !options_.trace)) continue;
            size_t depth = 1;
            write_line(cohort, reading, merged ? &group.mappings : nullptr, struck, depth);
            for (Id sub = reading.sub; sub != NONE; sub = cohort.subs[sub].sub)
                write_line(cohort, cohort.subs[sub], nullptr, struck, ++depth);
        }
    }

    // If any readings of a cohort were merged, the `mappings` of each come after its other tags.
    void write_line(const Cohort& cohort, const Reading& reading, const Ids* mappings, bool struck,
                    size_t depth) {
        auto write_tag = [&](Text text) { (output += ' ') += text; };
        if (struck) output += ';';
        output.append(depth, '\t');
        if (reading.lemma != NONE) output += vocabulary_.text(reading.lemma);
        for (Id tag : vocabulary_.list(reading.tags).tags)
            if (tag != reading.lemma && tag != cohort.form && tag != vocabulary_.start &&
                tag != vocabulary_.end && !(mappings && vocabulary_.is_mapping(tag)) &&
                !(program_.has_relations && is_link_tag(vocabulary_.text(tag))))
                write_tag(vocabulary_.text(tag));
        if (mappings)
            for (Id tag : *mappings) write_tag(vocabulary_.text(tag));
        output += links_;
        for (Id rule : cohort.history(reading)) write_tag(program_.rules[rule].trace);
        output += '\n';
    }

    OutputOrder order_;
    bool ignores_ = false, has_exited_ = false;
    std::string squeezed_, links_;
    // Of the cohort that is being read:
    std::vector<size_t> indents_;  // of the reading that is open, and its sub-readings
    size_t levels_ = 0, mapping_count_ = 0, copies_ = 0;
    std::vector<std::pair<size_t, Ids>> unsplit_;  // readings, and their mapping tags
};

}  // namespace cg
