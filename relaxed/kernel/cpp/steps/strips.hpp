// The vectorised schoolbook method inside the smallest block of an online product, for moduli below 2^30.
#pragma once

#include "base/modular.hpp"

namespace relaxed {

// A word holds the products of two strips of residues below the limit, plus a little.
constexpr size_t STRIP = 8;
constexpr u64 STRIP_MODULUS_LIMIT = u64(1) << 30;

struct StripSide {
    const u64 *recent, *early;
};

// For t < STRIP, sums[t] = above[t] + the sum over the sides and i < done of recent[i] early[done + t - i],
// that sum perhaps doubled. `done` is a multiple of STRIP, and `above` may be null.
void sum_strip(const Modulus& modulus, const StripSide* sides, size_t count, bool doubled, size_t done,
               const u64* above, u64* sums);

// The sum of recent[i] early[last - i] for i <= last < STRIP.
inline u64 strip_dot(const u64* recent, const u64* early, size_t last) {
    u64 sum = 0;
    for (size_t i = 0; i <= last; ++i) sum += recent[i] * early[last - i];
    return sum;
}

}  // namespace relaxed
