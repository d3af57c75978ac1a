#include "base/wide_modulus.hpp"

#include "base/pacer.hpp"

namespace relaxed {
namespace {

size_t bit_length(const Limbs& a) {
    size_t size = Span{a.data(), a.size()}.without_trailing_zeros().size;
    return size ? 64 * size - __builtin_clzll(a[size - 1]) : 0;
}

bool is_less(const u64* a, const u64* b, size_t count) {
    while (count--)
        if (a[count] != b[count]) return a[count] < b[count];
    return false;
}

// a += b, and the carry.
bool add(u64* a, const u64* b, size_t count) {
    u128 sum = 0;
    for (size_t i = 0; i < count; ++i, sum >>= 64) sum += u128(a[i]) + b[i], a[i] = u64(sum);
    return sum;
}

// a -= b factor, and the borrow.
u64 subtract(u64* a, const u64* b, size_t count, u64 factor = 1) {
    u64 borrow = 0;
    for (size_t i = 0; i < count; ++i) {
        u128 part = u128(b[i]) * factor + borrow;
        borrow = u64(part >> 64) + __builtin_sub_overflow(a[i], u64(part), &a[i]);
    }
    return borrow;
}

// Bits [shift, shift + 64) of a pair of limbs, for a shift from 0 to 64.
u64 window(u64 high, u64 low, int shift) { return u64((u128(high) << 64 | low) >> shift); }

// out = a 2^shift, in as many limbs.
void shift_left(const Limbs& a, size_t shift, Limbs& out) {
    out.assign(a.size(), 0);
    for (size_t i = 0; i + shift / 64 < a.size(); ++i)
        out[i + shift / 64] = window(a[i], i ? a[i - 1] : 0, int(64 - shift % 64));
}

// The quotient of two limbs by a greater, normalised one (Möller and Granlund).
u64 divide(u64 high, u64 low, u64 divisor, u64 reciprocal) {
    u128 estimate = u128(high) * reciprocal + (u128(high) << 64 | low);
    u64 quotient = u64(estimate >> 64) + 1, rest = low - quotient * divisor;
    if (rest > u64(estimate)) --quotient, rest += divisor;
    return quotient + (rest >= divisor);
}

}  // namespace

WideModulus::WideModulus(Limbs m) : m_(std::move(m)) {
    size_t length = bit_length(m_), ones = 0;
    for (u64 limb : m_) ones += __builtin_popcountll(limb);
    is_power_of_two_ = ones == 1;
    bits_ = length - is_power_of_two_, width_ = ceil_div(bits_, 64);
    if (length < 2 || width_ > MAX_WIDTH)
        throw std::invalid_argument("the modulus must be at least 2 and at most 2^8192");
    m_.resize(width_ + 1), m_.shrink_to_fit();
    shift_ = int(64 * width_ - bits_);
    shift_left(m_, shift_, normal_);
    reciprocal_ = is_power_of_two_ ? 0 : u64(~u128(0) / normal_[width_ - 1]);
}

bool WideModulus::is_residue(const u64* a) const { return m_[width_] || is_less(a, m_.data(), width_); }

// Long division, in which a digit that is guessed from the top limb is at most 2 too large.
void WideModulus::reduce(u64* number, size_t count, u64* out) const {
    const size_t width = width_;
    while (count > width && !number[count - 1]) --count;
    if (is_power_of_two_ || (count == width && is_residue(number))) {
        number[width - 1] &= ~u64(0) >> shift_;
        for (size_t i = 0; i < width; ++i) out[i] = number[i];
        return;
    }
    number[count] = 0;
    for (size_t i = count; i; --i) number[i] = window(number[i], number[i - 1], 64 - shift_);
    number[0] <<= shift_;
    const u64 *normal = normal_.data(), top = normal[width - 1];
    for (size_t place = count - width + 1; place--;) {
        u64 *part = number + place, high = part[width];
        if (!high && part[width - 1] < top) continue;
        u64 digit = high < top ? divide(high, part[width - 1], top, reciprocal_) : ~u64(0);
        for (high -= subtract(part, normal, width, digit); high;) high += add(part, normal, width);
    }
    for (size_t i = 0; i < width; ++i) out[i] = window(i + 1 < width ? number[i + 1] : 0, number[i], shift_);
}

void WideModulus::neg(const u64* a, u64* out) const {
    u64 difference[MAX_WIDTH + 2];
    std::copy_n(m_.data(), width_ + 1, difference);
    difference[width_] -= subtract(difference, a, width_);
    reduce(difference, width_ + 1, out);
}

void WideModulus::mul(const u64* a, const u64* b, u64* out) const {
    WideSum sum(*this);
    sum.add(a, b);
    sum.finish(out);
}

void WideModulus::scale(u64* a, u64 factor, const u64* addend) const {
    WideSum sum(*this);
    sum.add_multiple(a, factor, 0);
    if (addend) sum.add(addend);
    sum.finish(a);
}

// Euclid's algorithm by shifts and subtractions. The cofactors alternate in sign, so only their sizes are
// kept.
bool WideModulus::invert(u64* a) const {
    size_t size = width_ + 1;
    Limbs larger = m_, smaller(a, a + width_), of_larger(size), of_smaller(size), shifted;
    smaller.push_back(0), of_smaller[0] = 1;
    bool is_negative = true;
    for (; bit_length(smaller); is_negative = !is_negative) {
        while (!is_less(larger.data(), smaller.data(), size)) {
            checkpoint(8 * size);
            size_t shift = bit_length(larger) - bit_length(smaller);
            shift_left(smaller, shift, shifted);
            if (is_less(larger.data(), shifted.data(), size)) shift_left(smaller, --shift, shifted);
            subtract(larger.data(), shifted.data(), size);
            shift_left(of_smaller, shift, shifted);
            add(of_larger.data(), shifted.data(), size);
        }
        larger.swap(smaller), of_larger.swap(of_smaller);
    }
    if (bit_length(larger) != 1) return false;
    std::copy_n(of_larger.data(), width_, a);
    if (is_negative) neg(a, a);
    return true;
}

// Montgomery's trick: 1/a = b/ab.
bool WideModulus::invert_all(u64* values, size_t count) const {
    checkpoint(3 * count * width_ * width_);
    Limbs products(values, values + count * width_);
    u64* last = products.data();
    for (size_t i = 1; i < count; ++i, last += width_) mul(last, last + width_, last + width_);
    if (!invert(last)) return false;
    for (size_t i = count - 1; i; --i) {
        u64 *value = values + i * width_, *before = &products[(i - 1) * width_];
        mul(before, last, before), mul(last, value, last);
        std::copy_n(before, width_, value);
    }
    std::copy_n(last, width_, values);
    return true;
}

// Column by column, so that the inner loop is long and carries nothing.
void WideSum::convolve(const u64* a, const u64* b, size_t count, bool twice) {
    const size_t width = width_, end = count * width;
    u128 carry = 0;
    for (size_t column = 0; column <= 2 * width; ++column) {
        LongSum sum;
        for (size_t i = column < width ? 0 : column - width + 1; i < width && i <= column; ++i) {
            const u64 *rising = a + i, *falling = b + end - width + column - i;
            for (size_t at = 0; at < end; at += width) sum.add(rising[at], *(falling - at));
        }
        if (twice) sum.top = 2 * sum.top + u64(sum.low >> 127), sum.low *= 2;
        sum.add(carry + limbs_[column]);
        limbs_[column] = u64(sum.low), carry = sum.low >> 64 | u128(sum.top) << 64;
    }
}

}  // namespace relaxed
