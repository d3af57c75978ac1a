#include <memory>

#include "base/buffer.hpp"
#include "base/pacer.hpp"
#include "lifting/graph.hpp"

#define RELAXED_LOOPS "lifting/residues_loops.hpp"
#include "base/each_isa.hpp"

namespace relaxed::lift {
namespace {

void check_roots(const Graph& graph, Levels levels, const std::vector<u32>& primes) {
    constexpr size_t MOST_SUMMANDS = 16;
    for (size_t size : {levels.smallest, levels.ratio, levels.largest})
        if (size < 2 || size & (size - 1) || size >= SMALLEST_PRIME)
            throw std::invalid_argument("block sizes must be powers of two");
    if (levels.smallest > std::min(levels.largest, MOST_SUMMANDS))
        throw std::invalid_argument("the smallest block is too large");
    size_t order = 2 * levels.largest;
    for (size_t step = 0; graph.marks && step < graph.rules.size(); ++step)
        if (graph.is_pointwise(step))
            order = std::max({order, MAX_LANES, ceil_power_of_two(graph.frame(step).slots())});
    for (u32 p : primes)
        if (p % order != 1) throw std::invalid_argument("a prime lacks the roots of unity");
}

}  // namespace

void find_residues(const Graph& graph, Levels levels, const std::vector<u32>& primes,
                   const std::vector<std::vector<Request>>& requests) {
    check_roots(graph, levels, primes);
    (graph.marks ? RELAXED_DISPATCH(marked_residues) : RELAXED_DISPATCH(plain_residues))(graph, levels,
                                                                                         primes, requests);
}

std::vector<std::vector<u64>> find_words(const Graph& graph, Levels levels, u64 modulus,
                                         const std::vector<u32>& primes,
                                         const std::vector<Request>& requests) {
    check_roots(graph, levels, primes);
    return RELAXED_DISPATCH(all_words)(graph, levels, modulus, primes, requests);
}

}  // namespace relaxed::lift
