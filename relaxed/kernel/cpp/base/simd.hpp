// Modular arithmetic on vectors, built on the primitives that base/simd_portable.hpp documents.
// Vec (LANES 32-bit lanes) and Wide (WORDS 64-bit lanes) also have C's operators, lane by lane.

constexpr size_t WORDS = LANES / 2;

RELAXED_INLINE Vec splat(u32 a) { return Vec{} + a; }
RELAXED_INLINE Wide splat_word(u64 a) { return Wide{} + a; }

RELAXED_INLINE Vec load(const u32* from) {
    Vec a;
    __builtin_memcpy(&a, from, sizeof a);
    return a;
}

RELAXED_INLINE Wide load(const u64* from) {
    Wide a;
    __builtin_memcpy(&a, from, sizeof a);
    return a;
}

RELAXED_INLINE void store(u32* to, Vec a) { __builtin_memcpy(to, &a, sizeof a); }
RELAXED_INLINE void store(u64* to, Wide a) { __builtin_memcpy(to, &a, sizeof a); }

// The lanes of a as words, in order.
RELAXED_INLINE void widen(Vec a, Wide& first, Wide& second) {
    Vec zero = {};
    zip(a, zero);
    first = Wide(a), second = Wide(zero);
}

// a - bound where a >= bound, else a.
RELAXED_INLINE Vec shrink(Vec a, Vec bound) { return min(a, a - bound); }
RELAXED_INLINE Wide shrink(Wide a, Wide bound) { return min(a, a - bound); }

// Residues with floor(value 2^32 / p), for Shoup's product.
struct Factor {
    Vec value, quotient, odd_quotient;
};

RELAXED_INLINE Factor splat_factor(u32 value, u32 quotient) {
    return {splat(value), splat(quotient), splat(quotient)};
}

// a w mod p, in [0, 2p), for any a and p <= 2^31.
RELAXED_INLINE Vec mul(Vec a, const Factor& w, Vec p) {
    return a * w.value - high_halves(mul_even(a, w.quotient), mul_even(odd(a), w.odd_quotient)) * p;
}

// Sums of products of even and of odd lanes, divided by 2^32 mod p, in [0, 2p) (Montgomery).
// The sums are at most 16 p^2, p < 2^30 is odd, and `inverse` is 1/p mod 2^32.
RELAXED_INLINE Vec reduce_sums(Wide evens, Wide odds, Vec p, Vec inverse) {
    Wide even_multiple = mul_even(Vec(mul_even(Vec(evens), inverse)), p);
    Wide odd_multiple = mul_even(Vec(mul_even(Vec(odds), inverse)), p);
    Vec difference = shrink(high_halves(evens, odds), p + p) - high_halves(even_multiple, odd_multiple);
    return min(difference, difference + p);
}
