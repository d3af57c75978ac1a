// Online composition in any domain of Walk. It never subtracts, so on bounds it gives the majorant.
//
// Write g = x^v u, and cut f into pieces of m terms. With the powers of u up to U = u^m, Horner's rule is
//
//     T_j = the sum over i < m of f[j m + i] x^(i v) u^i  +  x^(m v) U T_(j+1),        f(g) = T_0.
//
// So n terms take about 1.5 sqrt(n) online products and n^2 / 2 products of values. The newest term of f
// reaches each T_j only as a multiple of a power of u[0]. That share is added a term late, and f[1] g[n] is
// kept apart, so an equation may be solved for either.

template <class Domain>
class Composer {
public:
    using Value = typename Domain::Value;

    Composer(Domain& domain, const lift::Rule& rule)
        : domain_(domain),
          length_(rule.length),
          order_(size_t(rule.edges[0].stride)),
          count_(std::min(rule.count, ceil_div(length_, order_))),
          has_newest_f_(!rule.edges[0].offset),
          has_newest_g_(!rule.edges[1].offset),
          leading_(count_ + 2),
          powers_(2) {
        // Later pieces are shorter, which makes a piece cheaper than a power.
        size_t span = 2 * length_ - std::min(length_, count_ * order_);
        while (piece_ * piece_ * 2 * length_ < count_ * span) ++piece_;
        for (size_t i = 2; i <= piece_ && i < count_; ++i) {
            size_t length = length_ - i * order_;
            powers_.push_back({Buffer<Value>(length), std::make_unique<Product>(domain, length, i % 2 == 0)});
        }
        for (size_t k = 0; k < count_; k += piece_) {
            size_t length = length_ - k * order_;
            sums_.push_back({Buffer<Value>(length), nullptr});
            if (k + piece_ < count_ && length > delay())
                sums_.back().product = std::make_unique<Product>(domain, length - delay(), false);
        }
        stops_.resize(sums_.size());
    }

    void begin() {
        known_leading_ = 0;
        for (Series& power : powers_) power.begin(0);
        for (Series& sum : sums_) sum.begin(delay());
    }

    // For n = 0, 1, ... in turn, given how many terms f and g have.
    Value term(size_t n, const Value* f, size_t known_f, const Value* g, size_t known_g) {
        if (n < order_) return n || !has_newest_g_ ? domain_.zero() : f[0];
        if (n < 2 * order_ || count_ < 3) return has_newest_g_ ? domain_.mul(f[1], g[n]) : domain_.zero();
        const Value* u = g + order_;
        if (sums_[0].size <= n) advance(n, f, known_f, u, known_g);
        Value total = sums_[0].terms[n];
        if (has_newest_f_) total = with_diagonal(total, 0, n, f, u);
        return has_newest_g_ ? domain_.add(total, domain_.mul(f[1], g[n])) : total;
    }

private:
    using Product = typename Domain::Product;
    static constexpr size_t WORK_PER_VALUE = 8, RUN = 16;

    struct Series {
        Buffer<Value> terms;
        std::unique_ptr<Product> product;
        size_t size = 0;

        void begin(size_t delay) {
            size = 0;
            if (product) product->begin(terms.data() + delay);
        }
    };

    // Where the product of T_(j+1) by U without its first term starts in T_j.
    size_t delay() const { return piece_ * order_ + 1; }

    const Value* power(size_t i, const Value* u) const { return i == 1 ? u : powers_[i].terms.data(); }

    // The sum of a[i] b(i) for i < count <= RUN. A domain may have its own, which reduces or rounds only
    // once.
    template <class Own, class Terms>
    RELAXED_INLINE static auto dot(Own& domain, const Value* a, Terms b, size_t count, int)
        -> decltype(domain.dot(a, b, count)) {
        return domain.dot(a, b, count);
    }

    template <class Terms>
    RELAXED_INLINE static Value dot(Domain& domain, const Value* a, Terms b, size_t count, long) {
        Value total = domain.zero();
        for (size_t i = 0; i < count; ++i) total = domain.add(total, domain.mul(a[i], b(i)));
        return total;
    }

    // Together the products do not fit in the cache. So each goes ahead in strides as long as f and g allow:
    // for T_j, whose terms are needed j m v terms late, up to about that many.
    void advance(size_t n, const Value* f, size_t known_f, const Value* u, size_t known_g) {
        size_t stop = std::min(length_, std::max(n + 1, known_g));
        for (size_t i = 2; i < powers_.size() && i * order_ < stop; ++i) {
            const Value *a = power(i % 2 ? i - 1 : i / 2, u), *b = i % 2 ? u : a;
            auto& [terms, product, size] = powers_[i];
            for (; size + i * order_ < stop; ++size) terms[size] = product->term(size, a, b, terms.data());
        }
        size_t limit = std::min(length_, std::max(n + 1, known_f * order_)), started = 0;
        for (size_t reach = stop, start = 0; started < sums_.size(); start += piece_ * order_) {
            if (start)
                reach =
                    std::max(reach, (std::min(stop, known_g) + start) & -(ceil_power_of_two(start + 1) / 2));
            if (std::min(reach, limit) <= start) break;
            stops_[started++] = std::min(reach, limit) - start;
        }
        for (size_t j = started; j--;)
            for (size_t& t = sums_[j].size; t < stops_[j]; ++t) sums_[j].terms[t] = horner(j, t, f, u);
    }

    // Term t of T_j, without the term of f that starts there.
    Value horner(size_t j, size_t t, const Value* f, const Value* u) {
        size_t first = j * piece_, stop = std::min({piece_, count_ - first, ceil_div(t, order_)});
        checkpoint(WORK_PER_VALUE * piece_);
        Value total = domain_.zero();
        for (size_t i = j ? 1 : 2; i < stop; i += RUN) {
            auto baby = [&](size_t k) -> const Value& { return power(i + k, u)[t - (i + k) * order_]; };
            total = domain_.add(total, dot(domain_, f + first + i, baby, std::min(RUN, stop - i), 0));
        }
        if (!sums_[j].product || t < delay()) return total;
        size_t s = t - delay();
        const Value* giant = power(piece_, u);
        Value *next = sums_[j + 1].terms.data(), *out = sums_[j].terms.data() + delay();
        next[s] = with_diagonal(next[s], j + 1, s, f, u);
        total = domain_.add(total, domain_.mul(giant[0], next[s + 1]));
        return domain_.add(total, sums_[j].product->term(s, giant + 1, next, out));
    }

    // Completes term t of T_j with f[j m + k] u[0]^k, for k = t / v.
    Value with_diagonal(Value older, size_t j, size_t t, const Value* f, const Value* u) {
        size_t k = t / order_, index = j * piece_ + k;
        if (t != k * order_ || index >= count_) return older;
        for (size_t& i = known_leading_; i < k; ++i)
            leading_[i + 1] = i ? domain_.mul(leading_[i], u[0]) : u[0];
        return domain_.add(older, k ? domain_.mul(f[index], leading_[k]) : f[index]);
    }

    Domain& domain_;
    size_t length_, order_, count_, piece_ = 2;
    bool has_newest_f_, has_newest_g_;
    Buffer<Value> leading_;  // The powers of u[0].
    size_t known_leading_ = 0;
    std::vector<Series> powers_, sums_;  // u^i from i = 2 on; and the T_j.
    std::vector<size_t> stops_;
};
