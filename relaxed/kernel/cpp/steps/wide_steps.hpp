// The steps for a modulus of several words. Each has the rule of its namesake for one word.
#pragma once

#include "steps/blocks.hpp"
#include "steps/linear_step.hpp"

namespace relaxed {

std::unique_ptr<Step> linear_step(const WideModulus& modulus, Terms& out, std::vector<LinearPart> parts,
                                  Polynomial divisor);
std::unique_ptr<Step> product_step(const WideModulus& modulus, Terms& out, const Terms& a, const Terms& b,
                                   Blocks& blocks, i64 lag);
std::unique_ptr<Step> termwise_step(const WideModulus& modulus, Terms& out, const Terms& a, const Terms& b,
                                    bool divide);
std::unique_ptr<Step> dilate_step(const WideModulus& modulus, Terms& out, const Terms& source, size_t k);
std::unique_ptr<Step> divisors_step(const WideModulus& modulus, Terms& out, const Terms& source,
                                    const Terms& weights);

// This one stops the program at each term, for the caller to supply. Its time is in long products anyway.
std::unique_ptr<Step> compose_step(const WideModulus& modulus, Terms& out, const Terms& f, const Terms& g,
                                   size_t order, bool newest, BlockSizes sizes);

}  // namespace relaxed
