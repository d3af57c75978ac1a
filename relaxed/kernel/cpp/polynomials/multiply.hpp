// Products of polynomials of any length.
#pragma once

#include "transforms/convolver.hpp"

namespace relaxed {

// Writes coefficients start, ..., stop - 1 of a b to `out`, which overlaps neither factor. It uses the
// cheapest of the schoolbook method, one cyclic convolution, and sums over blocks, with no transform longer
// than `longest`.
void multiply(const Modulus& modulus, Span a, Span b, size_t start, size_t stop, u64* out,
              size_t longest = MAX_TRANSFORM);

}  // namespace relaxed
