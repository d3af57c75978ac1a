// The part of an online product that lies above the schoolbook method, for any modulus.
//
// The output is cut into blocks, at several levels. On entering block j of a level, the product sums all that
// the finished blocks give to it, with one inverse transform. What is left are two triangles, the product's
// "sides": block j of a times block 0 of b, and the reverse. The level below does the same inside those, and
// so on down to the schoolbook method. A side whose block j is known already is summed at once, and vanishes
// from lower levels.
#pragma once

#include "steps/blocks.hpp"

namespace relaxed {

// A set of sides. Side s multiplies recent terms of factor s by the first terms of the other factor.
using Sides = unsigned;
constexpr Sides BOTH_SIDES = 0b11;

constexpr bool has(Sides sides, size_t side) { return sides >> side & 1; }

// What is known of a block of the output: partial sums (null for zeros), and the sides that they lack.
struct Partial {
    const u64* sums = nullptr;
    Sides pending = BOTH_SIDES;
};

// The smallest block that was entered: terms origin, ..., end - 1.
struct EnteredBlock {
    Partial partial;
    size_t origin = 0, end = 0;
};

class ProductLevels {
public:
    ProductLevels(const Terms& a, const Terms& b, Blocks& blocks, i64 lag)
        : a_(a), b_(b), blocks_(blocks), lag_(lag) {}

    static void check(size_t target) {
        if (target > MAX_PRODUCT_TERMS) throw std::length_error("an online product has at most 2^28 terms");
    }

    // Enters the blocks around term n, from the largest down.
    EnteredBlock enter(size_t n);

    void forget() {
        factors_[0] = factors_[1] = nullptr;
        levels_.clear();
    }

private:
    struct Level {
        size_t block = NO_BLOCK;
        Partial partial;
        Buffer<u64> sums;

        // The spectrum of the diagonal of block `carry_block`, whose upper half falls in the next block. It
        // lacks the ends of the sides in `carry_pending`.
        Buffer<u32> carry;
        size_t carry_block = NO_BLOCK;
        Sides carry_pending = 0;
        bool carry_is_zero = true;
    };

    Partial sum_block(size_t depth, size_t block, Partial above);
    const u64* sum_spectra(size_t depth, size_t block, Partial above, Sides known);
    const u64* sum_overhang(size_t depth, size_t block, const u64* above, size_t side);

    const Terms &a_, &b_;
    Blocks& blocks_;
    i64 lag_;
    Operand* factors_[2] = {};
    std::vector<Level> levels_;
};

}  // namespace relaxed
