// The solution is found a block at a time. What the finished blocks give to the next is one sum of middle
// products. Inside a block, with E the solution of the equation for r = 0 and constant = 0, y = E z turns the
// equation into (slope n + constant) z[n] = (r / E)[n]. With no slope, y is r / (constant - x^delay a).
#include "polynomials/first_order.hpp"

#include "base/pacer.hpp"
#include "base/vectors.hpp"
#include "polynomials/multiply.hpp"

namespace relaxed {
namespace {

constexpr size_t SCHOOLBOOK_LENGTH = 128, MOST_BLOCKS = 16, SHORT_HEAD = 4;
// For a short a, smaller blocks than this would spend their time outside the transforms.
constexpr size_t SHORT_BLOCK = 1024;

// The inverses of slope n + constant for first <= n < first + count, with as much room again after them.
bool invert_divisors(const Modulus& modulus, const FirstOrder& equation, size_t first, size_t count,
                     u64* out) {
    u64 value = modulus.mul_add(equation.slope, modulus.reduce(u64(first)), equation.constant);
    for (size_t i = 0; i < count; ++i, value = modulus.add(value, equation.slope)) out[i] = value;
    return invert_all(modulus, out, count, out + count);
}

bool by_schoolbook(const Modulus& modulus, const FirstOrder& equation, u64* y, size_t length) {
    u64 inverses[2 * SCHOOLBOOK_LENGTH];
    if (!invert_divisors(modulus, equation, 0, length, inverses)) return false;
    for (size_t n = 0; n < length; ++n) {
        size_t stop = n + 1 - std::min(n + 1, equation.delay), count = std::min(stop, equation.a.size);
        y[n] = modulus.mul(modulus.convolve(equation.a.data, y + stop - count, count, y[n]), inverses[n]);
    }
    return true;
}

class BlockSolver {
public:
    BlockSolver(const Modulus& modulus, const FirstOrder& equation, size_t length)
        : modulus_(modulus),
          equation_(equation),
          length_(length),
          size_(block_size(length, equation.delay + equation.a.size)),
          reach_(std::min(ceil_div(length, size_) - 1, ceil_div(equation.delay + equation.a.size, size_))),
          convolver_(modulus, 2 * size_, length + size_),
          spectra_((2 * reach_ + 3) * stride()) {}

    bool run(u64* y) {
        if (!prepare()) return false;
        Buffer<u64> inverses(equation_.slope ? 2 * size_ : 0);
        for (size_t block = 0, start = 0; start < length_; ++block, start += size_) {
            size_t count = std::min(size_, length_ - start);
            if (block) add_earlier(block, y + start, count);
            times(RECIPROCAL, y + start, count);
            if (!equation_.slope) continue;
            if (!invert_divisors(modulus_, equation_, start, count, inverses.data())) return false;
            multiply_all(modulus_, y + start, y + start, inverses.data(), count);
            times(HOMOGENEOUS, y + start, count);
        }
        return true;
    }

private:
    // The places of the spectra. After these come `reach_` windows of a, and as many of the latest blocks.
    enum { SUM, RECIPROCAL, HOMOGENEOUS, WINDOWS };
    // The gap keeps spectra out of each other's cache sets.
    static constexpr size_t GAP = 5 * CACHE_LINE / sizeof(u32);

    static size_t block_size(size_t length, size_t support) {
        size_t size = std::min(ceil_power_of_two(length) / MOST_BLOCKS,
                               ceil_power_of_two(std::max(support, SHORT_BLOCK)));
        return std::clamp(size, MIN_TRANSFORM / 2, MAX_TRANSFORM / 2);
    }

    size_t stride() const { return convolver_.words() + GAP; }
    u32* spectrum(size_t place) const { return spectra_.data() + place * stride(); }
    u32* of_block(size_t block) const { return spectrum(WINDOWS + reach_ + block % reach_); }

