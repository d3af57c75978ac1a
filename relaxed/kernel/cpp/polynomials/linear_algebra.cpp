#include "polynomials/linear_algebra.hpp"

#define RELAXED_LOOPS "polynomials/linear_algebra_loops.hpp"
#include "base/each_isa.hpp"

namespace relaxed {

u128 narrow_dot(const u64* a, const u64* b, size_t count) {
    return RELAXED_DISPATCH(sum_narrow_products)(a, b, count);
}

bool eliminate(const Modulus& shared, u64* rows, size_t size, size_t width) {
    const Modulus modulus = shared;  // A copy that stores to `rows` cannot alias.
    // Takes row j, from column `from` on, out of row i as many times as clears its column j.
    auto clear = [&](size_t i, size_t j, size_t from) {
        u64 *row = rows + i * width, *pivot = rows + j * width, factor = modulus.neg(row[j]);
        if (factor)
            for (size_t k = from; k < width; ++k) row[k] = modulus.mul_add(factor, pivot[k], row[k]);
    };
    for (size_t j = 0; j < size; ++j) {
        u64 *pivot = rows + j * width, inverse = 0;
        size_t chosen = j;
        while (chosen < size && !(inverse = modulus.inverse(rows[chosen * width + j]))) ++chosen;
        if (!inverse) return false;
        if (chosen != j) std::swap_ranges(pivot + j, pivot + width, rows + chosen * width + j);
        for (size_t k = j + 1; k < width; ++k) pivot[k] = modulus.mul(pivot[k], inverse);
        for (size_t i = j + 1; i < size; ++i) clear(i, j, j + 1);
    }
    for (size_t j = size; j--;)
        for (size_t i = 0; i < j; ++i) clear(i, j, size);
    return true;
}

}  // namespace relaxed
