#include "integers/planes.hpp"

#include <cstdlib>

#include "base/pacer.hpp"
#include "polynomials/naturals.hpp"

namespace relaxed {
namespace {

// How many terms are summed side by side. A plane has this many zeros before its digits, and room after them.
constexpr size_t TILE = 64;

}  // namespace
}  // namespace relaxed

#define RELAXED_LOOPS "integers/planes_loops.hpp"
#include "base/each_isa.hpp"

namespace relaxed {
namespace {

// Takes the lowest balanced digit off a number.
Digit take_digit(i64& number) {
    Digit digit = Digit(u32(number));
    number = (number - digit) >> 32;
    return digit;
}

template <class Number>
size_t leading_zeros(const Number* numbers, size_t count) {
    return size_t(std::find_if(numbers, numbers + count, [](Number a) { return a != 0; }) - numbers);
}

size_t bit_length(u64 a) { return a ? 64 - __builtin_clzll(a) : 0; }

}  // namespace

Planes::Planes(size_t length) : length_(length), planes_(1, Plane(length + 2 * TILE)) {
    planes_[0][TILE] = 1;
}

// With f = 1 + s, a product is g = a + s a and a quotient g = a - s g. Either holds modulo 2^32 for the
// lowest digits, and what is left over, divided by 2^32, joins the next digits of a (as in Dixon's p-adic
// lifting).
void Planes::pass(const std::vector<SparseTerm>& factor, bool is_division) {
    std::vector<SparseTerm> terms = factor;
    for (SparseTerm& term : terms) term.weight = is_division ? -term.weight : term.weight;
    const SparseTerm *near = terms.data(), *end = near + terms.size(), *far = near;
    while (is_division && far < end && far->index < TILE) ++far;
    std::vector<i64> carries(length_ + TILE);
    std::vector<Plane> result;
    for (size_t j = 0; j < width() || leading_zeros(carries.data(), length_) < length_; ++j) {
        const Digit* given = j < width() ? planes_[j].data() + TILE : nullptr;
        for (size_t n = 0; given && n < length_; ++n) carries[n] += given[n];
        Digit* out = result.emplace_back(length_ + 2 * TILE).data() + TILE;
        const Digit* source = is_division ? out : given;
        size_t first = leading_zeros(carries.data(), length_);
        if (given && !is_division) first = std::min(first, leading_zeros(given, length_));
        const SparseTerm* reached = far;
        for (size_t start = first; start < length_; start += TILE) {
            while (source && reached < end && reached->index < start - first + TILE) ++reached;
            checkpoint(TILE + 4 * size_t(reached - near));
            if (source) RELAXED_DISPATCH(add_shifts)(far, reached, source + start, &carries[start]);
            for (size_t n = start; n < std::min(length_, start + TILE); ++n) {
                i64 total = carries[n];
                for (const SparseTerm* term = far; term != near; --term)
                    total += i64(term[-1].weight) * (out + n)[-i64(term[-1].index)];
                out[n] = take_digit(total), carries[n] = total;
            }
        }
        std::fill(carries.begin() + length_, carries.end(), 0);
    }
    adopt(std::move(result));
}

void Planes::adopt(std::vector<Plane> planes) {
    while (planes.size() > 1 && leading_zeros(planes.back().data() + TILE, length_) == length_)
        planes.pop_back();
    planes_ = std::move(planes);
}

size_t Planes::bits() const {
    u64 top = 0;
    for (Digit digit : planes_.back()) top = std::max<u64>(top, std::abs(i64(digit)));
    return 32 * (width() - 1) + bit_length(top + 1);
}

std::vector<u32> Planes::packed(size_t words, bool is_one_number) const {
    std::vector<u32> limbs(length_ * words);
    i64 carry = 0;
    for (size_t n = 0; n < length_; ++n, carry *= is_one_number)
        for (size_t j = 0; j < words; ++j, carry >>= 32)
            limbs[n * words + j] = u32(carry += j < width() ? planes_[j][TILE + n] : 0);
    return limbs;
}

// Kronecker substitution. The low part of a product in two's complement is right whatever the signs.
void Planes::multiply(const Planes& other) {
    size_t words = ceil_div(bits() + other.bits() + bit_length(length_) + 2, 32), count = length_ * words;
    if (count > MAX_NATURAL_LIMBS) throw std::length_error("a product of series of integers is too long");
    auto view = [](const std::vector<u32>& limbs) {
        return std::string_view(reinterpret_cast<const char*>(limbs.data()), limbs.size() * sizeof(u32));
    };
    std::vector<u32> a = packed(words, true),
                     b = &other == this ? std::vector<u32>() : other.packed(words, true), product(count);
    multiply_naturals(view(a), view(b.empty() ? a : b), 0, count, reinterpret_cast<char*>(product.data()));
    std::vector<Plane> result(words, Plane(length_ + 2 * TILE));
    i64 carry = 0;
    for (size_t n = 0; n < length_; ++n)
        for (size_t j = 0; j < words; ++j) result[j][TILE + n] = take_digit(carry += product[n * words + j]);
    adopt(std::move(result));
}

}  // namespace relaxed
