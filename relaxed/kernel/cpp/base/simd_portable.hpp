// The vector primitives in plain C++. The other simd_*.hpp files define the same ones with intrinsics.

constexpr size_t LANES = 4;
typedef u32 Vec __attribute__((vector_size(16)));
typedef u64 Wide __attribute__((vector_size(16)));  // The same bits, as LANES / 2 words.

RELAXED_INLINE Vec min(Vec a, Vec b) { return a < b ? a : b; }
RELAXED_INLINE Wide min(Wide a, Wide b) { return a < b ? a : b; }

// The full products of the even lanes.
RELAXED_INLINE Wide mul_even(Vec a, Vec b) {
#ifdef __SSE2__
    return Wide(_mm_mul_epu32(__m128i(a), __m128i(b)));
#else
    return Wide{u64(a[0]) * b[0], u64(a[2]) * b[2]};
#endif
}

// The odd lanes moved to the even ones; the odd lanes of the result are unspecified.
RELAXED_INLINE Vec odd(Vec a) { return Vec(Wide(a) >> 32); }

// The upper halves of the words of a in the even lanes, and those of b in the odd ones.
RELAXED_INLINE Vec high_halves(Wide a, Wide b) { return Vec(a >> 32 | (b & ~u64(0) << 32)); }

// (a, b) becomes a0 b0 a1 b1 ...
RELAXED_INLINE void zip(Vec& a, Vec& b) {
    Vec low = {a[0], b[0], a[1], b[1]}, high = {a[2], b[2], a[3], b[3]};
    a = low, b = high;
}

// The inverse of zip.
RELAXED_INLINE void unzip(Vec& a, Vec& b) {
    Vec evens = {a[0], a[2], b[0], b[2]}, odds = {a[1], a[3], b[1], b[3]};
    a = evens, b = odds;
}

// Lane i holds from[i mod PERIOD], for a power of two PERIOD <= LANES.
template <size_t PERIOD>
RELAXED_INLINE Vec repeat(const u32* from) {
    return Vec{from[0], from[1 % PERIOD], from[2 % PERIOD], from[3 % PERIOD]};
}
