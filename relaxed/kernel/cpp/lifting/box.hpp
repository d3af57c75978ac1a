// Exponents of marks, and the boxes that hold those of a term.
#pragma once

#include <array>

#include "base/modular.hpp"

namespace relaxed::lift {

// A ring with fewer marks has the last ones.
constexpr size_t MARKS = 4;
struct Monomial : std::array<int, MARKS> {};

constexpr int DEGREE_LIMIT = 1 << 24;
constexpr size_t SLOT_LIMIT = 1 << 24;

inline Monomial operator+(Monomial a, const Monomial& b) {
    for (size_t i = 0; i < MARKS; ++i) a[i] += b[i];
    return a;
}

// The exponents from `low` to `high`. A polynomial has a slot for each, in lexicographic order.
struct Box {
    Monomial low, high;

    // It stays empty when another box is added to it, and adds nothing to a hull.
    static Box empty() {
        constexpr int FAR = 16 * DEGREE_LIMIT;
        return {{{FAR, FAR, FAR, FAR}}, {{-FAR, -FAR, -FAR, -FAR}}};
    }

    bool is_empty() const { return high[0] < low[0]; }
    bool operator==(const Box& other) const { return low == other.low && high == other.high; }
    size_t extent(size_t i) const { return size_t(std::max(high[i] - low[i] + 1, 0)); }
    size_t width() const { return extent(MARKS - 1); }

    // Any count past the limit stands for all of them.
    size_t slots() const {
        size_t count = 1;
        for (size_t i = 0; i < MARKS; ++i) count = std::min(count * extent(i), SLOT_LIMIT + 1);
        return count;
    }

    size_t slot(const Monomial& exponents) const {
        size_t position = 0;
        for (size_t i = 0; i < MARKS; ++i) position = position * extent(i) + size_t(exponents[i] - low[i]);
        return position;
    }

    // The first exponents of a row: a run of `width` slots, which differ only in the last mark.
    Monomial first_row() const { return low; }
    bool has_row(const Monomial& row) const { return row[0] <= high[0]; }
    void next_row(Monomial& row) const {
        for (size_t i = MARKS - 2; ++row[i] > high[i] && i; --i) row[i] = low[i];
    }
};

}  // namespace relaxed::lift
