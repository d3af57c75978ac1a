// Products of polynomial matrices, by evaluation and interpolation.
#pragma once

#include <array>
#include <map>
#include <vector>

#include "transforms/convolver.hpp"

namespace relaxed {

// The spectra of the entries of a matrix; a zero entry has none.
struct MatrixSpectrum {
    Buffer<u32> storage;
    std::vector<const u32*> entries;
};

// The transforms of one matrix so far, by length, number of primes, and range of coefficients.
using SpectrumCache = std::map<std::array<size_t, 4>, MatrixSpectrum>;

// Coefficients [first, first + length) of a matrix, which is stored coefficient after coefficient, row after
// row.
struct MatrixFactor {
    const u64* data;
    size_t rows, columns, first, length;
    SpectrumCache* cache;

    size_t width() const { return rows * columns; }
    const u64* coefficient(size_t i) const { return data + (first + i) * width(); }
};

// Writes coefficients start, ..., stop - 1 of a b to `out`, which holds zeros. For r-by-r matrices it takes 3
// r^2 transforms of length at most `longest`, less those that the factors' caches hold from earlier products.
void multiply_matrices(const Modulus& modulus, MatrixFactor a, MatrixFactor b, size_t start, size_t stop,
                       u64* out, size_t longest);

}  // namespace relaxed
