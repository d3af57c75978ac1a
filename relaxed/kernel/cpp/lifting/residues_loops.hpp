// The readings of a graph that give residues. Each of these headers builds on those before it.

// clang-format off
#include "lifting/field_loops.hpp"
#include "lifting/transform_loops.hpp"
#include "lifting/walk_loops.hpp"
#include "lifting/lane_loops.hpp"
#include "lifting/point_loops.hpp"
#include "lifting/polynomial_loops.hpp"
// clang-format on

using Requests = std::vector<std::vector<lift::Request>>;

// The primes of a vector go side by side.
void plain_residues(const lift::Graph& graph, lift::Levels levels, const std::vector<u32>& primes,
                    const Requests& requests) {
    Lanes domain(levels);
    Walk<Lanes> walk(graph, domain);
    std::vector<u32> whole = lift::in_whole_batches(primes);
    for (size_t first = 0; first < primes.size(); first += LANES) {
        domain.set_primes(whole.data() + first);
        walk.run();
        for (const lift::Request& request : requests[first / lift::BATCH])
            for (size_t i = 0; i < request.indices.size; ++i)
                store(request.out + i * lift::BATCH + first % lift::BATCH,
                      domain.fields.plain(walk.terms(request.step)[request.indices[i]].lanes));
    }
}

// The points go side by side, and the primes in turn.
void marked_residues(const lift::Graph& graph, lift::Levels levels, const std::vector<u32>& primes,
                     const Requests& requests) {
    PolynomialWalk walk(graph, levels, 1);
    for (size_t i = 0; i < primes.size(); ++i) {
        walk.run(primes[i], &primes[i]);
        for (const lift::Request& request : requests[i / lift::BATCH]) {
            u32* out = request.out + i % lift::BATCH;
            for (size_t j = 0; j < request.indices.size; ++j) {
                Polynomial term = walk.terms(request.step)[request.indices[j]];
                for (size_t slot = 0, count = term.box.slots(); slot < count; ++slot, out += lift::BATCH)
                    *out = u32(term.slots[slot]);
            }
        }
    }
}

std::vector<std::vector<u64>> all_words(const lift::Graph& graph, lift::Levels levels, u64 modulus,
                                        const std::vector<u32>& primes,
                                        const std::vector<lift::Request>& requests) {
    PolynomialWalk walk(graph, levels, primes.size());
    walk.run(modulus, primes.data());
    std::vector<std::vector<u64>> found;
    for (const lift::Request& request : requests) {
        std::vector<u64>& words = found.emplace_back();
        for (size_t i = 0; i < request.indices.size; ++i) {
            Polynomial term = walk.terms(request.step)[request.indices[i]];
            words.insert(words.end(), term.slots, term.slots + term.box.slots());
        }
    }
    return found;
}
