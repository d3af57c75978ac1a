#include <memory>

#include "base/buffer.hpp"
#include "lifting/graph.hpp"
#include "base/pacer.hpp"

#define RELAXED_LOOPS "lifting/bounds_loops.hpp"
#include "base/each_isa.hpp"

namespace relaxed::lift {

void Graph::tabulate_divisors() {
    size_t length = 0;
    for (const Rule& rule : rules)
        if (rule.kind == Kind::divisors) length = std::max(length, rule.length);
    divisor_starts.assign(length + 1, 0);
    for (size_t k = 2; k < length; ++k)
        for (size_t n = k; n < length; n += k) ++divisor_starts[n];
    for (size_t n = 1; n <= length; ++n) divisor_starts[n] += divisor_starts[n - 1];
    divisors.resize(divisor_starts[length]);
    for (size_t k = length; k-- > 2;)
        for (size_t n = k; n < length; n += k) divisors[--divisor_starts[n]] = u32(k);
}

std::vector<std::vector<u64>> bound_sizes(const Graph& graph, const std::vector<size_t>& steps) {
    return RELAXED_DISPATCH(all_sizes)(graph, steps);
}

std::vector<Rise> bound_denominators(const Graph& graph, size_t step, const std::vector<u64>& primes) {
    return RELAXED_DISPATCH(all_rises)(graph, step, primes);
}

}  // namespace relaxed::lift
