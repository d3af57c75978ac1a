// The primitives of base/simd_portable.hpp for AVX2.

constexpr size_t LANES = 8;
typedef u32 Vec __attribute__((vector_size(32)));
typedef u64 Wide __attribute__((vector_size(32)));

RELAXED_INLINE Vec min(Vec a, Vec b) { return Vec(_mm256_min_epu32(__m256i(a), __m256i(b))); }
RELAXED_INLINE Wide min(Wide a, Wide b) { return a < b ? a : b; }
RELAXED_INLINE Wide mul_even(Vec a, Vec b) { return Wide(_mm256_mul_epu32(__m256i(a), __m256i(b))); }
RELAXED_INLINE Vec odd(Vec a) { return Vec(_mm256_movehdup_ps(__m256(a))); }

RELAXED_INLINE Vec high_halves(Wide a, Wide b) {
    return Vec(_mm256_blend_epi32(__m256i(a >> 32), __m256i(b), 0b10101010));
}

RELAXED_INLINE void zip(Vec& a, Vec& b) {
    __m256i low = _mm256_unpacklo_epi32(__m256i(a), __m256i(b));
    __m256i high = _mm256_unpackhi_epi32(__m256i(a), __m256i(b));
    a = Vec(_mm256_permute2x128_si256(low, high, 0x20));
    b = Vec(_mm256_permute2x128_si256(low, high, 0x31));
}

RELAXED_INLINE void unzip(Vec& a, Vec& b) {
    __m256 low = _mm256_permute2f128_ps(__m256(a), __m256(b), 0x20);
    __m256 high = _mm256_permute2f128_ps(__m256(a), __m256(b), 0x31);
    a = Vec(_mm256_shuffle_ps(low, high, _MM_SHUFFLE(2, 0, 2, 0)));
    b = Vec(_mm256_shuffle_ps(low, high, _MM_SHUFFLE(3, 1, 3, 1)));
}

template <size_t PERIOD>
RELAXED_INLINE Vec repeat(const u32* from) {
    if constexpr (PERIOD == 1) return Vec(_mm256_set1_epi32(int(*from)));
    if constexpr (PERIOD == 2) return Vec(_mm256_broadcastq_epi64(_mm_loadl_epi64((const __m128i*)from)));
    if constexpr (PERIOD == 4) return Vec(_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i*)from)));
    return Vec(_mm256_loadu_si256((const __m256i*)from));
}
