// Steps that combine terms by their indices, with no convolution.
#pragma once

#include <memory>

#include "steps/step.hpp"

namespace relaxed {

// out[n] = a[n] b[n], or a[n] / b[n].
std::unique_ptr<Step> termwise_step(const Modulus& modulus, Terms& out, const Terms& a, const Terms& b,
                                    bool divide);

// out[n] = source[n / k] where k divides n, else 0.
std::unique_ptr<Step> dilate_step(const Modulus& modulus, Terms& out, const Terms& source, size_t k);

// out[n] = the sum of weights[k] source[d] over k d = n > 0 with k >= 2. It reads the source up to n / 2 and
// the weights up to n. N terms cost O(N log N).
std::unique_ptr<Step> divisors_step(const Modulus& modulus, Terms& out, const Terms& source,
                                    const Terms& weights);

}  // namespace relaxed
