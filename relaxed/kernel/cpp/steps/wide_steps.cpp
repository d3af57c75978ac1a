#include "steps/wide_steps.hpp"

#include <cmath>

#include "base/pacer.hpp"
#include "steps/product_levels.hpp"

namespace relaxed {
namespace {

// A step that writes one term at a time. A Rule has `bool term(n, out)`, which is false if it cannot divide.
template <class Rule>
class WideStep : public Step {
public:
    WideStep(const WideModulus& modulus, Terms& out)
        : Step(out), modulus_(modulus), width_(modulus.width()) {}

    size_t weight() const override { return 16 + 4 * width_ * width_; }

    bool next() final {
        if (!static_cast<Rule*>(this)->term(out.size(), out.end())) return false;
        return out.commit(1), true;
    }

    bool extend(size_t stop) final { return extend_by_terms(*this, stop); }

protected:
    const WideModulus& modulus_;
    const size_t width_;
};

// The inverses of the terms of a sequence, found in batches that grow as it is read.
class WideInverses {
public:
    // The inverse of term n, or null. fill(i, value) writes a term of the sequence, below `known`.
    template <class Fill>
    const u64* at(const WideModulus& modulus, size_t n, size_t known, Fill fill) {
        size_t width = modulus.width();
        if (n - first_ >= count_) {
            size_t count = std::min({std::max(2 * count_, SMALLEST_BATCH), LARGEST_BATCH, known - n});
            first_ = n, count_ = 0;
            values_.resize(count * width);
            for (size_t i = 0; i < count; ++i) fill(n + i, &values_[i * width]);
            while (count && !modulus.invert_all(values_.data(), count)) count /= 2;
            count_ = count;
        }
        return count_ ? &values_[(n - first_) * width] : nullptr;
    }

private:
    static constexpr size_t SMALLEST_BATCH = 32, LARGEST_BATCH = 2048;

    size_t first_ = 0, count_ = 0;
    Limbs values_;
};

class LinearStep final : public WideStep<LinearStep> {
public:
    LinearStep(const WideModulus& modulus, Terms& out, std::vector<LinearPart> parts, Polynomial divisor)
        : WideStep(modulus, out), parts_(std::move(parts)), divisor_(std::move(divisor)) {
        divisor_.resize(std::max(divisor_.size(), width_));
        bool is_constant = divisor_.size() == width_, is_one = is_constant && modulus.is_one(divisor_.data());
        divides_ = !is_one && !(is_constant && modulus.invert_all(divisor_.data(), 1));
        for (LinearPart& part : parts_) {
            Polynomial& factor = part.factor;
            factor.resize(std::max(factor.size(), width_));
            for (size_t at = 0; !is_one && !divides_ && at < factor.size(); at += width_)
                modulus.mul(&factor[at], divisor_.data(), &factor[at]);
            coefficients_ += factor.size() / width_;
        }
        std::sort(parts_.begin(), parts_.end(), [](auto& a, auto& b) { return a.offset < b.offset; });
    }

    size_t weight() const override { return WideStep::weight() * (coefficients_ + divisor_.size() / width_); }

    bool term(size_t n, u64* term) {
        WideSum sum(modulus_);
        for (const LinearPart& part : parts_) {
            if (i64(n) < part.offset) break;
            const u64 *source = part.source->limbs(n - part.offset), *factor = part.factor.data();
            if (part.factor.size() > width_) evaluate(part.factor, n, term), factor = term;
            sum.add(source, factor);
        }
        sum.finish(term);
        if (!divides_) return true;
        const u64* inverse = inverses_.at(modulus_, n, SIZE_MAX,
                                          [this](size_t i, u64* value) { evaluate(divisor_, i, value); });
        if (inverse) modulus_.mul(term, inverse, term);
        return inverse;
    }

private:
    void evaluate(const Polynomial& polynomial, size_t n, u64* value) const {
        size_t at = polynomial.size() - width_;
        std::copy_n(&polynomial[at], width_, value);
        while (at) modulus_.scale(value, n, &polynomial[at -= width_]);
    }

    std::vector<LinearPart> parts_;  // by offset
    Polynomial divisor_;
    bool divides_;  // False once a constant unit has been folded into the parts.
    WideInverses inverses_;
    size_t coefficients_ = 0;
};

class ProductStep final : public WideStep<ProductStep> {
public:
    ProductStep(const WideModulus& modulus, Terms& out, const Terms& a, const Terms& b, Blocks& blocks,
                i64 lag)
        : WideStep(modulus, out), a_(a), b_(b), levels_(a, b, blocks, lag) {}

    void begin(size_t target) override { ProductLevels::check(target); }
    void forget() override { levels_.forget(), block_ = {}; }
    size_t weight() const override { return 8 * WideStep::weight(); }

