#include "base/buffer.hpp"
#include "lifting/graph.hpp"
#include "base/pacer.hpp"

namespace relaxed {
namespace {

// Long integers are cut into digits, two of which fill whole bytes. They come in groups that suit every set.
constexpr size_t DIGIT_BITS = 28, PAIR_BYTES = 2 * DIGIT_BITS / 8, GROUP_BYTES = 4 * PAIR_BYTES;
constexpr u64 DIGIT_MASK = (u64(1) << DIGIT_BITS) - 1;

}  // namespace
}  // namespace relaxed

#define RELAXED_LOOPS "lifting/remainder_loops.hpp"
#include "base/each_isa.hpp"

namespace relaxed::lift {

size_t remainder_width(size_t product_bytes) { return (product_bytes / GROUP_BYTES + 1) * GROUP_BYTES; }

void remainder(const std::vector<u32>& primes, std::string_view product,
               const std::vector<const u32*>& batches, size_t count, char* out) {
    std::vector<unsigned char> padded(product.begin(), product.end());
    padded.resize(remainder_width(product.size()));
    std::vector<u32> digits, negated;
    for (size_t i = 0; i < padded.size(); i += PAIR_BYTES) {
        u64 pair = 0;
        std::memcpy(&pair, &padded[i], PAIR_BYTES);
        digits.insert(digits.end(), {u32(pair & DIGIT_MASK), u32(pair >> DIGIT_BITS)});
    }
    // The product is odd, so adding 1 to its complement carries nothing.
    for (u32 digit : digits) negated.push_back((~digit & DIGIT_MASK) + negated.empty());
    RELAXED_DISPATCH(all_remainders)(primes, digits, negated, batches, count, out);
}

std::vector<u64> small_factors(const u32* integers, size_t limbs, size_t count,
                               const std::vector<u32>& primes) {
    if (!limbs || limbs > SMALL) throw std::invalid_argument("an integer must have from 1 to 2^16 limbs");
    for (u32 p : primes)
        if (p < 3 || p >= SMALL || p % 2 == 0)
            throw std::invalid_argument("a small prime is odd and below 2^16");
    return RELAXED_DISPATCH(all_small_factors)(integers, limbs, count, primes);
}

}  // namespace relaxed::lift
