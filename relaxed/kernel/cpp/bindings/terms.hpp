// Python's Terms, for other binding files.
#pragma once

#include "base/wide_modulus.hpp"
#include "bindings/binding.hpp"
#include "steps/terms.hpp"

namespace relaxed {

// A modulus of any size, and the way between its residues and Python's integers.
struct AnyModulus {
    explicit AnyModulus(PyObject* number);

    size_t width() const { return wide ? wide->width() : 1; }
    void to_limbs(PyObject* residue, u64* out) const;
    Limbs to_limbs(PyObject* sequence) const;
    PyObject* to_python(const u64* residue) const;

    u64 word = 0;  // If it is below 2^63.
    std::unique_ptr<WideModulus> wide;
};

// The contents of a Terms object, which must have the given modulus.
Terms& to_terms(PyObject* object, const AnyModulus& modulus);

}  // namespace relaxed