    bool prepare() {
        auto [slope, constant, a, delay] = equation_;
        Vector reciprocal(size_), homogeneous(slope ? size_ : 0);
        reciprocal[0] = 1;
        if (slope) {
            homogeneous[0] = 1;
            if (!solve(modulus_, {slope, 0, a, delay}, homogeneous.data(), 1, size_)) return false;
            convolver_.forward(view(homogeneous), spectrum(HOMOGENEOUS));
            divide(modulus_, view(homogeneous), reciprocal.data(), size_);
        } else if (!solve(modulus_, equation_, reciprocal.data(), 0, size_)) {
            return false;
        }
        convolver_.forward(view(reciprocal), spectrum(RECIPROCAL));
        return true;
    }

    // Window j is terms j size_, ..., (j + 2) size_ - 1 of x^delay a.
    void transform_window(size_t j) {
        size_t start = j * size_, stop = start + 2 * size_, delay = equation_.delay;
        Span terms = equation_.a.slice(start - std::min(start, delay), stop - std::min(stop, delay));
        Vector padded;
        if (start < delay && terms.size) {
            padded.resize(delay - start);
            padded.insert(padded.end(), terms.data, terms.data + terms.size);
            terms = view(padded);
        }
        convolver_.forward(terms, spectrum(WINDOWS + j));
    }

    void add_earlier(size_t block, u64* terms, size_t count) {
        if (block <= reach_) transform_window(block - 1);
        convolver_.forward({terms - size_, size_}, of_block(block - 1));
        std::vector<SpectrumPair> pairs;
        for (size_t j = 0; j < std::min(block, reach_); ++j)
            pairs.push_back({spectrum(WINDOWS + j), of_block(block - 1 - j)});
        convolver_.multiply(spectrum(SUM), pairs.data(), pairs.size());
        convolver_.inverse(spectrum(SUM), size_, count, terms, terms);
    }

    void times(size_t factor, u64* terms, size_t count) {
        SpectrumPair pair{spectrum(SUM), spectrum(factor)};
        convolver_.forward({terms, count}, spectrum(SUM));
        convolver_.multiply(spectrum(SUM), &pair, 1);
        convolver_.inverse(spectrum(SUM), 0, count, terms);
    }

    const Modulus& modulus_;
    const FirstOrder& equation_;
    size_t length_, size_, reach_;  // The last is how many blocks back a term reads.
    Convolver convolver_;
    Buffer<u32> spectra_;
};

// Adds to r what the known terms give to the others.
void add_head(const Modulus& modulus, const FirstOrder& equation, u64* y, size_t known, size_t length) {
    size_t delay = equation.delay, first = std::max(known, delay);
    if (first >= length) return;
    if (known > SHORT_HEAD) {
        Buffer<u64> sums(length - first);
        multiply(modulus, equation.a, {y, known}, first - delay, length - delay, sums.data());
        return add_multiple(modulus, y + first, {sums.data(), length - first}, modulus.multiplier(1));
    }
    for (size_t i = 0; i < known && i + delay < length; ++i) {
        size_t from = std::max(first, i + delay);
        Span terms = equation.a.slice(from - delay - i, length - delay - i);
        add_multiple(modulus, y + from, terms, modulus.multiplier(y[i]));
    }
}

}  // namespace

bool solve(const Modulus& modulus, FirstOrder equation, u64* y, size_t known, size_t length) {
    equation.a = equation.a.slice(0, length).without_trailing_zeros();
    add_head(modulus, equation, y, known, length);
    equation.constant = modulus.mul_add(equation.slope, modulus.reduce(u64(known)), equation.constant);
    y += known, length -= known;
    if (length <= SCHOOLBOOK_LENGTH) return by_schoolbook(modulus, equation, y, length);
    return BlockSolver(modulus, equation, length).run(y);
}

// -b[0] y[n] = -r[n] + the sum of b[i + 1] y[n - 1 - i].
bool divide(const Modulus& modulus, Span b, u64* y, size_t length) {
    for (size_t n = 0; n < length; ++n) y[n] = modulus.neg(y[n]);
    return b.size && solve(modulus, {0, modulus.neg(b[0]), b.slice(1, length), 1}, y, 0, length);
}

}  // namespace relaxed
