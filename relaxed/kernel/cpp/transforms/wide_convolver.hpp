// Cyclic convolutions modulo an m of several words, by as many primes as hold the result.
#pragma once

#include "base/wide_modulus.hpp"
#include "transforms/convolver.hpp"

namespace relaxed {

// Enough primes for the widest modulus have roots of unity of this order.
constexpr size_t MAX_WIDE_TRANSFORM = size_t(1) << 17;

// Its polynomials are given and returned as limbs.
class WideConvolver final : public Spectra {
public:
    WideConvolver(const WideModulus& modulus, size_t length, size_t summands);

    void forward(Span polynomial, u32* spectrum) const override;
    void inverse(u32* sum, size_t start, size_t count, u64* out, const u64* addend) const override;

    // As in Remaindering: for a prime p, the powers of 2^32, the scale, and 2^POINT / p.
    struct Prime {
        u32 value;
        std::vector<ShortMultiplier> powers;
        ShortMultiplier scale;
        u64 reciprocal;
    };

    static constexpr int POINT = 52;

private:
    const WideModulus& modulus_;
    std::vector<Prime> primes_;
    Limbs weights_;  // Limb j of P / p_i mod m, and last of -P, is entry j (primes() + 1) + i.
};

}  // namespace relaxed
