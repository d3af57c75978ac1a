// The primitives of base/simd_portable.hpp for AVX-512.

constexpr size_t LANES = 16;
typedef u32 Vec __attribute__((vector_size(64)));
typedef u64 Wide __attribute__((vector_size(64)));

RELAXED_INLINE Vec min(Vec a, Vec b) { return Vec(_mm512_min_epu32(__m512i(a), __m512i(b))); }
RELAXED_INLINE Wide min(Wide a, Wide b) { return Wide(_mm512_min_epu64(__m512i(a), __m512i(b))); }
RELAXED_INLINE Wide mul_even(Vec a, Vec b) { return Wide(_mm512_mul_epu32(__m512i(a), __m512i(b))); }
RELAXED_INLINE Vec odd(Vec a) { return Vec(_mm512_movehdup_ps(__m512(a))); }

RELAXED_INLINE Vec high_halves(Wide a, Wide b) {
    return Vec(_mm512_mask_shuffle_epi32(__m512i(b), 0x5555, __m512i(a), _MM_PERM_DDBB));
}

RELAXED_INLINE Vec pick(Vec a, Vec b, Vec lanes) {
    return Vec(_mm512_permutex2var_epi32(__m512i(a), __m512i(lanes), __m512i(b)));
}

RELAXED_INLINE void zip(Vec& a, Vec& b) {
    const Vec lanes = {0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23};
    Vec low = pick(a, b, lanes), high = pick(a, b, lanes + 8);
    a = low, b = high;
}

RELAXED_INLINE void unzip(Vec& a, Vec& b) {
    const Vec lanes = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
    Vec evens = pick(a, b, lanes), odds = pick(a, b, lanes + 1);
    a = evens, b = odds;
}

template <size_t PERIOD>
RELAXED_INLINE Vec repeat(const u32* from) {
    if constexpr (PERIOD == 1) return Vec(_mm512_set1_epi32(int(*from)));
    if constexpr (PERIOD == 2) return Vec(_mm512_broadcastq_epi64(_mm_loadl_epi64((const __m128i*)from)));
    if constexpr (PERIOD == 4) return Vec(_mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i*)from)));
    if constexpr (PERIOD == 8) return Vec(_mm512_broadcast_i64x4(_mm256_loadu_si256((const __m256i*)from)));
    return Vec(_mm512_loadu_si512(from));
}
