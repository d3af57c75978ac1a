// Dot products and small linear systems.
#pragma once

#include "base/modular.hpp"

namespace relaxed {

// The sum of a[i] b[i], for residues below 2^32.
u128 narrow_dot(const u64* a, const u64* b, size_t count);

inline void add_dot(const Modulus& modulus, LongSum& sum, const u64* a, const u64* b, size_t count) {
    constexpr size_t SHORTEST_VECTORISED = 24;
    if (count >= SHORTEST_VECTORISED && modulus.is_narrow()) return sum.add(narrow_dot(a, b, count));
    for (size_t i = 0; i < count; ++i) sum.add(a[i], b[i]);
}

// Turns the `size` rows of (R | B), `width` entries each, into (anything | R^-1 B). False if some column of R
// offers no unit as a pivot.
bool eliminate(const Modulus& modulus, u64* rows, size_t size, size_t width);

}  // namespace relaxed
