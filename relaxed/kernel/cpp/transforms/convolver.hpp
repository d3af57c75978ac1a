// Cyclic convolutions modulo any word-size m, in three parts: transform, multiply and add, transform back.
#pragma once

#include "transforms/ntt.hpp"

namespace relaxed {

constexpr size_t MIN_TRANSFORM = 4 * MAX_LANES;
constexpr size_t MAX_TRANSFORM = size_t(1) << 22;
constexpr size_t MAX_PRIMES = 6;

// The largest primes below 2^30 that are 1 mod MAX_TRANSFORM.
constexpr u32 TRANSFORM_PRIMES[MAX_PRIMES] = {998244353, 985661441, 943718401,
                                              935329793, 918552577, 897581057};

// Two spectra to multiply.
struct SpectrumPair {
    const u32 *left, *right;
};

// What turns residues y_i mod p_i into a residue mod m. With P the product of the primes and z_i = y_i
// scale_i mod p_i, the integer is the sum of z_i P/p_i, less P times the nearest integer to the sum of
// z_i/p_i.
struct Remaindering {
    u64 modulus;
    size_t count;
    u32 primes[MAX_PRIMES];
    u32 reciprocals[MAX_PRIMES];  // 2^40 / p_i
    ShortMultiplier scales[MAX_PRIMES];
    Multiplier weights[MAX_PRIMES + 1];  // P/p_i, and last -P, mod m
};

// What does not depend on the modulus: products of spectra modulo some primes. A spectrum is an array of
// words() 32-bit values, best kept in a Buffer<u32>. An instance is immutable, so threads may share it. Its
// methods pass checkpoints.
class Spectra {
public:
    virtual ~Spectra() = default;

    size_t length() const { return length_; }
    size_t primes() const { return roots_.size(); }
    size_t words() const { return length_ * primes(); }

    // The spectrum of a polynomial of at most length() terms.
    virtual void forward(Span polynomial, u32* spectrum) const = 0;

    // sum = base + the products of the pairs, of which the first `doubled` count twice. `base` is null, or an
    // earlier such sum (perhaps `sum` itself). A sum is scaled: it is fit for `inverse`, not for another
    // product.
    void multiply(u32* sum, const SpectrumPair* pairs, size_t count, const u32* base = nullptr,
                  size_t doubled = 0) const;

    // sum = base + sum x^(length() / 2), where base may be null.
    void rotate(u32* sum, const u32* base) const;

    // out[i] = addend[i] + coefficient start + i of a sum, for i < count. It destroys the sum. `addend` may
    // be null, or `out`.
    virtual void inverse(u32* sum, size_t start, size_t count, u64* out, const u64* addend) const = 0;

protected:
    // `length` is a power of two from MIN_TRANSFORM to `longest`.
    Spectra(size_t length, size_t longest);

    void invert_transforms(u32* sum) const;

    std::vector<std::shared_ptr<const Roots>> roots_;

private:
    size_t length_;
};

// For a word m. It works modulo m itself where m has the roots of unity, else modulo as few fixed primes as
// hold the result.
class Convolver final : public Spectra {
public:
    // No coefficient asked of `inverse` may be a sum of more than `summands` products of residues.
    Convolver(const Modulus& modulus, size_t length, size_t summands);

    void forward(Span polynomial, u32* spectrum) const override;
    void inverse(u32* sum, size_t start, size_t count, u64* out, const u64* addend = nullptr) const override;

private:
    void prepare_lift(const Modulus& modulus);

    ShortMultiplier half_words_[MAX_PRIMES];  // 2^32 mod each prime
    Remaindering lift_;
};

}  // namespace relaxed
