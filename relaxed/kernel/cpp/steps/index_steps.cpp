#include "steps/index_steps.hpp"

#include <cmath>

#include "base/pacer.hpp"
#include "base/vectors.hpp"

namespace relaxed {
namespace {

class TermwiseStep final : public WordStep {
public:
    TermwiseStep(const Modulus& modulus, Terms& out, const Terms& a, const Terms& b, bool divide)
        : WordStep(modulus, out), a_(a), b_(b), divide_(divide) {}

    bool next() override {
        size_t n = out.size();
        u64 left = a_.at(n), right = b_.at(n);
        if (divide_) {
            Span inverses =
                inverses_.from(modulus_, n, b_.size(), [this](size_t first, size_t count, u64* values) {
                    std::copy_n(b_.data() + first, count, values);
                });
            if (!inverses.size) return false;
            right = inverses[0];
        }
        out.push(modulus_.mul(left, right));
        return true;
    }

    bool extend(size_t stop) override { return extend_by_terms(*this, stop); }

private:
    const Terms &a_, &b_;
    bool divide_;
    Inverses inverses_;
};

class DilateStep final : public WordStep {
public:
    DilateStep(const Modulus& modulus, Terms& out, const Terms& source, size_t k)
        : WordStep(modulus, out), source_(source), k_(k) {
        if (!k) throw std::invalid_argument("a dilation needs k >= 1");
    }

    void begin(size_t) override { index_ = ceil_div(out.size(), k_); }

    bool next() override {
        bool hit = out.size() == index_ * k_;
        out.push(hit ? source_.at(index_) : 0);
        index_ += hit;
        return true;
    }

    bool extend(size_t stop) override { return extend_by_terms(*this, stop); }

private:
    const Terms& source_;
    size_t k_, index_ = 0;  // The next term of the source to read.
};

// The summands with d = 1 or k = 2 are added term by term. The others read the source only up to n / 3 and
// the weights up to n / 2, so a sieve finds them for a stretch of up to n / 2 terms ahead.
class DivisorsStep final : public WordStep {
public:
    DivisorsStep(const Modulus& modulus, Terms& out, const Terms& source, const Terms& weights)
        : WordStep(modulus, out), source_(source), weights_(weights) {}

    bool next() override {
        size_t n = out.size();
        if (n < 2) return out.push(0), true;
        source_.require(n / 2), weights_.require(n);
        if (n >= end_) sieve(n);
        u64 sum = modulus_.mul_add(weights_[n], source_[1], sums_[n - first_]);
        out.push(n % 2 || n == 2 ? sum : modulus_.mul_add(weights_[2], source_[n / 2], sum));
        return true;
    }

    bool extend(size_t stop) override { return extend_by_terms(*this, stop); }

private:
    static constexpr size_t LONGEST_SIEVE = 1 << 15;

    __attribute__((noinline)) void sieve(size_t first) {
        size_t end = first + std::min(first / 2, LONGEST_SIEVE), root = size_t(std::sqrt(double(end))) + 1;
        first_ = first;
        sums_.assign(end - first, 0);
        for (size_t d = 2; d < root; ++d) add_row(source_, d, weights_, 3, end);
        for (size_t k = 3; k < root; ++k) add_row(weights_, k, source_, root, end);
        end_ = end;
    }

    // Adds fixed[i] other[j] at each index i j of the stretch, for j >= least.
    void add_row(const Terms& fixed, size_t i, const Terms& other, size_t least, size_t end) {
        size_t from = std::max(least, ceil_div(first_, i)), to = ceil_div(end, i);
        if (from >= to || !fixed[i]) return;
        checkpoint(to - from);
        const Modulus modulus = modulus_;
        const u64 factor = fixed[i], *terms = other.data();
        u64* sums = sums_.data();
        for (size_t j = from, at = i * from - first_; j < to; ++j, at += i)
            sums[at] = modulus.mul_add(factor, terms[j], sums[at]);
    }

    const Terms &source_, &weights_;
    size_t first_ = 0, end_ = 0;
    std::vector<u64> sums_;
};

}  // namespace

std::unique_ptr<Step> termwise_step(const Modulus& modulus, Terms& out, const Terms& a, const Terms& b,
                                    bool divide) {
    return std::make_unique<TermwiseStep>(modulus, out, a, b, divide);
}

std::unique_ptr<Step> dilate_step(const Modulus& modulus, Terms& out, const Terms& source, size_t k) {
    return std::make_unique<DilateStep>(modulus, out, source, k);
}

std::unique_ptr<Step> divisors_step(const Modulus& modulus, Terms& out, const Terms& source,
                                    const Terms& weights) {
    return std::make_unique<DivisorsStep>(modulus, out, source, weights);
}

}  // namespace relaxed