    bool term(size_t n, u64* term) {
        a_.require(n), b_.require(n);
        if (n >= block_.end) block_ = levels_.enter(n);
        const auto [sums, pending] = block_.partial;
        const u64 *a = a_.data(), *b = b_.data();
        size_t place = n - block_.origin, start = block_.origin * width_;
        WideSum sum(modulus_);
        if (sums) sum.add(sums + place * width_);
        if (!start || (a == b && pending)) {
            sum.convolve(a + start, b, place + 1, start);
        } else {
            if (has(pending, 0)) sum.convolve(a + start, b, place + 1);
            if (has(pending, 1)) sum.convolve(b + start, a, place + 1);
        }
        return sum.finish(term), true;
    }

private:
    const Terms &a_, &b_;
    ProductLevels levels_;
    EnteredBlock block_;
};

class TermwiseStep final : public WideStep<TermwiseStep> {
public:
    TermwiseStep(const WideModulus& modulus, Terms& out, const Terms& a, const Terms& b, bool divide)
        : WideStep(modulus, out), a_(a), b_(b), divide_(divide) {}

    bool term(size_t n, u64* term) {
        const u64 *left = a_.limbs(n), *right = b_.limbs(n);
        auto copy = [this](size_t i, u64* value) { std::copy_n(b_.limbs(i), width_, value); };
        if (divide_) right = inverses_.at(modulus_, n, b_.size(), copy);
        if (right) modulus_.mul(left, right, term);
        return right;
    }

private:
    const Terms &a_, &b_;
    bool divide_;
    WideInverses inverses_;
};

class DilateStep final : public WideStep<DilateStep> {
public:
    DilateStep(const WideModulus& modulus, Terms& out, const Terms& source, size_t k)
        : WideStep(modulus, out), source_(source), k_(k) {
        if (!k) throw std::invalid_argument("a dilation needs k >= 1");
    }

    void begin(size_t) override { index_ = ceil_div(out.size(), k_); }

    bool term(size_t n, u64* term) {
        if (n != index_ * k_) return std::fill_n(term, width_, 0), true;
        std::copy_n(source_.limbs(index_), width_, term);
        return ++index_, true;
    }

private:
    const Terms& source_;
    size_t k_, index_ = 0;  // The next term of the source to read.
};

// The divisors of the indices are sieved for a stretch ahead.
class DivisorsStep final : public WideStep<DivisorsStep> {
public:
    DivisorsStep(const WideModulus& modulus, Terms& out, const Terms& source, const Terms& weights)
        : WideStep(modulus, out), source_(source), weights_(weights) {}

    size_t weight() const override { return 8 * WideStep::weight(); }

    bool term(size_t n, u64* term) {
        if (n - first_ >= divisors_.size()) sieve(n);
        WideSum sum(modulus_);
        for (size_t d : divisors_[n - first_]) {
            size_t k = n / d;
            if (k > 1) sum.add(weights_.limbs(k), source_.limbs(d));
            if (d > 1 && d != k) sum.add(weights_.limbs(d), source_.limbs(k));
        }
        return sum.finish(term), true;
    }

private:
    void sieve(size_t first) {
        size_t end = first + 8 * size_t(std::sqrt(double(first))) + 1;
        std::vector<std::vector<u32>> divisors(end - first);
        for (size_t d = 1; d * d < end; ++d)
            for (size_t n = std::max(d, ceil_div(first, d)) * d; n < end; n += d)
                divisors[n - first].push_back(u32(d));
        first_ = first, divisors_ = std::move(divisors);
    }

    const Terms &source_, &weights_;
    size_t first_ = 0;
    std::vector<std::vector<u32>> divisors_;  // Those up to the square root.
};

class CallersStep final : public WideStep<CallersStep> {
public:
    using WideStep::WideStep;

    bool term(size_t, u64*) { return false; }
};

}  // namespace

std::unique_ptr<Step> linear_step(const WideModulus& modulus, Terms& out, std::vector<LinearPart> parts,
                                  Polynomial divisor) {
    return std::make_unique<LinearStep>(modulus, out, std::move(parts), std::move(divisor));
}

std::unique_ptr<Step> product_step(const WideModulus& modulus, Terms& out, const Terms& a, const Terms& b,
                                   Blocks& blocks, i64 lag) {
    return std::make_unique<ProductStep>(modulus, out, a, b, blocks, lag);
}

std::unique_ptr<Step> termwise_step(const WideModulus& modulus, Terms& out, const Terms& a, const Terms& b,
                                    bool divide) {
    return std::make_unique<TermwiseStep>(modulus, out, a, b, divide);
}

std::unique_ptr<Step> dilate_step(const WideModulus& modulus, Terms& out, const Terms& source, size_t k) {
    return std::make_unique<DilateStep>(modulus, out, source, k);
}

std::unique_ptr<Step> divisors_step(const WideModulus& modulus, Terms& out, const Terms& source,
                                    const Terms& weights) {
    return std::make_unique<DivisorsStep>(modulus, out, source, weights);
}

std::unique_ptr<Step> compose_step(const WideModulus& modulus, Terms& out, const Terms&, const Terms&, size_t,
                                   bool, BlockSizes) {
    return std::make_unique<CallersStep>(modulus, out);
}

}  // namespace relaxed
