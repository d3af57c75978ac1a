// A graph of steps with integer data, and its readings: degrees, sizes, denominators and residues.
// docs/lanes.md says how they add up to a proof.
#pragma once

#include <string_view>
#include <vector>

#include "base/modular.hpp"
#include "lifting/box.hpp"

namespace relaxed::lift {

// Residues travel in batches of this many primes, whatever the width of a vector.
constexpr size_t BATCH = 16;
constexpr u32 SMALLEST_PRIME = 1 << 24, PRIME_LIMIT = 1 << 30;

// The last prime is repeated.
inline std::vector<u32> in_whole_batches(std::vector<u32> primes) {
    while (primes.size() % BATCH) primes.push_back(primes.back());
    return primes;
}

struct Integer {
    const u32* limbs;  // Little-endian, with no leading zero.
    size_t size;
    bool is_negative;

    bool is_sign() const { return size == 1 && limbs[0] == 1; }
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
    Integer at(size_t i) const { return (*this)[std::min(i, last())]; }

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

// lifting.py says what each does. Those from `substitute` on act on the marks of one term.
enum class Kind {
    table,
    sum,
    product,
    termwise,
    dilate,
    divisors,
    compose,
    substitute,
    select,
    slope,
    divide,
    reduce
};

struct Rule {
    Kind kind;
    size_t length;
    size_t head = 0, start = 0;  // The terms below `start` are those of the step at `head`.
    std::vector<Edge> edges;
    std::vector<Table> weights;  // One for each edge of a sum.
    Table table;
    size_t count = 0;
    std::vector<Monomial> monomials;

    bool acts_on_marks() const { return kind >= Kind::substitute; }
};

// Thrown when the steps wait for each other, a division fails, or an exponent leaves its range.
struct NoProof {};

// A step goes on up to a length.
struct Turn {
    u32 step, stop;
};

class Graph {
public:
    Graph(std::vector<Rule> rules, size_t marks);

    std::vector<Rule> rules;
    size_t marks;
    // If not, the steps wait for each other or have no boxes, and nothing may be read.
    bool is_bounded = true;
    std::vector<Turn> turns;              // An order in which every term finds its sources ready.
    std::vector<std::vector<Box>> boxes;  // With marks: for each step and term, one that holds its exponents.

    // The pairs (k, n / k) for the divisors k >= 2 of n. The cofactors are the divisors in reverse, then 1.
    size_t divisor_count(size_t n) const { return divisor_starts_[n + 1] - divisor_starts_[n]; }
    std::pair<u32, u32> divisor(size_t n, size_t i) const {
        const u32* rising = divisors_.data() + divisor_starts_[n];
        return {rising[i], i + 1 < divisor_count(n) ? rising[divisor_count(n) - 2 - i] : 1};
    }

    // The least box from 0 into which each term of a step can be moved.
    Box frame(size_t step) const;
    // Whether a step multiplies polynomials, by their values at points.
    bool is_pointwise(size_t step) const;

private:
    void tabulate_divisors();
    void find_turns();

    std::vector<size_t> divisor_starts_;
    std::vector<u32> divisors_;
};

std::vector<std::vector<Box>> bound_degrees(const Graph& graph);

// For each term of some steps, a b >= 1 such that the absolute values of its coefficients add up to less than
// 2^b; or 0 if the term is zero.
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

// Terms of one step, to be written as a row of BATCH residues for each of their slots.
struct Request {
    size_t step;
    Span indices;
    u32* out;
};

// Batch i is primes[BATCH i], ... and serves requests[i]. Only the last may be short. Each prime is 1 modulo
// 2 levels.largest, and modulo the slots of each product's frame, rounded up to a power of two.
void find_residues(const Graph& graph, Levels levels, const std::vector<u32>& primes,
                   const std::vector<std::vector<Request>>& requests);

// The slots of some terms modulo any word. Products are taken modulo such primes: the modulus alone, or
// enough to hold them over the integers.
std::vector<std::vector<u64>> find_words(const Graph& graph, Levels levels, u64 modulus,
                                         const std::vector<u32>& primes,
                                         const std::vector<Request>& requests);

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
