// Numeric tags, such as <W:12> and <W>=MAX>. Each stands for a range of numbers.
#pragma once

#include <cmath>
#include <optional>

#include "interner.hpp"

namespace cg {

struct Numeric {
    static constexpr double LEAST = -281474976710656.0, MOST = 281474976710655.0;

    Text name;
    bool below = false, equal = false, above = false;  // which numbers, compared with `value`
    double value = 0;

    static std::optional<Numeric> parse(Text tag) {
        if (tag.size() < 5 || tag.front() != '<' || tag.back() != '>') return {};
        tag = tag.substr(1, tag.size() - 2);
        const size_t start = tag.find_first_of("<>=:!");
        if (!start || start == Text::npos) return {};
        Numeric numeric{tag.substr(0, start)};
        const Text sign = tag.substr(start, tag.find_first_not_of("<>=:!", start) - start);
        if (sign.size() > 2) return {};
        const bool differs = sign[0] == '!' || sign == "<>";
        numeric.below = differs || sign.find('<') != Text::npos;
        numeric.above = differs || sign.find('>') != Text::npos;
        numeric.equal = !differs && sign.find_first_of("=:") != Text::npos;
        if (!read_value(tag.substr(start + sign.size()), numeric.value)) return {};
        return numeric;
    }

    bool overlaps(const Numeric& other) const {
        if (name != other.name) return false;
        if (below && above && other.below && other.above) return value == other.value;
        if ((below && other.below) || (above && other.above)) return true;
        if (value == other.value) return equal && other.equal;
        const Numeric &low = value < other.value ? *this : other,
                      &high = value < other.value ? other : *this;
        return low.above || high.below;
    }

   private:
    static bool read_value(Text text, double& value) {
        if (text == "MIN" || text == "MAX") return value = text == "MIN" ? LEAST : MOST, true;
        if (text.find_first_not_of("-.0123456789") != Text::npos) return false;
        const bool negative = starts_with(text, "-");
        double digits = 0, scale = 1;
        bool has_point = false, has_digit = false;
        for (char letter : text.substr(negative)) {
            if (letter == '.' && !has_point) {
                has_point = true;
            } else if (letter < '0' || letter > '9') {
                break;  // to CG-3, 1-2 is 1 and 1.2.3 is 1.2
            } else if (!has_point || scale < 1e18) {
                digits = 10 * digits + (letter - '0');
                scale *= has_point ? 10 : 1;
            }
            has_digit |= letter != '.';
        }
        value = std::clamp((negative ? -digits : digits) / scale, LEAST, MOST);
        return has_digit;
    }
};

}  // namespace cg
