// Linear-time operations on vectors of residues.
#pragma once

#include <vector>

#include "base/modular.hpp"

namespace relaxed {

using Vector = std::vector<u64>;

inline Span view(const Vector& a) { return {a.data(), a.size()}; }

// sum[i] += factor terms[i].
void add_multiple(const Modulus& modulus, u64* sum, Span terms, Multiplier factor);

// products[i] = a[i] b[i] for i < count. `products` may be a or b.
void multiply_all(const Modulus& modulus, u64* products, const u64* a, const u64* b, size_t count);

// values[i] += values[i - ACCUMULATE_STRIDE], in increasing order of i.
constexpr size_t ACCUMULATE_STRIDE = 8;
void accumulate(const Modulus& modulus, u64* values, size_t count);

// Replaces values by their inverses, at three products each. If one is not a unit, it changes none and
// returns false. `scratch` has room for `count` words.
bool invert_all(const Modulus& modulus, u64* values, size_t count, u64* scratch);

// The inverses of the terms of a sequence, found in batches that grow as it is read.
class Inverses {
public:
    // The inverses of term n and of some that follow, or nothing if term n is not a unit. fill(first, count,
    // values) writes terms of the sequence, all of them below `known`.
    template <class Fill>
    Span from(const Modulus& modulus, size_t n, size_t known, Fill fill) {
        if (n - first_ >= count_) refill(modulus, n, known, fill);
        return {values_.data() + (n - first_), count_ - (n - first_)};
    }

private:
    static constexpr size_t SMALLEST_BATCH = 8, LARGEST_BATCH = 1024;

    template <class Fill>
    __attribute__((noinline)) void refill(const Modulus& modulus, size_t n, size_t known, Fill fill) {
        size_t count = std::min({std::max(2 * count_, SMALLEST_BATCH), LARGEST_BATCH, known - n});
        if (values_.size() < 2 * count) values_.resize(2 * count);
        fill(n, count, values_.data());
        while (count && !invert_all(modulus, values_.data(), count, values_.data() + count)) count /= 2;
        first_ = n, count_ = count;
    }

    size_t first_ = 0, count_ = 0;
    std::vector<u64> values_;
};

}  // namespace relaxed
