// out[n] = (the sum of P(n) s[n - offset] over some parts) / divisor(n).
#pragma once

#include <memory>
#include <vector>

#include "steps/step.hpp"

namespace relaxed {

// Residues, constant term first.
using Polynomial = std::vector<u64>;

struct LinearPart {
    const Terms* source;  // It may be the output. It reads as 0 at a negative index.
    i64 offset;
    Polynomial factor;
};

std::unique_ptr<Step> linear_step(const Modulus& modulus, Terms& out, std::vector<LinearPart> parts,
                                  Polynomial divisor = {1});

}  // namespace relaxed
