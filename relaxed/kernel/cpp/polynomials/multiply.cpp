#include "polynomials/multiply.hpp"

#include <limits>
#include <vector>

#include "base/pacer.hpp"

namespace relaxed {
namespace {

// Rough costs, in units of one scalar product. Those of spectra are for each value and prime.
constexpr double COST_OF_REDUCTION = 8, COST_OF_SETUP = 800;
constexpr double COST_OF_STAGE = 0.1, COST_OF_CONVERSION = 0.4, COST_OF_PAIR = 0.25, COST_OF_CALL = 100;

double transform_cost(size_t length) {
    return COST_OF_CALL + double(length) * (COST_OF_CONVERSION + COST_OF_STAGE * __builtin_ctzll(length));
}

// Coefficients [start, stop) of a b, all within its degree, where a is the shorter factor.
struct Product {
    const Modulus& modulus;
    Span a, b;
    size_t start, stop;
    u64* out;

    bool is_square() const { return a.data == b.data && a.size == b.size; }

    double schoolbook_cost() const {
        double count = double(stop - start);
        return std::min(count, double(b.size)) * double(a.size) + count * COST_OF_REDUCTION;
    }

    void schoolbook() const {
        for (size_t n = start; n < stop; ++n) {
            size_t first = n < b.size ? 0 : n - b.size + 1, last = std::min(n, a.size - 1);
            checkpoint(last - first + 1);
            out[n - start] = modulus.convolve(a.data + first, b.data + (n - last), last - first + 1);
        }
    }

    // The terms that wrap around may fall below `start`: this is the middle product.
    size_t cyclic_length() const {
        return ceil_power_of_two(std::max({MIN_TRANSFORM, stop, a.size + b.size - 1 - start}));
    }

    double cyclic_cost() const { return (is_square() ? 2 : 3) * transform_cost(cyclic_length()); }

    void cyclic(const Convolver& convolver) const {
        Buffer<u32> spectra(convolver.words() * (is_square() ? 1 : 2));
        u32 *left = spectra.data(), *right = is_square() ? left : left + convolver.words();
        convolver.forward(a, left);
        if (!is_square()) convolver.forward(b, right);
        SpectrumPair pair{left, right};
        convolver.multiply(left, &pair, 1);
        convolver.inverse(left, start, stop - start, out);
    }

    // a is cut into pieces, and the output into blocks. A block is a sum of middle products of a piece by a
    // window of b. With several pieces, both have half the length, so that successive blocks share windows.
    struct Blocks {
        size_t piece, pieces, block, blocks;
    };

    Blocks cut(size_t length) const {
        size_t piece = a.size <= length / 4 * 3 ? a.size : length / 2;
        return {piece, ceil_div(a.size, piece), length - piece, ceil_div(stop - start, length - piece)};
    }

    double blocked_cost(size_t length) const {
        Blocks plan = cut(length);
        double windows = double(std::min(plan.pieces + plan.blocks - 1, b.size / plan.block + 2));
        double pairs = double(plan.pieces) * std::min(double(plan.blocks), windows);
        return (double(plan.pieces + plan.blocks) + windows) * transform_cost(length) +
               pairs * double(length) * COST_OF_PAIR;
    }

    // The spectrum of the window of b that starts at `first`, or null if that misses b.
    const u32* window(const Convolver& convolver, i64 first, u32* spectrum) const {
        i64 last = first + i64(convolver.length());
        if (last <= 0 || first >= i64(b.size)) return nullptr;
        Span terms = b.slice(size_t(std::max<i64>(first, 0)), size_t(last));
        Buffer<u64> padded;
        if (first < 0) {
            padded.require(size_t(-first) + terms.size);
            std::copy_n(terms.data, terms.size, std::fill_n(padded.data(), -first, 0));
            terms = {padded.data(), padded.size()};
        }
        convolver.forward(terms, spectrum);
        return spectrum;
    }

    void blocked(const Convolver& convolver) const {
        auto [piece, pieces, block, blocks] = cut(convolver.length());
        size_t words = convolver.words();
        Buffer<u32> spectra((2 * pieces + 1) * words);
        u32 *of_a = spectra.data(), *of_b = of_a + pieces * words, *sum = of_b + pieces * words;
        for (size_t i = 0; i < pieces; ++i)
            convolver.forward(a.slice(i * piece, (i + 1) * piece), of_a + i * words);

        // Piece i meets window j + pieces - 1 - i in block j. The last `pieces` windows are kept in a ring.
        std::vector<const u32*> windows(pieces);
        std::vector<SpectrumPair> pairs;
        for (size_t k = 0; k < blocks + pieces - 1; ++k) {
            i64 first = i64(start + k * block) - i64(pieces * piece);
            windows[k % pieces] = window(convolver, first, of_b + k % pieces * words);
            if (k + 1 < pieces) continue;
            pairs.clear();
            for (size_t i = 0; i < pieces; ++i)
                if (const u32* spectrum = windows[(k - i) % pieces])
                    pairs.push_back({of_a + i * words, spectrum});
            size_t done = (k + 1 - pieces) * block;
            convolver.multiply(sum, pairs.data(), pairs.size());
            convolver.inverse(sum, piece, std::min(block, stop - start - done), out + done);
        }
    }

    void run(size_t longest) const {
        if (schoolbook_cost() <= COST_OF_SETUP) return schoolbook();
        size_t whole = cyclic_length(), best = whole;
        double cost = whole <= longest ? cyclic_cost() : std::numeric_limits<double>::infinity();
        for (size_t length = MIN_TRANSFORM; length < whole && length <= longest; length *= 2)
            if (double trial = blocked_cost(length); trial < cost) cost = trial, best = length;
        Convolver convolver(modulus, best, a.size);
        if (schoolbook_cost() <= cost * double(convolver.primes())) return schoolbook();
        best == whole ? cyclic(convolver) : blocked(convolver);
    }
};

}  // namespace

void multiply(const Modulus& modulus, Span a, Span b, size_t start, size_t stop, u64* out, size_t longest) {
    if (start >= stop) return;
    a = a.slice(0, stop).without_trailing_zeros();
    b = b.slice(0, stop).without_trailing_zeros();
    if (a.size > b.size) std::swap(a, b);
    size_t end = std::clamp(a.size ? a.size + b.size - 1 : 0, start, stop);
    std::fill(out + (end - start), out + (stop - start), 0);
    if (end == start) return;
    // Drop the low terms of each factor that cannot reach `start`.
    size_t skip_a = start < b.size ? 0 : start - b.size + 1, skip_b = start < a.size ? 0 : start - a.size + 1;
    size_t skip = skip_a + skip_b;
    Product{modulus, a.slice(skip_a, end), b.slice(skip_b, end), start - skip, end - skip, out}.run(longest);
}

}  // namespace relaxed
