// What the online products of one Program share: block sizes, transforms, and the spectra of their factors.
#pragma once

#include <map>
#include <vector>

#include "steps/terms.hpp"
#include "transforms/wide_convolver.hpp"

namespace relaxed {

constexpr size_t NO_BLOCK = SIZE_MAX;

// The longest online product. It bounds the sums at the last level, which has any number of blocks.
constexpr size_t MAX_PRODUCT_TERMS = size_t(1) << 28;

// Level 0 has blocks of `smallest` terms, and each level's are `ratio` times longer, up to `largest`. All
// three are powers of two.
struct BlockSizes {
    size_t smallest, ratio, largest;

    static BlockSizes tuned_for(const Modulus& modulus);
    static BlockSizes tuned_for(const WideModulus& modulus);

    void check() const;
    size_t at(size_t level) const { return std::min(largest, smallest << level * __builtin_ctzll(ratio)); }
    bool is_last(size_t level) const { return at(level) == largest; }

    // How many blocks make one of the next level.
    size_t group(size_t level) const {
        return (is_last(level) ? MAX_PRODUCT_TERMS : at(level + 1)) / at(level);
    }
};

// The blocks of one series at one level. It keeps the spectra of the first group of them, and of the latest.
class Shelf {
public:
    struct Block {
        size_t index = NO_BLOCK;
        size_t length = 0;              // in limbs, without trailing zeros
        const u32* spectrum = nullptr;  // null until it is needed
        u32* storage = nullptr;
    };

    Shelf(const Terms& terms, size_t size, size_t group) : terms_(terms), size_(size), group_(group) {}

    // A complete block. It stands until another group is asked for.
    Block& operator[](size_t index) {
        size_t place = index < group_ ? index : group_ + (index & (group_ - 1));
        return place < slots_.size() && slots_[place]->index == index ? *slots_[place]
                                                                      : replace(place, index);
    }

    void transform(Block& block, const Spectra& convolver, Arena<u32>& arena) const;

private:
    Block& replace(size_t place, size_t index);

    const Terms& terms_;
    size_t size_, group_;
    std::vector<std::unique_ptr<Block>> slots_;
};

// A factor of some products.
class Operand {
public:
    Operand(const Terms& terms, const BlockSizes& sizes) : terms(terms), sizes_(sizes) {}

    // One more than the index of the last non-zero term known, for terms of one limb.
    size_t support();

    Shelf& shelf(size_t level);

    const Terms& terms;

private:
    const BlockSizes& sizes_;
    std::vector<Shelf> shelves_;
    size_t scanned_ = 0, support_ = 0;
};

class Blocks {
public:
    Blocks(const Modulus& modulus, BlockSizes sizes) : sizes(sizes), word_modulus(&modulus) { sizes.check(); }
    Blocks(const WideModulus& modulus, BlockSizes sizes) : sizes(sizes), wide_modulus_(&modulus) {
        sizes.check();
    }

    // Products whose lags are close reach a block together, so they share an Operand.
    Operand& operand(const Terms& terms, i64 lag);

    // For products of two blocks of a level.
    const Spectra& convolver(size_t level);

    // Frees every Operand and spectrum.
    void clear();

    const BlockSizes sizes;
    const Modulus* const word_modulus = nullptr;
    Arena<u32> arena;
    Buffer<u32> scratch;
    std::vector<SpectrumPair> pairs;

private:
    const WideModulus* wide_modulus_ = nullptr;
    std::vector<std::unique_ptr<Spectra>> convolvers_;
    std::map<std::pair<const Terms*, i64>, Operand> operands_;
};

}  // namespace relaxed
