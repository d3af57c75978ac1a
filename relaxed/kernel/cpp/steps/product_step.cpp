// The output is cut into blocks, at several levels. On entering block j of a level, the product sums all that
// the finished blocks give to it, with one inverse transform. What is left are two triangles, the product's
// "sides": block j of a times block 0 of b, and the reverse. The level below does the same inside those, and
// so on down to the schoolbook method. A side whose block j is known already is summed at once, and vanishes
// from lower levels.
#include "steps/product_step.hpp"

#include "polynomials/multiply.hpp"
#include "steps/strips.hpp"
#include "base/vectors.hpp"

namespace relaxed {
namespace {

// A set of sides. Side s multiplies recent terms of factor s by the first terms of the other factor.
using Sides = unsigned;
constexpr Sides BOTH_SIDES = 0b11;

constexpr bool has(Sides sides, size_t side) { return sides >> side & 1; }

// A polynomial this many times shorter than a block is multiplied directly.
constexpr size_t SHORT_FACTOR_RATIO = 8;

// What is known of a block of the output: partial sums (null for zeros), and the sides that they lack.
struct Partial {
    const u64* sums = nullptr;
    Sides pending = BOTH_SIDES;
};

struct Level {
    size_t block = NO_BLOCK;
    Partial partial;
    Buffer<u64> sums;

    // The spectrum of the diagonal of block `carry_block`, whose upper half falls in the next block. It lacks
    // the ends of the sides in `carry_pending`.
    Buffer<u32> carry;
    size_t carry_block = NO_BLOCK;
    Sides carry_pending = 0;
    bool carry_is_zero = true;
};

// A sum of products of blocks. The diagonal of output block j has the pairs whose indices add up to j, with
// the recent block in j's group. Its "ends" are the pairs (j, 0) and (0, j).
class Diagonal {
public:
    Diagonal(Blocks& blocks, Operand* const* factors, size_t level, size_t block)
        : blocks_(blocks),
          shelves_{&factors[0]->shelf(level), &factors[1]->shelf(level)},
          level_(level),
          block_(block),
          group_start_(block & -blocks.sizes.group(level)) {
        blocks.pairs.clear();
    }

    void add_middle(Sides sides) {
        if (!group_start_) {
            // In the first group, the two sides are the same pairs.
            for (size_t i = 1; i < block_ && !(is_square() && 2 * i > block_); ++i) add(0, i);
            return;
        }
        for (size_t side = 0; side < distinct_sides(); ++side)
            for (size_t i = group_start_; has(sides, side) && i < block_; ++i) add(side, i);
    }

    void add_ends(Sides sides) {
        for (size_t side = 0; side < (block_ ? distinct_sides() : 1); ++side)
            if (has(sides, side)) add(side, block_);
    }

    // Writes base + the pairs to `sum`, or returns null if there is nothing to write.
    u32* total(Buffer<u32>& sum, const u32* base = nullptr) {
        if (!base && blocks_.pairs.empty()) return nullptr;
        const Convolver& convolver = blocks_.convolver(level_);
        convolver.multiply(sum.require(convolver.words()), blocks_.pairs.data(), blocks_.pairs.size(), base,
                           doubled_);
        return sum.data();
    }

private:
    bool is_square() const { return shelves_[0] == shelves_[1]; }
    size_t distinct_sides() const { return is_square() ? 1 : 2; }

    RELAXED_INLINE void add(size_t side, size_t index) {
        Shelf::Block &recent = (*shelves_[side])[index], &early = (*shelves_[1 - side])[block_ - index];
        if (!recent.length || !early.length) return;
        if (!recent.spectrum) shelves_[side]->transform(recent, blocks_.convolver(level_), blocks_.arena);
        if (!early.spectrum) shelves_[1 - side]->transform(early, blocks_.convolver(level_), blocks_.arena);
        blocks_.pairs.push_back({recent.spectrum, early.spectrum});
        if (is_square() && &recent != &early) std::swap(blocks_.pairs[doubled_++], blocks_.pairs.back());
    }

