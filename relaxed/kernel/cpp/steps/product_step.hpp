// The online product.
#pragma once

#include "steps/blocks.hpp"
#include "steps/step.hpp"

namespace relaxed {

// out[n] = the sum of a[i] b[n - i], which needs a and b only up to n. N terms cost O(N log^2 N), or
// O(N log^2 d) if a factor has degree d. A square, and a factor that is known ahead, cost less.
std::unique_ptr<Step> product_step(const Modulus& modulus, Terms& out, const Terms& a, const Terms& b,
                                   Blocks& blocks, i64 lag);

}  // namespace relaxed
