// Scalar arithmetic modulo an m of several words. A residue is width() limbs, the lowest first, in [0, m).
#pragma once

#include <vector>

#include "base/modular.hpp"

namespace relaxed {

// Past this many limbs, the quadratic methods here lose to GMP's.
constexpr size_t MAX_WIDTH = 128;

// Residues side by side, or a natural number.
using Limbs = std::vector<u64>;

// An output may be one of the inputs.
class WideModulus {
public:
    explicit WideModulus(Limbs m);

    size_t width() const { return width_; }
    size_t bits() const { return bits_; }  // of m - 1
    const Limbs& value() const { return m_; }

    bool is_residue(const u64* a) const;
    bool is_one(const u64* a) const {
        return a[0] == 1 && Span{a, width_}.without_trailing_zeros().size == 1;
    }

    // The residue of a number of `count` limbs, which it destroys. They are followed by room for one more.
    void reduce(u64* number, size_t count, u64* out) const;

    void neg(const u64* a, u64* out) const;
    void mul(const u64* a, const u64* b, u64* out) const;

    // a = a factor + addend, where `addend` may be null.
    void scale(u64* a, u64 factor, const u64* addend = nullptr) const;

    // Replaces residues by their inverses, at three products each. If one is no unit, it returns false.
    bool invert_all(u64* values, size_t count) const;

private:
    bool invert(u64* a) const;

    Limbs m_, normal_;  // The second is m 2^shift_, with its top bit set.
    size_t width_, bits_;
    bool is_power_of_two_;
    int shift_;
    u64 reciprocal_;  // (2^128 - 1) / the top limb of normal_, less 2^64
};

// A sum of residues and of their products, which is reduced once.
class WideSum {
public:
    explicit WideSum(const WideModulus& modulus) : modulus_(modulus), width_(modulus.width()) {
        std::fill_n(limbs_, 2 * width_ + 1, 0);
    }

    void add(const u64* a) { add_multiple(a, 1, 0); }

    void add(const u64* a, const u64* b) {
        for (size_t j = 0; j < width_; ++j)
            if (b[j]) add_multiple(a, b[j], j);
    }

    // Adds a factor 2^(64 place).
    void add_multiple(const u64* a, u64 factor, size_t place) {
        u64 carry = 0, *limb = limbs_ + place;
        for (size_t i = 0; i < width_; ++i) {
            u128 sum = u128(a[i]) * factor + *limb + carry;
            *limb++ = u64(sum), carry = u64(sum >> 64);
        }
        for (; carry; ++limb) carry = __builtin_add_overflow(*limb, carry, limb);
    }

    // Adds the sum of a[i] b[count - 1 - i], perhaps twice.
    void convolve(const u64* a, const u64* b, size_t count, bool twice = false);

    void finish(u64* out) { modulus_.reduce(limbs_, 2 * width_ + 1, out); }

private:
    const WideModulus& modulus_;
    size_t width_;
    u64 limbs_[2 * MAX_WIDTH + 2];
};

}  // namespace relaxed
