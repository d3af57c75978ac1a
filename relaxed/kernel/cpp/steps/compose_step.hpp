// Online composition.
#pragma once

#include "steps/blocks.hpp"
#include "steps/step.hpp"

namespace relaxed {

// out = f(g), where g has no term below x^order. Term n needs g up to n and f up to n / order. Without
// `newest`, it leaves out f[1] g[n], and f[n] g[1]^n if the order is 1, and reads neither g[n] nor f[n].
// N terms cost O(N log^3 N), or O(N log^2 N) if f is known ahead.
std::unique_ptr<Step> compose_step(const Modulus& modulus, Terms& out, const Terms& f, const Terms& g,
                                   size_t order, bool newest, BlockSizes sizes);

}  // namespace relaxed
