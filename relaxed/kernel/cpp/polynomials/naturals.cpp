#include "polynomials/naturals.hpp"

#include "polynomials/multiply.hpp"
#include "base/pacer.hpp"
#include "base/vectors.hpp"

#define RELAXED_LOOPS "polynomials/naturals_loops.hpp"
#include "base/each_isa.hpp"

namespace relaxed {
namespace {

constexpr size_t LIMB = sizeof(u32);
constexpr size_t COLUMNS_PER_PASS = 1024;

// Garner's algorithm: a column is d_0 + p_0 (d_1 + p_1 d_2), where d_i is below p_i. The primes increase, so
// that a digit is a residue modulo the later ones.
struct Garner {
    static constexpr size_t COUNT = 3;
    const Modulus primes[COUNT] = {Modulus(TRANSFORM_PRIMES[2]), Modulus(TRANSFORM_PRIMES[1]),
                                   Modulus(TRANSFORM_PRIMES[0])};
    // d_i = r_i + factors[i][i] r_i + the sum over k < i of factors[i][k] d_k
    Multiplier factors[COUNT][COUNT];

    Garner() {
        for (size_t i = 1; i < COUNT; ++i) {
            const Modulus& p = primes[i];
            u64 inverse = 1;
            for (size_t k = i; k--;) {
                inverse = p.mul(inverse, p.inverse(primes[k].value()));
                factors[i][k] = p.multiplier(p.neg(inverse));
            }
            factors[i][i] = p.multiplier(p.sub(inverse, 1));
        }
    }

    // Turns residues into digits, in place.
    void find_digits(u64* rows, size_t stride, size_t count) const {
        for (size_t i = 1; i < COUNT; ++i)
            for (size_t k = i + 1; k--;)
                add_multiple(primes[i], rows + i * stride, {rows + k * stride, count}, factors[i][k]);
    }
};

const Garner GARNER;

Span reduced(std::string_view number, const Modulus& prime, Buffer<u64>& residues) {
    size_t count = number.size() / LIMB;
    checkpoint(count);
    RELAXED_DISPATCH(reduce_limbs)(number.data(), count, u32(prime.value()), residues.require(count));
    return {residues.data(), count};
}

}  // namespace

void multiply_naturals(std::string_view a, std::string_view b, size_t start, size_t stop, char* out) {
    if (a.size() % LIMB || b.size() % LIMB)
        throw std::invalid_argument("a number must fill whole limbs of 4 bytes");
    if (std::min(a.size(), b.size()) / LIMB > MAX_NATURAL_LIMBS)
        throw std::length_error("the kernel multiplies by numbers of at most 2^25 limbs");
    bool square = a.data() == b.data() && a.size() == b.size();
    size_t count = stop - start;
    Buffer<u64> of_a, of_b, columns(Garner::COUNT * count);
    for (size_t i = 0; i < Garner::COUNT; ++i) {
        const Modulus& prime = GARNER.primes[i];
        Span left = reduced(a, prime, of_a);
        multiply(prime, left, square ? left : reduced(b, prime, of_b), start, stop,
                 columns.data() + i * count);
    }
    const u64 p0 = GARNER.primes[0].value(), p01 = p0 * GARNER.primes[1].value();
    u64 carry = 0;
    for (size_t first = 0; first < count; first += COLUMNS_PER_PASS) {
        size_t length = std::min(COLUMNS_PER_PASS, count - first);
        u64* digits = columns.data() + first;
        checkpoint(length);
        GARNER.find_digits(digits, count, length);
        for (size_t i = 0; i < length; ++i, out += LIMB) {
            u128 column = u128(digits[2 * count + i]) * p01 + (digits[i] + digits[count + i] * p0 + carry);
            u32 limb = u32(column);
            std::memcpy(out, &limb, LIMB);
            carry = u64(column >> 32);
        }
    }
}

}  // namespace relaxed
