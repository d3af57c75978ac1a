// A graph of steps with integer data, and its three readings: sizes, denominators and residues.
// docs/parallel.md says how they add up to a proof.
#pragma once

#include <string_view>
#include <vector>

#include "base/modular.hpp"

namespace relaxed::lift {

// Residues travel in batches of this many primes, whatever the width of a vector.
constexpr size_t BATCH = 16;
constexpr u32 SMALLEST_PRIME = 1 << 24, PRIME_LIMIT = 1 << 30;

struct Integer {
    const u32* limbs;  // Little-endian, with no leading zero.
    size_t size;
    bool is_negative;
};

// Integers by index. The last one repeats for ever.
class Table {
public:
    void append(const u32* limbs, size_t size, bool is_negative) {
        while (size && !limbs[size - 1]) --size;
        entries_.push_back({limbs_.size(), size, is_negative});
        limbs_.insert(limbs_.end(), limbs, limbs + size);
    }

    size_t last() const { return entries_.size() - 1; }
    bool is_one() const {
        return !last() && limbs_.size() == 1 && limbs_[0] == 1 && !entries_[0].is_negative;
    }

    Integer operator[](size_t i) const {
        return {limbs_.data() + entries_[i].start, entries_[i].size, entries_[i].is_negative};
    }

private:
    struct Entry {
        size_t start, size;
        bool is_negative;
    };

    std::vector<Entry> entries_;
    std::vector<u32> limbs_;
};

// Term n reads the step at `source` no further than (n - offset) / stride.
struct Edge {
    size_t source;
    i64 offset = 0, stride = 1;
};

enum class Kind { table, sum, product, termwise, dilate, divisors };

// The rules are those of Program, but a sum's weights and divisor are tables, indexed by the output.
struct Rule {
    Kind kind;
    size_t length;
    size_t head = 0, start = 0;  // The terms below `start` are those of the step at `head`.
    std::vector<Edge> edges;
    std::vector<Table> weights;  // One for each edge of a sum.
    Table table;                 // The terms of a table, or the divisor of a sum.
};

struct Graph {
    std::vector<Rule> rules;
    // The divisors k >= 2 of n are divisors[i] for divisor_starts[n] <= i < divisor_starts[n + 1].
    std::vector<size_t> divisor_starts;
    std::vector<u32> divisors;

    void tabulate_divisors();
};

// Thrown when the steps wait for each other, a divisor vanishes, or an exponent leaves its range.
struct NoProof {};

// For each term of some steps, a b >= 1 with |term| < 2^b; or 0 if the term is zero.
std::vector<std::vector<u64>> bound_sizes(const Graph& graph, const std::vector<size_t>& steps);

// From term `index` on, the denominator may hold `prime` to a power that is higher by `exponent`.
struct Rise {
    u64 index, prime, exponent;
};

std::vector<Rise> bound_denominators(const Graph& graph, size_t step, const std::vector<u64>& primes);

// The blocks of the online product: smallest, smallest * ratio, ..., up to largest. All are powers of two.
struct Levels {
    size_t smallest, ratio, largest;
};

// Terms of one step, to be written as a row of BATCH residues each.
struct Request {
    size_t step;
    Span indices;
    u32* out;
};

// Batch i is primes[BATCH i], ... and serves requests[i]. Each prime is 1 modulo 2 levels.largest.
void find_residues(const Graph& graph, Levels levels, const std::vector<u32>& primes,
                   const std::vector<std::vector<Request>>& requests);

// How many bytes `remainder` writes for each integer, given those of the product of the primes.
size_t remainder_width(size_t product_bytes);

// Writes `count` integers in two's complement, from a row of residues each in every batch. An integer is the
// one of least size if that is below a quarter of the product, which is given in little-endian bytes.
void remainder(const std::vector<u32>& primes, std::string_view product,
               const std::vector<const u32*>& batches, size_t count, char* out);

// A word holds a sum of this many products of a limb and a residue modulo a prime below this.
constexpr size_t SMALL = 1 << 16;

// The pairs (i, p), one after another, for which a small odd prime p divides integer i. Those are in two's
// complement, with the same number of limbs.
std::vector<u64> small_factors(const u32* integers, size_t limbs, size_t count,
                               const std::vector<u32>& primes);

}  // namespace relaxed::lift
