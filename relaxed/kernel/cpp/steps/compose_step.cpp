// The algorithm is that of streams/composition.py, which explains it.
#include "steps/compose_step.hpp"

#include "base/pacer.hpp"
#include "base/vectors.hpp"
#include "polynomials/compose.hpp"
#include "polynomials/first_order.hpp"
#include "polynomials/multiply.hpp"
#include "steps/product_step.hpp"

namespace relaxed {
namespace {

// The power of two below which terms of f are multiplied into the result one at a time.
constexpr size_t LEAF = 32;
// One composition serves if it gives this many terms, and this part of those that are known.
constexpr size_t SHORTEST_LEAP = 16, FINEST_LEAP = 16;

Vector product(const Modulus& modulus, Span a, Span b, size_t start, size_t stop) {
    Vector result(stop - start);
    multiply(modulus, a, b, start, stop, result.data());
    return result;
}

Vector composite(const Modulus& modulus, Span f, Span g, size_t length) {
    Vector result(length);
    compose(modulus, f, g, length, result.data());
    return result;
}

// a^exponent mod x^length, for an exponent >= 1.
Vector power(const Modulus& modulus, Span a, size_t exponent, size_t length) {
    Vector result(a.data, a.data + std::min(a.size, length));
    result.resize(length);
    for (int bit = 62 - __builtin_clzll(exponent); bit >= 0; --bit) {
        result = product(modulus, view(result), view(result), 0, length);
        if (exponent >> bit & 1) result = product(modulus, view(result), a, 0, length);
    }
    return result;
}

// The terms of a' from x^(first - 1) on.
Vector derivative(const Modulus& modulus, Span a, size_t first) {
    Vector result;
    for (size_t k = first; k < a.size; ++k) result.push_back(modulus.mul(modulus.reduce(u64(k)), a[k]));
    return result;
}

// What the terms of f from `first` on give to outputs start, start + 1, ..., as they come.
class LateTerms {
public:
    LateTerms(const Modulus& modulus, const Terms& f, const Terms& g, size_t order, size_t first,
              size_t start, size_t length)
        : modulus_(modulus), f_(f), g_(g), order_(order), first_(first), start_(start), length_(length) {}

    // Output start + j, without the term of f that starts there.
    u64 term(size_t j) {
        size_t leaf = j - j % LEAF, count = std::min(LEAF, length_ - leaf);
        if (leaf != leaf_) {
            Vector sums = leaf ? earlier(leaf) : Vector();
            sums.resize(count);
            power_ = power(modulus_, unit(count), first(leaf), count);
            sums_ = std::move(sums), next_ = first(leaf), leaf_ = leaf;
        }
        for (; next_ < first(j); ++next_) {
            size_t place = next_ * order_ - start_ - leaf, rest = count - place;
            Vector higher = product(modulus_, view(power_), unit(rest), 0, rest);
            add_multiple(modulus_, &sums_[place], {power_.data(), rest}, modulus_.multiplier(f_[next_]));
            power_ = std::move(higher);
        }
        return sums_[j - leaf];
    }

private:
    struct Block {
        size_t position = 0;
        Vector sums;
    };

    // The least k whose g^k starts at output j or later.
    size_t first(size_t j) const { return std::max(first_, ceil_div(start_ + j, order_)); }

    Span unit(size_t length) const { return g_.span().slice(order_, order_ + length); }

    // What the k that start before output j give to the B outputs from j on; B is j's lowest bit.
    const Vector& earlier(size_t j) {
        size_t size = j & -j, count = std::min(size, length_ - j), low = first(j - size), high = first(j);
        Block& block = pending_[size];
        if (block.position == j) return block.sums;
        Vector sums(count);
        if (low < high) {
            size_t skip = start_ + j - low * order_, stop = skip + count;
            Vector share = composite(modulus_, f_.span().slice(low, high), g_.span(), stop);
            sums = product(modulus_, view(share), view(power(modulus_, unit(stop), low, stop)), skip, stop);
        }
        if (j > size)
            add_multiple(modulus_, sums.data(), view(earlier(j - size)).slice(size, size + count),
                         modulus_.multiplier(1));
        block = {j, std::move(sums)};
        return block.sums;
    }

    const Modulus& modulus_;
    const Terms &f_, &g_;
    size_t order_, first_, start_, length_;
    std::map<size_t, Block> pending_;
    size_t leaf_ = NO_BLOCK, next_ = 0;
    Vector sums_, power_;  // Of the leaf; and (g / x^order)^next_.
};

// The product of a known series by the terms of g from `start` on, as they come.
class Correction {
public:
    Correction(const Modulus& modulus, BlockSizes sizes, Span known, const Terms& g, size_t start)
        : g_(g),
          start_(start),
          blocks_(modulus, sizes),
          product_(product_step(modulus, out_, known_, recent_, blocks_, 0)) {
        known_.extend(known), recent_.reserve(known.size), out_.reserve(known.size);
    }

