// Reading the rules of lifting.py, and checking that they are safe to run.
#pragma once

#include "bindings/binding.hpp"
#include "lifting/graph.hpp"

namespace relaxed::lift {

constexpr size_t MAX_LENGTH = size_t(1) << 30;

size_t to_index(PyObject* number, size_t stop);
std::vector<Rule> to_rules(PyObject* sequence, size_t marks);

inline const u32* limbs_of(std::string_view bytes) { return reinterpret_cast<const u32*>(bytes.data()); }

}  // namespace relaxed::lift
