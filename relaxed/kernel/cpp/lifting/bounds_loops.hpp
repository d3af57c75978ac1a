// The readings of a graph that bound its terms.

typedef int Signed __attribute__((vector_size(sizeof(Vec))));
typedef float Reals __attribute__((vector_size(sizeof(Vec))));

RELAXED_INLINE Signed larger(Signed a, Signed b) { return a > b ? a : b; }

// Exponents stay within this size. NOTHING stands for minus infinity, and two of them add without overflow.
constexpr int EXPONENT_LIMIT = 1 << 27, NOTHING = -4 * EXPONENT_LIMIT;

#include "lifting/walk_loops.hpp"
// The domains build on the walk.
#include "lifting/degree_loops.hpp"
#include "lifting/pole_loops.hpp"
#include "lifting/size_loops.hpp"

std::vector<std::vector<lift::Box>> all_boxes(const lift::Graph& graph) {
    Degrees domain;
    Walk<Degrees> walk(graph, domain);
    walk.run();
    std::vector<std::vector<lift::Box>> boxes;
    for (size_t step = 0; step < graph.rules.size(); ++step)
        boxes.emplace_back(walk.terms(step), walk.terms(step) + graph.rules[step].length);
    return boxes;
}

std::vector<std::vector<u64>> all_sizes(const lift::Graph& graph, const std::vector<size_t>& steps) {
    Sizes domain;
    Walk<Sizes> walk(graph, domain);
    walk.run();
    std::vector<std::vector<u64>> sizes;
    for (size_t step : steps) {
        std::vector<u64>& bits = sizes.emplace_back(graph.rules[step].length);
        const Sizes::Value* terms = walk.terms(step);
        for (size_t n = 0; n < bits.size(); ++n)
            bits[n] = terms[n].mantissa ? std::max(terms[n].exponent + 1, 1) : 0;
    }
    return sizes;
}

std::vector<lift::Rise> all_rises(const lift::Graph& graph, size_t step, const std::vector<u64>& primes) {
    Poles domain;
    Walk<Poles> walk(graph, domain);
    std::vector<lift::Rise> rises;
    for (size_t first = 0; first < primes.size(); first += LANES) {
        size_t count = std::min(LANES, primes.size() - first);
        domain.set_primes(primes.data() + first, count);
        walk.run();
        if (domain.has_overflowed()) throw lift::NoProof();
        Signed reached = {};
        for (size_t n = 0; n < graph.rules[step].length; ++n) {
            Signed now = larger(reached, walk.terms(step)[n].orders), rise = now - reached;
            for (size_t lane = 0; lane < count; ++lane)
                if (rise[lane]) rises.push_back({n, primes[first + lane], u64(rise[lane])});
            reached = now;
        }
    }
    return rises;
}
