// Products of long natural numbers, for Kronecker substitution over the integers.
#pragma once

#include <string_view>

#include "base/modular.hpp"

namespace relaxed {

// Three primes hold a sum of this many products of limbs.
constexpr size_t MAX_NATURAL_LIMBS = size_t(1) << 25;

// Writes limbs start, ..., stop - 1 of a b, without the carry from the columns below `start`. Numbers are
// little-endian, in limbs of 4 bytes, and the shorter factor has at most MAX_NATURAL_LIMBS of them.
void multiply_naturals(std::string_view a, std::string_view b, size_t start, size_t stop, char* out);

}  // namespace relaxed
