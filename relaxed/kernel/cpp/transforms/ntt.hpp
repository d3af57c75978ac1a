// Number-theoretic transforms modulo one prime below 2^30.
#pragma once

#include "base/isa.hpp"
#include "transforms/roots.hpp"

namespace relaxed {

// In place, evaluates a polynomial with coefficients in [0, 4p) at the roots of the given node (see
// Twiddles); node 0 is x^length - 1. The length is a power of two, at least 2 MAX_LANES. The values are in
// [0, p), in an order that depends on the instruction set.
void forward_ntt(const Roots& roots, u32* data, size_t length, size_t node = 0);

// `length` times the inverse of that, from [0, 2p) to [0, 2p).
void inverse_ntt(const Roots& roots, u32* data, size_t length, size_t node = 0);

}  // namespace relaxed
