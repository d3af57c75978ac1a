#include "base/vectors.hpp"

#include <utility>

#define RELAXED_LOOPS "base/vectors_loops.hpp"
#include "base/each_isa.hpp"

namespace relaxed {

void add_multiple(const Modulus& modulus, u64* sum, Span terms, Multiplier factor) {
    RELAXED_DISPATCH(add_multiple)(modulus, sum, terms, factor);
}

void multiply_all(const Modulus& modulus, u64* products, const u64* a, const u64* b, size_t count) {
    RELAXED_DISPATCH(multiply_all)(modulus, products, a, b, count);
}

void accumulate(const Modulus& modulus, u64* values, size_t count) {
    RELAXED_DISPATCH(accumulate)(modulus, values, count);
}

// Montgomery's trick, 1/a = b/ab, between the two halves, so that the products are independent.
bool invert_all(const Modulus& modulus, u64* values, size_t count, u64* scratch) {
    if (count <= 1) {
        u64 inverse = count ? modulus.inverse(values[0]) : 0;
        if (inverse) values[0] = inverse;
        return inverse || !count;
    }
    size_t half = count / 2;
    u64 *upper = values + half, *products = scratch;
    multiply_all(modulus, products, values, upper, half);
    // An odd value out joins the first product.
    u64 pair = products[0];
    if (count % 2) products[0] = modulus.mul(pair, values[count - 1]);
    if (!invert_all(modulus, products, half, scratch + half)) return false;
    if (count % 2) {
        u64 last = std::exchange(values[count - 1], modulus.mul(products[0], pair));
        products[0] = modulus.mul(products[0], last);
    }
    multiply_all(modulus, scratch + half, products, upper, half);
    multiply_all(modulus, upper, products, values, half);
    std::copy_n(scratch + half, half, values);
    return true;
}

}  // namespace relaxed
