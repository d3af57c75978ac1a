#include "transforms/convolver.hpp"

#include <array>

#include "base/pacer.hpp"

#define RELAXED_LOOPS "transforms/convolver_loops.hpp"
#include "base/each_isa.hpp"

namespace relaxed {
namespace {

// The rounding in Remaindering is right for integers up to this fraction of P.
constexpr double USABLE_RANGE = 0.45;

// How many products of residues below 2^30 a word can sum.
constexpr size_t PRODUCTS_PER_WORD = 16;

size_t primes_needed(u64 modulus, size_t summands) {
    double bound = double(modulus - 1) * double(modulus - 1) * double(summands), range = USABLE_RANGE;
    for (size_t count = 1; count <= MAX_PRIMES; ++count)
        if ((range *= TRANSFORM_PRIMES[count - 1]) > bound) return count;
    throw std::length_error("a convolution is too long for the kernel");
}

// Entry [count - 1][i] is the inverse mod TRANSFORM_PRIMES[i] of the product of the others among the first
// `count`.
const auto COFACTOR_INVERSES = [] {
    std::array<std::array<u64, MAX_PRIMES>, MAX_PRIMES> table{};
    for (size_t i = 0; i < MAX_PRIMES; ++i) {
        Modulus p(TRANSFORM_PRIMES[i]);
        u64 cofactor = 1;
        for (size_t last = 0; last < MAX_PRIMES; ++last) {
            if (last != i) cofactor = p.mul(cofactor, p.reduce(u64(TRANSFORM_PRIMES[last])));
            table[last][i] = p.inverse(cofactor);
        }
    }
    return table;
}();

}  // namespace

Spectra::Spectra(size_t length, size_t longest) : length_(length) {
    if (length < MIN_TRANSFORM || length > longest || (length & (length - 1)))
        throw std::invalid_argument("the kernel has no transform of this length");
}

void Spectra::multiply(u32* sum, const SpectrumPair* pairs, size_t count, const u32* base,
                       size_t doubled) const {
    do {
        size_t twice = std::min(doubled, PRODUCTS_PER_WORD / 2),
               batch = std::min(count, PRODUCTS_PER_WORD - twice);
        checkpoint(words() * batch / 4);
        auto add = RELAXED_DISPATCH(sum_products);
        for (size_t i = 0; i < primes(); ++i)
            add(*roots_[i], sum, base, pairs, batch, twice, i * length_, (i + 1) * length_);
        pairs += batch, count -= batch, doubled -= twice, base = sum;
    } while (count);
}

void Spectra::rotate(u32* sum, const u32* base) const {
    auto turn = RELAXED_DISPATCH(rotate_sum);
    for (size_t i = 0; i < primes(); ++i)
        turn(roots_[i]->prime, sum + i * length_, base ? base + i * length_ : nullptr, length_);
}

void Spectra::invert_transforms(u32* sum) const {
    for (size_t i = 0; i < primes(); ++i) {
        checkpoint(length_);
        inverse_ntt(*roots_[i], sum + i * length_, length_);
    }
}

Convolver::Convolver(const Modulus& modulus, size_t length, size_t summands)
    : Spectra(length, MAX_TRANSFORM) {
    if (auto own = Roots::find(modulus.value(), length)) {
        roots_.push_back(std::move(own));
    } else {
        for (size_t i = 0, count = primes_needed(modulus.value(), summands); i < count; ++i) {
            checkpoint(length);
            roots_.push_back(Roots::find(TRANSFORM_PRIMES[i], length));
        }
    }
    lift_.modulus = modulus.value(), lift_.count = primes();
    prepare_lift(modulus);
}

void Convolver::prepare_lift(const Modulus& modulus) {
    for (size_t i = 0; i < primes(); ++i) {
        u64 p = lift_.primes[i] = roots_[i]->prime;
        half_words_[i] = ShortMultiplier::of((u64(1) << 32) % p, p);
        // Undo Montgomery's 2^-32 and the transform's factor `length`.
        u64 scale = half_words_[i].value * (p - (p - 1) / length()) % p;
        lift_.scales[i] = ShortMultiplier::of(scale * COFACTOR_INVERSES[primes() - 1][i] % p, p);
        lift_.reciprocals[i] = u32((u64(1) << 40) / p);
    }
    for (size_t i = 0; i <= primes(); ++i) {
        u64 weight = 1;
        for (size_t k = 0; k < primes(); ++k)
            if (k != i) weight = modulus.mul(weight, modulus.reduce(u64(lift_.primes[k])));
        lift_.weights[i] = modulus.multiplier(i < primes() ? weight : modulus.neg(weight));
    }
}

void Convolver::forward(Span polynomial, u32* spectrum) const {
    // With its upper half zero, a polynomial is its own remainder at both children of the root.
    size_t half = length() / 2;
    bool padded = polynomial.size <= half;
    auto load =
        lift_.modulus >> 32 ? RELAXED_DISPATCH(load_residues<true>) : RELAXED_DISPATCH(load_residues<false>);
    for (size_t i = 0; i < primes(); ++i, spectrum += length()) {
        checkpoint(length());
        load(polynomial, lift_.primes[i], half_words_[i], spectrum, padded ? half : length(),
             padded ? half : 0);
        forward_ntt(*roots_[i], spectrum, padded ? half : length());
        if (padded) forward_ntt(*roots_[i], spectrum + half, half, 1);
    }
}

void Convolver::inverse(u32* sum, size_t start, size_t count, u64* out, const u64* addend) const {
    invert_transforms(sum);
    RELAXED_DISPATCH(lift)(lift_, sum + start, length(), count, out, addend);
}

}  // namespace relaxed
