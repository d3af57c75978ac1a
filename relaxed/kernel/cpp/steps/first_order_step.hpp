// A cycle of one sum and one product, at once.
#pragma once

#include "steps/linear_step.hpp"

namespace relaxed {

// divisor(n) out[n] = r[n] + weight (a out)[n - delay], for a divisor of degree at most 1. Both r and a are
// known to the target, or vanish past their ends. If some division in the method fails, it finds no term at
// all.
std::unique_ptr<Step> first_order_step(const Modulus& modulus, Terms& out, const Terms& r, LinearPart product,
                                       Polynomial divisor);

}  // namespace relaxed
