#include <memory>

#include "base/buffer.hpp"
#include "lifting/graph.hpp"
#include "base/pacer.hpp"

#define RELAXED_LOOPS "lifting/residues_loops.hpp"
#include "base/each_isa.hpp"

namespace relaxed::lift {

void find_residues(const Graph& graph, Levels levels, const std::vector<u32>& primes,
                   const std::vector<std::vector<Request>>& requests) {
    constexpr size_t MOST_SUMMANDS = 16;
    for (size_t size : {levels.smallest, levels.ratio, levels.largest})
        if (size < 2 || size & (size - 1) || size >= SMALLEST_PRIME)
            throw std::invalid_argument("block sizes must be powers of two");
    if (levels.smallest > std::min(levels.largest, MOST_SUMMANDS))
        throw std::invalid_argument("the smallest block is too large");
    for (u32 p : primes)
        if (p % (2 * levels.largest) != 1) throw std::invalid_argument("a prime lacks the roots of unity");
    RELAXED_DISPATCH(all_residues)(graph, levels, primes, requests);
}

}  // namespace relaxed::lift