    Blocks& blocks_;
    Shelf* shelves_[2];
    size_t level_, block_, group_start_, doubled_ = 0;
};

class ProductStep final : public Step {
public:
    ProductStep(const Modulus& modulus, Terms& out, const Terms& a, const Terms& b, Blocks& blocks, i64 lag)
        : Step(modulus, out), a_(a), b_(b), blocks_(blocks), lag_(lag) {}

    void begin(size_t target) override {
        if (target > MAX_PRODUCT_TERMS) throw std::length_error("an online product has at most 2^28 terms");
    }

    void forget() override {
        factors_[0] = factors_[1] = nullptr;
        levels_.clear();
        block_end_ = end_ = 0;
    }

    size_t weight() const override { return blocks_.sizes.smallest; }

    bool next() override {
        size_t n = out.size();
        a_.require(n), b_.require(n);
        if (n >= end_) enter(n);
        size_t place = n - origin_;
        u64 sum = partial_.sums ? partial_.sums[place] : 0;
        out.push(origin_ && is_tiny() ? finish_in_word(place, sum) : finish(place, sum));
        return true;
    }

    bool extend(size_t stop) override {
        while (out.size() < stop) {
            next();
            if (partial_.pending) continue;
            size_t count = std::min(stop, end_) - out.size();
            if (partial_.sums) std::copy_n(partial_.sums + (out.size() - origin_), count, out.end());
            else std::fill_n(out.end(), count, 0);
            out.commit(count);
        }
        return true;
    }

private:
    bool is_tiny() const { return modulus_.value() < STRIP_MODULUS_LIMIT; }

    // Adds the pending sides to a term of the innermost block.
    u64 finish(size_t place, u64 sum) const {
        const u64 *a = a_.data(), *b = b_.data();
        if (!origin_) return modulus_.convolve(a, b, place + 1);
        if (a == b && partial_.pending) {
            u64 side = modulus_.convolve(a + origin_, a, place + 1);
            return modulus_.add(sum, modulus_.add(side, side));
        }
        if (has(partial_.pending, 0)) sum = modulus_.convolve(a + origin_, b, place + 1, sum);
        if (has(partial_.pending, 1)) sum = modulus_.convolve(b + origin_, a, place + 1, sum);
        return sum;
    }

    // The same in a strip, where a word holds the whole sum.
    u64 finish_in_word(size_t place, u64 sum) const {
        const u64 *a = a_.data(), *b = b_.data();
        if (a == b && partial_.pending) return modulus_.reduce(sum + 2 * strip_dot(a + origin_, a, place));
        if (has(partial_.pending, 0)) sum += strip_dot(a + origin_, b, place);
        if (has(partial_.pending, 1)) sum += strip_dot(b + origin_, a, place);
        return modulus_.reduce(sum);
    }

    __attribute__((noinline)) void enter(size_t n) {
        if (n >= block_end_) enter_blocks(n);
        partial_ = block_, origin_ = block_origin_, end_ = block_end_;
        if (origin_ && partial_.pending && is_tiny()) enter_strip(n);
    }

    // Below the smallest block come strips, which sum their finished terms by vectors.
    void enter_strip(size_t n) {
        size_t done = (n - origin_) / STRIP * STRIP;
        StripSide sides[2];
        size_t count = 0;
        if (has(partial_.pending, 0)) sides[count++] = {a_.data() + origin_, b_.data()};
        if (has(partial_.pending, 1) && &a_ != &b_) sides[count++] = {b_.data() + origin_, a_.data()};
        sum_strip(modulus_, sides, count, &a_ == &b_, done, partial_.sums ? partial_.sums + done : nullptr,
                  strip_);
        partial_.sums = strip_, origin_ += done, end_ = origin_ + STRIP;
    }

    // Enters the blocks around term n, from the largest down.
    void enter_blocks(size_t n) {
        const BlockSizes& sizes = blocks_.sizes;
        size_t depth = 0;
        while (sizes.at(depth) <= n && !(depth && sizes.is_last(depth - 1))) ++depth;
        if (depth && !factors_[1])
            factors_[0] = &blocks_.operand(a_, lag_), factors_[1] = &blocks_.operand(b_, lag_);
        if (levels_.size() < depth) levels_.resize(depth);

        Partial partial;
        size_t origin = 0, size = sizes.smallest;
        while (depth-- && partial.pending) {
            size = sizes.at(depth);
            size_t block = n >> __builtin_ctzll(size);
            Level& level = levels_[depth];
            if (level.block != block) {
                if (partial.sums) partial.sums += block * size - origin;
                level.partial = sum_block(depth, block, partial);
                level.block = block;
            }
            partial = level.partial, origin = block * size;
        }
        block_ = partial, block_origin_ = origin, block_end_ = origin + size;
    }

