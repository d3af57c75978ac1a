#include "transforms/wide_convolver.hpp"

#include <cmath>

#include "base/pacer.hpp"

#define RELAXED_LOOPS "transforms/wide_convolver_loops.hpp"
#include "base/each_isa.hpp"

namespace relaxed {
namespace {

// The integers are below a quarter of the product of the primes, so rounding finds its multiple.
constexpr double SPARE_BITS = 2;

// No odd composite below 2^31 passes Miller and Rabin's test to these bases.
bool is_prime(u64 n) {
    Modulus modulus(n);
    int twos = __builtin_ctzll(n - 1);
    for (u64 base : {2, 3, 5, 7}) {
        u64 power = modulus.power(base, (n - 1) >> twos);
        if (power == 1) continue;
        for (int i = 1; i < twos && power != n - 1; ++i) power = modulus.mul(power, power);
        if (power != n - 1) return false;
    }
    return true;
}

}  // namespace

WideConvolver::WideConvolver(const WideModulus& modulus, size_t length, size_t summands)
    : Spectra(length, MAX_WIDE_TRANSFORM), modulus_(modulus) {
    const size_t width = modulus.width();
    double missing = 2 * double(modulus.bits()) + std::log2(double(summands)) + SPARE_BITS;
    for (u64 p = TRANSFORM_PRIME_LIMIT + 1; missing > 0;) {
        if ((p -= MAX_WIDE_TRANSFORM) == 1)
            throw std::length_error("a convolution is too long for the kernel");
        checkpoint(length / 8);
        if (auto roots = is_prime(p) ? Roots::find(p, length) : nullptr)
            roots_.push_back(std::move(roots)), missing -= std::log2(double(p));
    }
    const size_t count = primes();
    weights_.resize(width * (count + 1));
    for (size_t i = 0; i <= count; ++i) {
        checkpoint(count * width * 8);
        Limbs weight(width);
        weight[0] = 1;
        for (size_t k = 0; k < count; ++k)
            if (k != i) modulus.scale(weight.data(), roots_[k]->prime);
        if (i == count) modulus.neg(weight.data(), weight.data());
        for (size_t j = 0; j < width; ++j) weights_[j * (count + 1) + i] = weight[j];
    }
    for (const auto& roots : roots_) {
        Modulus p(roots->prime);
        u64 divisor = length, half_word = p.reduce(u64(1) << 32);
        for (const auto& other : roots_)
            if (other != roots) divisor = p.mul(divisor, p.reduce(u64(other->prime)));
        ShortMultiplier scale = ShortMultiplier::of(p.mul(half_word, p.inverse(divisor)), p.value());
        Prime& prime = primes_.emplace_back(Prime{roots->prime, {}, scale, (u64(1) << POINT) / p.value()});
        for (u64 power = 1; prime.powers.size() < 2 * width; power = p.mul(power, half_word))
            prime.powers.push_back(ShortMultiplier::of(power, p.value()));
    }
}

// Every polynomial is a block, whose upper half is zero: it is its own remainder at both children of the
// root.
void WideConvolver::forward(Span polynomial, u32* spectrum) const {
    size_t half = length() / 2;
    if (polynomial.size > half * modulus_.width()) throw std::invalid_argument("a block is too long");
    RELAXED_DISPATCH(load_limbs)(primes_, polynomial, modulus_.width(), spectrum, length());
    for (const auto& roots : roots_) {
        checkpoint(length());
        std::copy_n(spectrum, half, spectrum + half);
        forward_ntt(*roots, spectrum, half), forward_ntt(*roots, spectrum + half, half, 1);
        spectrum += length();
    }
}

void WideConvolver::inverse(u32* sum, size_t start, size_t count, u64* out, const u64* addend) const {
    if (start % MAX_LANES || count % MAX_LANES) throw std::invalid_argument("a block is not aligned");
    invert_transforms(sum);
    RELAXED_DISPATCH(lift_limbs)
    (modulus_, primes_, weights_.data(), sum + start, length(), count, out, addend);
}

}  // namespace relaxed
