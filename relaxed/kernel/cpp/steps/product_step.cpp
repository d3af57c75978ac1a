#include "steps/product_step.hpp"

#include "polynomials/multiply.hpp"
#include "steps/product_levels.hpp"
#include "steps/strips.hpp"

namespace relaxed {
namespace {

class ProductStep final : public WordStep {
public:
    ProductStep(const Modulus& modulus, Terms& out, const Terms& a, const Terms& b, Blocks& blocks, i64 lag)
        : WordStep(modulus, out),
          a_(a),
          b_(b),
          levels_(a, b, blocks, lag),
          smallest_(blocks.sizes.smallest) {}

    void begin(size_t target) override { ProductLevels::check(target_ = target), ready_ = 0; }
    void forget() override { levels_.forget(), block_ = {}, end_ = 0; }
    size_t weight() const override { return smallest_; }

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
        if (ready_ < stop && is_leap()) {
            multiply(modulus_, a_.span(), b_.span(), out.size(), target_, out.end());
            ready_ = target_;
        }
        if (ready_ >= stop) return out.commit(stop - out.size()), true;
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
    // Whether one plain product, written in the room past the output's end, should serve the whole run.
    bool is_leap() const { return target_ / 2 >= out.size() && std::min(a_.size(), b_.size()) >= target_; }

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
        if (n >= block_.end) block_ = levels_.enter(n);
        partial_ = block_.partial, origin_ = block_.origin, end_ = block_.end;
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

    const Terms &a_, &b_;
    ProductLevels levels_;
    size_t smallest_;
    EnteredBlock block_;
    Partial partial_;  // Of the strip that was entered, or else of the block.
    size_t origin_ = 0, end_ = 0, target_ = 0, ready_ = 0;
    u64 strip_[STRIP];
};

}  // namespace

std::unique_ptr<Step> product_step(const Modulus& modulus, Terms& out, const Terms& a, const Terms& b,
                                   Blocks& blocks, i64 lag) {
    return std::make_unique<ProductStep>(modulus, out, a, b, blocks, lag);
}

}  // namespace relaxed