    u64 term(size_t j) {
        while (recent_.size() <= j) recent_.push(g_[start_ + recent_.size()]);
        product_->extend(j + 1);
        return out_[j];
    }

private:
    const Terms& g_;
    size_t start_;
    Terms known_, recent_, out_;
    Blocks blocks_;
    std::unique_ptr<Step> product_;
};

// Outputs start, ..., end - 1. A leap has only the base.
struct Epoch {
    size_t start = 0, end = 0;
    size_t outer = 0;  // How many terms of f the base holds.
    Vector base;
    std::unique_ptr<Correction> correction;
    std::unique_ptr<LateTerms> late;
};

class ComposeStep final : public WordStep {
public:
    ComposeStep(const Modulus& modulus, Terms& out, const Terms& f, const Terms& g, size_t order, bool newest,
                BlockSizes sizes)
        : WordStep(modulus, out), f_(f), g_(g), order_(order), newest_(newest), sizes_(sizes) {
        if (!order) throw std::invalid_argument("the inner series of a composition has no constant term");
    }

    void begin(size_t target) override { target_ = target; }

    size_t weight() const override { return 2 * sizes_.smallest; }

    bool next() override {
        size_t n = out.size();
        if (n / 2 >= order_) out.push(later_term(n));
        else if (!newest_) out.push(0);
        else out.push(n >= order_ ? modulus_.mul(f_.at(1), g_.at(n)) : n ? 0 : f_.at(0));
        if (out.size() == epoch_.end) epoch_ = {};
        return true;
    }

    bool extend(size_t stop) override { return extend_by_terms(*this, stop); }

private:
    u64 later_term(size_t n) {
        bool has_diagonal = newest_ || order_ > 1;
        f_.require(has_diagonal ? n / order_ : n - 1), g_.require(n - !newest_);
        if (n >= epoch_.end) epoch_ = enter(n);
        size_t j = n - epoch_.start, k = n / order_;
        u64 sum = epoch_.base[n];
        if (!epoch_.correction) return sum;
        if (j) sum = modulus_.add(sum, epoch_.correction->term(j - 1));
        if (epoch_.late) sum = modulus_.add(sum, epoch_.late->term(j));
        if (n == k * order_ && has_diagonal == (k >= epoch_.outer)) {
            u64 diagonal = modulus_.mul(f_[k], leading_power(k));
            sum = has_diagonal ? modulus_.add(sum, diagonal) : modulus_.sub(sum, diagonal);
        }
        return newest_ ? modulus_.mul_add(f_[1], g_[n], sum) : sum;
    }

    u64 leading_power(size_t k) {
        leading_ = k == exponent_ + 1 ? modulus_.mul(leading_, g_[order_]) : modulus_.power(g_[order_], k);
        exponent_ = k;
        return leading_;
    }

    Epoch enter(size_t n) const {
        size_t ahead = std::min({target_, g_.size(), f_.size() * order_});
        if (newest_ && ahead >= n + std::max(SHORTEST_LEAP, n / FINEST_LEAP))
            return {n, ahead, 0, composite(modulus_, f_.span(), g_.span(), ahead)};
        // Epochs that halve down from a far target waste no term of the last one.
        size_t longest = 2 * n - order_, end = target_ >= n + n / 2 ? target_ : longest;
        while (end > longest) end = ceil_div(end + order_, 2);
        Span outer = f_.span().slice(0, ceil_div(end, order_)), inner = g_.span().slice(0, n);
        Epoch epoch{n, end, outer.size, composite(modulus_, outer, inner, end)};
        Vector gradient = slope(outer, inner, view(epoch.base), end - n);
        epoch.correction =
            std::make_unique<Correction>(modulus_, sizes_, view(gradient).slice(1, end - n), g_, n);
        if (outer.size * order_ < end)
            epoch.late = std::make_unique<LateTerms>(modulus_, f_, g_, order_, outer.size, n, end - n);
        return epoch;
    }

    // F'(G) mod x^length. Where G' can be divided by, it is F(G)' / G', which spares a composition.
    Vector slope(Span outer, Span inner, Span base, size_t length) const {
        Vector bottom = derivative(modulus_, inner.slice(0, order_ + length), order_);
        Vector top = derivative(modulus_, base.slice(0, order_ + length), order_);
        if (divide(modulus_, view(bottom), top.data(), length)) return top;
        return composite(modulus_, view(derivative(modulus_, outer, 1)), inner, length);
    }

    const Terms &f_, &g_;
    size_t order_;
    bool newest_;
    BlockSizes sizes_;
    size_t target_ = 0, exponent_ = 0;
    u64 leading_ = 1;  // g[order]^exponent_
    Epoch epoch_;
};

}  // namespace

std::unique_ptr<Step> compose_step(const Modulus& modulus, Terms& out, const Terms& f, const Terms& g,
                                   size_t order, bool newest, BlockSizes sizes) {
    return std::make_unique<ComposeStep>(modulus, out, f, g, order, newest, sizes);
}

}  // namespace relaxed
