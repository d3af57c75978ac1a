// Tables of roots of unity modulo a number below 2^30, shared between threads.
#pragma once

#include <memory>

#include "base/buffer.hpp"
#include "base/modular.hpp"

namespace relaxed {

// Transforms keep values below 4p in 32 bits.
constexpr u64 TRANSFORM_PRIME_LIMIT = u64(1) << 30;

// A residue mod p < 2^32 with floor(value 2^32 / p).
struct ShortMultiplier {
    u32 value, quotient;

    static ShortMultiplier of(u64 value, u64 p) { return {u32(value), u32((value << 32) / p)}; }
};

// Node k of a transform splits x^2h - w[k]^2 into x^h - w[k] and x^h + w[k], which are its nodes 2k and 2k
// + 1. With w[0] = 1 this order is the same for every length, so a longer table serves a shorter transform.
struct Twiddles {
    Buffer<u32> values, quotients;
};

struct Roots {
    u32 prime;
    u32 montgomery;  // 1/prime mod 2^32
    size_t length;   // of the longest transform that the tables serve
    Twiddles forward, inverse;

    // Tables for transforms of a length that is a power of two, or null if p has no suitable root.
    static std::shared_ptr<const Roots> find(u64 p, size_t length);
};

}  // namespace relaxed
