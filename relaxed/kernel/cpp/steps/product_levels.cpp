#include "steps/product_levels.hpp"

#include "base/vectors.hpp"
#include "polynomials/multiply.hpp"

namespace relaxed {
namespace {

// A polynomial this many times shorter than a block is multiplied directly.
constexpr size_t SHORT_FACTOR_RATIO = 8;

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
        const Spectra& convolver = blocks_.convolver(level_);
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

}  // namespace

EnteredBlock ProductLevels::enter(size_t n) {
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
            if (partial.sums) partial.sums += (block * size - origin) * a_.width;
            level.partial = sum_block(depth, block, partial);
            level.block = block;
        }
        partial = level.partial, origin = block * size;
    }
    return {partial, origin, origin + size};
}

Partial ProductLevels::sum_block(size_t depth, size_t block, Partial above) {
    size_t size = blocks_.sizes.at(depth);
    Sides known = 0, polynomials = 0;
    for (size_t side : {0, 1}) {
        known |= Sides(factors_[side]->terms.size() >= (block + 1) * size) << side;
        polynomials |= Sides(blocks_.word_modulus && factors_[side]->support() <= size / SHORT_FACTOR_RATIO)
                       << side;
    }
    if (!polynomials)
        return {sum_spectra(depth, block, above, above.pending & known), above.pending & ~known};
    size_t side = has(polynomials, 1) ? 0 : 1;
    const u64* sums = has(above.pending, side) ? sum_overhang(depth, block, above.sums, side) : above.sums;
    return {sums, above.pending & ~(known & polynomials)};
}

// The block's sums: those from above, the upper half of the previous diagonal, and the lower half of its
// own, with the ends of the `known` sides.
const u64* ProductLevels::sum_spectra(size_t depth, size_t block, Partial above, Sides known) {
    Level& level = levels_[depth];
    u32* total = nullptr;
    if (block & (blocks_.sizes.group(depth) - 1)) {
        Diagonal previous(blocks_, factors_, depth, block - 1);
        bool carried = level.carry_block == block - 1;
        if (!carried) previous.add_middle(above.pending);
        previous.add_ends(carried ? level.carry_pending : above.pending);
        total =
            previous.total(blocks_.scratch, carried && !level.carry_is_zero ? level.carry.data() : nullptr);
    }
    level.carry_block = NO_BLOCK;
    Diagonal current(blocks_, factors_, depth, block);
    current.add_middle(above.pending);
    current.add_ends(known);
    const u32* carry = current.total(level.carry);
    level.carry_block = block, level.carry_pending = above.pending & ~known, level.carry_is_zero = !carry;
    if (!total && !carry) return above.sums;

    const Spectra& convolver = blocks_.convolver(depth);
    if (total) convolver.rotate(total, carry);
    else std::copy_n(carry, convolver.words(), total = blocks_.scratch.require(convolver.words()));
    size_t size = convolver.length() / 2;
    convolver.inverse(total, 0, size, level.sums.require(size * a_.width), above.sums);
    return level.sums.data();
}

// The same where the other factor of a side is a short polynomial: only the last terms before the block
// reach it.
const u64* ProductLevels::sum_overhang(size_t depth, size_t block, const u64* above, size_t side) {
    size_t size = blocks_.sizes.at(depth), origin = block * size, length = factors_[1 - side]->support();
    if (length < 2 || !(block & (blocks_.sizes.group(depth) - 1))) return above;
    const Modulus& modulus = *blocks_.word_modulus;
    u64* sums = levels_[depth].sums.require(size);
    Span recent = factors_[side]->terms.span().slice(origin - length, origin);
    multiply(modulus, recent, factors_[1 - side]->terms.span().slice(0, length), length, length + size, sums);
    if (above) add_multiple(modulus, sums, {above, size}, modulus.multiplier(1));
    return sums;
}

}  // namespace relaxed
