#include <memory>

#include "base/buffer.hpp"
#include "lifting/graph.hpp"
#include "base/pacer.hpp"

#define RELAXED_LOOPS "lifting/bounds_loops.hpp"
#include "base/each_isa.hpp"

namespace relaxed::lift {

std::vector<std::vector<Box>> bound_degrees(const Graph& graph) { return RELAXED_DISPATCH(all_boxes)(graph); }

std::vector<std::vector<u64>> bound_sizes(const Graph& graph, const std::vector<size_t>& steps) {
    return RELAXED_DISPATCH(all_sizes)(graph, steps);
}

std::vector<Rise> bound_denominators(const Graph& graph, size_t step, const std::vector<u64>& primes) {
    return RELAXED_DISPATCH(all_rises)(graph, step, primes);
}

}  // namespace relaxed::lift
