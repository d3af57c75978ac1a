// Composition of power series, by Kinoshita and Li's algorithm. relaxed/truncated/composition.py derives it.
#pragma once

#include "base/modular.hpp"

namespace relaxed {

// Writes the first `length` terms of f(g), where g[0] = 0, in O(M(length) log(length)) and with no division.
void compose(const Modulus& modulus, Span f, Span g, size_t length, u64* out);

}  // namespace relaxed
