// Scalar arithmetic modulo any m with 2 <= m < 2^63. Residues are always in [0, m).
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <stdexcept>

namespace relaxed {

using std::size_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i64 = std::int64_t;
using u128 = unsigned __int128;

// A read-only view of residues.
struct Span {
    const u64* data = nullptr;
    size_t size = 0;

    u64 operator[](size_t i) const { return data[i]; }

    // Clipped to the view, like a Python slice.
    Span slice(size_t start, size_t stop) const {
        stop = std::min(stop, size);
        return start < stop ? Span{data + start, stop - start} : Span{};
    }

    Span without_trailing_zeros() const {
        size_t length = size;
        while (length && !data[length - 1]) --length;
        return {data, length};
    }
};

// A sum of up to 2^64 products of words, not yet reduced.
struct LongSum {
    u128 low = 0;
    u64 top = 0;

    void add(u128 term) { top += __builtin_add_overflow(low, term, &low); }
    void add(u64 a, u64 b) { add(u128(a) * b); }
};

// A residue with floor(value 2^64 / m), which makes repeated products by it cheap (Shoup).
struct Multiplier {
    u64 value, quotient;
};

inline u64 high_product(u64 a, u64 b) { return u64(u128(a) * b >> 64); }

inline size_t ceil_div(size_t a, size_t b) { return (a + b - 1) / b; }

inline size_t ceil_power_of_two(size_t n) { return n <= 1 ? 1 : size_t(2) << (63 - __builtin_clzll(n - 1)); }

class Modulus {
public:
    explicit Modulus(u64 m) : m_(checked(m)) {
        reciprocal_ = ~u64(0) / m;
        word_ = multiplier(reduce(-m));
        double_word_ = multiplier(mul(word_.value, word_));
    }

    static u64 checked(u64 m) {
        if (m < 2 || m >> 63) throw std::invalid_argument("the modulus must be at least 2 and below 2^63");
        return m;
    }

    u64 value() const { return m_; }

    // Whether a product of two residues, plus a third, fits in a word.
    bool is_narrow() const { return !(m_ >> 32); }

    Multiplier multiplier(u64 a) const { return {a, u64((u128(a) << 64) / m_)}; }

    u64 add(u64 a, u64 b) const { return shrink(a + b); }
    u64 sub(u64 a, u64 b) const { return std::min(a - b, a - b + m_); }
    u64 neg(u64 a) const { return sub(0, a); }
    u64 mul(u64 a, u64 b) const { return is_narrow() ? reduce(a * b) : reduce(u128(a) * b); }
    u64 mul_add(u64 a, u64 b, u64 c) const {
        return is_narrow() ? reduce(a * b + c) : reduce(u128(a) * b + c);
    }

    // Here a may be any word.
    u64 mul(u64 a, Multiplier b) const { return shrink(a * b.value - high_product(a, b.quotient) * m_); }

    u64 reduce(u64 a) const { return shrink(a - high_product(a, reciprocal_) * m_); }
    u64 reduce(u128 a) const { return add(mul(u64(a >> 64), word_), reduce(u64(a))); }
    u64 reduce(const LongSum& a) const { return add(mul(a.top, double_word_), reduce(a.low)); }

    u64 power(u64 base, u64 exponent) const {
        u64 result = 1;
        for (; exponent; exponent >>= 1, base = mul(base, base))
            if (exponent & 1) result = mul(result, base);
        return result;
    }

    // 1/a, or 0 if a is not a unit.
    u64 inverse(u64 a) const {
        u64 b = m_;
        i64 of_a = 1, of_b = 0;
        while (a > 1) {
            u64 quotient = b / a;
            b -= quotient * a;
            of_b -= i64(quotient) * of_a;
            std::swap(a, b);
            std::swap(of_a, of_b);
        }
        return a ? u64(of_a < 0 ? of_a + i64(m_) : of_a) : 0;
    }

    // addend + the sum of a[i] b[count - 1 - i]: one coefficient of a product.
    u64 convolve(const u64* a, const u64* b, size_t count, u64 addend = 0) const {
        if (is_narrow()) {
            u128 sum = addend;
            for (size_t i = 0; i < count; ++i) sum += a[i] * b[count - 1 - i];
            return reduce(sum);
        }
        LongSum sum{addend};
        for (size_t i = 0; i < count; ++i) sum.add(a[i], b[count - 1 - i]);
        return reduce(sum);
    }

private:
    u64 shrink(u64 a) const { return std::min(a, a - m_); }

    u64 m_, reciprocal_;
    Multiplier word_, double_word_;  // 2^64 and 2^128
};

}  // namespace relaxed
