// Series of integers of any size, held in words. Plane j has digit j of every term; digits are balanced, in
// base 2^32. A sparse factor then acts on one plane at a time, which fits in the cache, and hands carries to
// the next.
#pragma once

#include <vector>

#include "base/modular.hpp"

namespace relaxed {

using Digit = std::int32_t;

// The terms of a sparse series past its constant term 1, by rising index.
struct SparseTerm {
    size_t index;
    Digit weight;
};

// The weights of a sparse series add up, in size, to less than this.
constexpr i64 MAX_WEIGHT = i64(1) << 30;

class Planes {
public:
    // The series 1.
    explicit Planes(size_t length);

    void multiply(const std::vector<SparseTerm>& factor) { pass(factor, false); }
    void divide(const std::vector<SparseTerm>& factor) { pass(factor, true); }
    void multiply(const Planes& other);

    size_t length() const { return length_; }

    // The terms, one after another, each as an even number of words in two's complement.
    size_t row_words() const { return 2 * (bits() / 64 + 1); }
    std::vector<u32> rows() const { return packed(row_words(), false); }

private:
    using Plane = std::vector<Digit>;

    void pass(const std::vector<SparseTerm>& factor, bool is_division);
    size_t width() const { return planes_.size(); }
    size_t bits() const;  // Every term is below 2^bits() in size.
    void adopt(std::vector<Plane> planes);
    // So many words for each term, in two's complement. As one number, they are the value at 2^(32 words).
    std::vector<u32> packed(size_t words, bool is_one_number) const;

    size_t length_;
    std::vector<Plane> planes_;
};

}  // namespace relaxed
