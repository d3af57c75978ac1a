// The loop of integers/planes.cpp.

// Adds weight * digits[i - index] to sums[i], for i below TILE and each of some terms.
void add_shifts(const SparseTerm* term, const SparseTerm* end, const Digit* digits, i64* sums) {
    i64 total[TILE] = {};
    for (; term < end; ++term) {
        const Digit *from = digits - term->index, weight = term->weight;
        if (weight == 1) {
            for (size_t i = 0; i < TILE; ++i) total[i] += from[i];
        } else if (weight == -1) {
            for (size_t i = 0; i < TILE; ++i) total[i] -= from[i];
        } else {
            for (size_t i = 0; i < TILE; ++i) total[i] += i64(from[i]) * weight;
        }
    }
    for (size_t i = 0; i < TILE; ++i) sums[i] += total[i];
}
