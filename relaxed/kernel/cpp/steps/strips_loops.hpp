// The loop of steps/strips.cpp.

void sum_strip(const Modulus& modulus, const StripSide* sides, size_t count, bool doubled, size_t done,
               const u64* above, u64* sums) {
    constexpr size_t VECTORS = STRIP / WORDS;
    const Wide bound = splat_word(STRIP * modulus.value() * modulus.value());
    Wide totals[VECTORS] = {};
    for (const StripSide* side = sides; side < sides + count; ++side) {
        for (size_t first = 0; first < done; first += STRIP) {
            const u64 *recent = side->recent + first, *early = side->early + done - first;
            RELAXED_UNROLL
            for (size_t k = 0; k < VECTORS; ++k) {
                Wide sum = {};
                RELAXED_UNROLL
                for (size_t i = 0; i < STRIP; ++i)
                    sum += mul_even(Vec(splat_word(recent[i])), Vec(load(early - i + k * WORDS)));
                totals[k] = shrink(totals[k] + sum, bound);
            }
        }
    }
    u64 words[STRIP];
    RELAXED_UNROLL
    for (size_t k = 0; k < VECTORS; ++k)
        store(words + k * WORDS, doubled ? totals[k] + totals[k] : totals[k]);
    RELAXED_UNROLL
    for (size_t t = 0; t < STRIP; ++t) sums[t] = modulus.reduce(words[t] + (above ? above[t] : 0));
}
