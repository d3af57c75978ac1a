#include "transforms/ntt.hpp"

#include "base/parallel.hpp"

#define RELAXED_LOOPS "transforms/ntt_loops.hpp"
#include "base/each_isa.hpp"

namespace relaxed {

void forward_ntt(const Roots& roots, u32* data, size_t length, size_t node) {
    RELAXED_DISPATCH(transform<true>)(roots, data, length, node, true);
}

void inverse_ntt(const Roots& roots, u32* data, size_t length, size_t node) {
    RELAXED_DISPATCH(transform<false>)(roots, data, length, node, true);
}

}  // namespace relaxed