    Partial sum_block(size_t depth, size_t block, Partial above) {
        size_t size = blocks_.sizes.at(depth);
        Sides known = 0, polynomials = 0;
        for (size_t side : {0, 1}) {
            known |= Sides(factors_[side]->terms.size() >= (block + 1) * size) << side;
            polynomials |= Sides(factors_[side]->support() <= size / SHORT_FACTOR_RATIO) << side;
        }
        if (!polynomials)
            return {sum_spectra(depth, block, above, above.pending & known), above.pending & ~known};
        size_t side = has(polynomials, 1) ? 0 : 1;
        const u64* sums =
            has(above.pending, side) ? sum_overhang(depth, block, above.sums, side) : above.sums;
        return {sums, above.pending & ~(known & polynomials)};
    }

    // The block's sums: those from above, the upper half of the previous diagonal, and the lower half of its
    // own, with the ends of the `known` sides.
    const u64* sum_spectra(size_t depth, size_t block, Partial above, Sides known) {
        Level& level = levels_[depth];
        u32* total = nullptr;
        if (block & (blocks_.sizes.group(depth) - 1)) {
            Diagonal previous(blocks_, factors_, depth, block - 1);
            bool carried = level.carry_block == block - 1;
            if (!carried) previous.add_middle(above.pending);
            previous.add_ends(carried ? level.carry_pending : above.pending);
            total = previous.total(blocks_.scratch,
                                   carried && !level.carry_is_zero ? level.carry.data() : nullptr);
        }
        level.carry_block = NO_BLOCK;
        Diagonal current(blocks_, factors_, depth, block);
        current.add_middle(above.pending);
        current.add_ends(known);
        const u32* carry = current.total(level.carry);
        level.carry_block = block, level.carry_pending = above.pending & ~known, level.carry_is_zero = !carry;
        if (!total && !carry) return above.sums;

        const Convolver& convolver = blocks_.convolver(depth);
        if (total) convolver.rotate(total, carry);
        else std::copy_n(carry, convolver.words(), total = blocks_.scratch.require(convolver.words()));
        size_t size = convolver.length() / 2;
        convolver.inverse(total, 0, size, level.sums.require(size), above.sums);
        return level.sums.data();
    }

    // The same where the other factor of a side is a short polynomial: only the last terms before the block
    // reach it.
    const u64* sum_overhang(size_t depth, size_t block, const u64* above, size_t side) {
        size_t size = blocks_.sizes.at(depth), origin = block * size, length = factors_[1 - side]->support();
        if (length < 2 || !(block & (blocks_.sizes.group(depth) - 1))) return above;
        u64* sums = levels_[depth].sums.require(size);
        Span recent = factors_[side]->terms.span().slice(origin - length, origin);
        multiply(modulus_, recent, factors_[1 - side]->terms.span().slice(0, length), length, length + size,
                 sums);
        if (above) add_multiple(modulus_, sums, {above, size}, modulus_.multiplier(1));
        return sums;
    }

    const Terms &a_, &b_;
    Blocks& blocks_;
    i64 lag_;
    Operand* factors_[2] = {};
    std::vector<Level> levels_;
    Partial block_,
        partial_;  // of the smallest block entered, and of the strip in it or else that block again
    size_t block_origin_ = 0, block_end_ = 0, origin_ = 0, end_ = 0;
    u64 strip_[STRIP];
};

}  // namespace

std::unique_ptr<Step> product_step(const Modulus& modulus, Terms& out, const Terms& a, const Terms& b,
                                   Blocks& blocks, i64 lag) {
    return std::make_unique<ProductStep>(modulus, out, a, b, blocks, lag);
}

}  // namespace relaxed
