// Python's Terms, for other binding files.
#pragma once

#include "bindings/binding.hpp"
#include "steps/terms.hpp"

namespace relaxed {

// The contents of a Terms object, which must have the given modulus.
Terms& to_terms(PyObject* object, u64 modulus);

}  // namespace relaxed
