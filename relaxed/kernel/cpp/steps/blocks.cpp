#include "steps/blocks.hpp"

#include "steps/strips.hpp"

namespace relaxed {

BlockSizes BlockSizes::tuned_for(const Modulus& modulus) {
    constexpr BlockSizes WITH_STRIPS{64, 16, MAX_TRANSFORM / 2}, SCALAR{32, 16, MAX_TRANSFORM / 2};
    return modulus.value() < STRIP_MODULUS_LIMIT ? WITH_STRIPS : SCALAR;
}

BlockSizes BlockSizes::tuned_for(const WideModulus&) { return {32, 16, MAX_WIDE_TRANSFORM / 2}; }

void BlockSizes::check() const {
    for (size_t size : {smallest, ratio, largest})
        if (size < 2 || size > MAX_TRANSFORM / 2 || size != ceil_power_of_two(size))
            throw std::invalid_argument("block sizes and their ratio are powers of two, from 2 to 2^21");
    if (smallest < MIN_TRANSFORM / 2 || smallest > largest)
        throw std::invalid_argument("the smallest block has at least 32 terms, and no more than the largest");
}

Shelf::Block& Shelf::replace(size_t place, size_t index) {
    while (slots_.size() <= place) slots_.push_back(std::make_unique<Block>());
    Block& block = *slots_[place];
    block.index = index;
    size_t limbs = size_ * terms_.width;
    block.length = terms_.span().slice(index * limbs, (index + 1) * limbs).without_trailing_zeros().size;
    block.spectrum = nullptr;
    return block;
}

void Shelf::transform(Block& block, const Spectra& convolver, Arena<u32>& arena) const {
    if (!block.storage) block.storage = arena.take(convolver.words());
    convolver.forward({terms_.data() + block.index * size_ * terms_.width, block.length}, block.storage);
    block.spectrum = block.storage;
}

Shelf& Operand::shelf(size_t level) {
    for (size_t next = shelves_.size(); next <= level; ++next)
        shelves_.emplace_back(terms, sizes_.at(next), sizes_.group(next));
    return shelves_[level];
}

size_t Operand::support() {
    if (size_t length = terms.span().slice(scanned_, terms.size()).without_trailing_zeros().size)
        support_ = scanned_ + length;
    scanned_ = terms.size();
    return support_;
}

Operand& Blocks::operand(const Terms& terms, i64 lag) {
    i64 band = (lag + i64(sizes.smallest / 2)) >> __builtin_ctzll(sizes.smallest);
    return operands_.try_emplace({&terms, band}, terms, sizes).first->second;
}

const Spectra& Blocks::convolver(size_t level) {
    if (convolvers_.size() <= level) convolvers_.resize(level + 1);
    if (!convolvers_[level]) {
        size_t size = sizes.at(level), summands = std::min(2 * size * sizes.group(level), MAX_PRODUCT_TERMS);
        if (word_modulus) convolvers_[level] = std::make_unique<Convolver>(*word_modulus, 2 * size, summands);
        else convolvers_[level] = std::make_unique<WideConvolver>(*wide_modulus_, 2 * size, summands);
    }
    return *convolvers_[level];
}

void Blocks::clear() {
    operands_.clear();
    arena = {};
    scratch = {};
}

}  // namespace relaxed
