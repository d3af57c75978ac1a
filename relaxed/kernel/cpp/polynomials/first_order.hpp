// Linear equations of order at most one, whose coefficients are known ahead: quotients and exponentials.
#pragma once

#include "base/modular.hpp"

namespace relaxed {

// (slope n + constant) y[n] = r[n] + the sum of a[i] y[n - delay - i], where the delay is at least 1.
struct FirstOrder {
    u64 slope, constant;
    Span a;
    size_t delay;
};

// y[known], ..., y[length - 1] hold r, and are replaced by the solution that follows the known terms. It
// returns false, having spoilt r, if it meets a division by a non-unit. The cost is about 10 transforms of
// the length, or 14 with a slope.
bool solve(const Modulus& modulus, FirstOrder equation, u64* y, size_t known, size_t length);

// Replaces y by y / b, or returns false if b[0] is no unit.
bool divide(const Modulus& modulus, Span b, u64* y, size_t length);

}  // namespace relaxed
