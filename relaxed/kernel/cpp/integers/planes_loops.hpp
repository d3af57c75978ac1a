// The loop of integers/planes.cpp.

// Adds weight * digits[i - index] to sums[i], for i below TILE and each of some terms. The products are
// unsigned: flipping the top bit of a digit d gives 2^31 + d, and flipping the others 2^31 - 1 - d.
void add_shifts(const SparseTerm* term, const SparseTerm* end, const Digit* digits, i64* sums) {
    constexpr size_t VECTORS = TILE / LANES;
    Wide evens[VECTORS] = {}, odds[VECTORS] = {};
    u64 excess = 0;
    for (; term < end; ++term) {
        const u32* from = reinterpret_cast<const u32*>(digits - term->index);
        const u32 flips = (u32(1) << 31) - (term->weight < 0), size = u32(std::abs(term->weight));
        excess += u64(flips) * size;
        RELAXED_UNROLL
        for (size_t i = 0; i < VECTORS; ++i) {
            Vec shifted = load(from + i * LANES) ^ splat(flips);
            evens[i] += mul_even(shifted, splat(size)), odds[i] += mul_even(odd(shifted), splat(size));
        }
    }
    u64 totals[2][TILE / 2];
    RELAXED_UNROLL
    for (size_t i = 0; i < VECTORS; ++i)
        store(totals[0] + i * WORDS, evens[i] - excess), store(totals[1] + i * WORDS, odds[i] - excess);
    for (size_t i = 0; i < TILE / 2; ++i)
        sums[2 * i] += i64(totals[0][i]), sums[2 * i + 1] += i64(totals[1][i]);
}
