#include "steps/strips.hpp"

#define RELAXED_LOOPS "steps/strips_loops.hpp"
#include "base/each_isa.hpp"

namespace relaxed {

void sum_strip(const Modulus& modulus, const StripSide* sides, size_t count, bool doubled, size_t done,
               const u64* above, u64* sums) {
    RELAXED_DISPATCH(sum_strip)(modulus, sides, count, doubled, done, above, sums);
}

}  // namespace relaxed
