// The primitives of base/simd_portable.hpp for NEON.

constexpr size_t LANES = 4;
using Vec = uint32x4_t;
using Wide = uint64x2_t;

RELAXED_INLINE Vec min(Vec a, Vec b) { return vminq_u32(a, b); }
RELAXED_INLINE Wide min(Wide a, Wide b) { return vbslq_u64(vcltq_u64(a, b), a, b); }
RELAXED_INLINE Wide mul_even(Vec a, Vec b) { return vmull_u32(vmovn_u64(Wide(a)), vmovn_u64(Wide(b))); }
RELAXED_INLINE Vec odd(Vec a) { return vrev64q_u32(a); }
RELAXED_INLINE Vec high_halves(Wide a, Wide b) { return vtrn2q_u32(Vec(a), Vec(b)); }

RELAXED_INLINE void zip(Vec& a, Vec& b) {
    uint32x4x2_t both = vzipq_u32(a, b);
    a = both.val[0], b = both.val[1];
}

RELAXED_INLINE void unzip(Vec& a, Vec& b) {
    uint32x4x2_t both = vuzpq_u32(a, b);
    a = both.val[0], b = both.val[1];
}

template <size_t PERIOD>
RELAXED_INLINE Vec repeat(const u32* from) {
    if constexpr (PERIOD == 1) return vld1q_dup_u32(from);
    if constexpr (PERIOD == 2) return vcombine_u32(vld1_u32(from), vld1_u32(from));
    return vld1q_u32(from);
}
