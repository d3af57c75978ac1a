// The domain of bounds on exponents: a term is a box that holds its monomials.

class Degrees {
public:
    using Value = lift::Box;

    static Value zero() { return Value::empty(); }
    static Value entry(lift::Integer a) { return a.size ? Value{} : zero(); }
    static Value add(Value a, const Value& b) { return checked(hull(a, b)); }
    static Value mul(const Value& a, const Value& b) { return checked({a.low + b.low, a.high + b.high}); }
    static Value shifted(const Value& a, const lift::Monomial& by) { return mul(a, {by, by}); }

    static void invert(const lift::Table&, size_t start, size_t stop, Value* out) {
        std::fill(out + start, out + stop, Value{});
    }

    // The marks that `which` names are raised to the k-th power.
    static Value raised(Value a, const lift::Monomial& which, u32 k) {
        if (a.is_empty()) return a;
        for (size_t i = 0; i < lift::MARKS; ++i)
            if (which[i]) a.low[i] = exponent(i64(a.low[i]) * k), a.high[i] = exponent(i64(a.high[i]) * k);
        return checked(a);
    }

    static Value image(const lift::Rule& rule, Value a, const lift::Box&) {
        if (a.is_empty()) return a;
        if (rule.kind == lift::Kind::substitute) return substituted(rule, a);
        for (size_t i = 0; i < lift::MARKS; ++i) {
            if (rule.kind == lift::Kind::select) {
                a.low[i] = std::max(a.low[i], rule.monomials[0][i]);
                a.high[i] = std::min(a.high[i], rule.monomials[1][i]);
            }
            if (rule.kind == lift::Kind::divide)
                (rule.monomials[0][i] > 0 ? a.high : a.low)[i] -= rule.monomials[0][i];
        }
        if (rule.kind == lift::Kind::reduce) {
            if (a.low.back() < 0) throw lift::NoProof();
            if (a.high.back() > int(rule.table.last()))
                a.low.back() = 0, a.high.back() = int(rule.table.last());
        }
        return checked(a);
    }

    // The schoolbook product. In a long one, each factor is replaced by its running hull, which seldom grows.
    class Product {
    public:
        Product(Degrees&, size_t length, bool) : is_long_(length > LONG), b_(length) {}

        void begin(Value*) { a_.clear(); }

        Value term(size_t n, const Value* a, const Value* b, Value*) {
            Value before = is_long_ && !a_.empty() ? a_.back().box : zero(), now = hull(before, a[n]);
            if (!(now == before)) a_.push_back({n, now});
            b_[n] = is_long_ && n ? hull(b_[n - 1], b[n]) : b[n];
            checkpoint(a_.size());
            Value total = zero();
            for (const auto& [i, box] : a_)
                total = hull(total, {box.low + b_[n - i].low, box.high + b_[n - i].high});
            return checked(total);
        }

    private:
        static constexpr size_t LONG = 2048;

        struct Entry {
            size_t index;
            Value box;
        };

        bool is_long_;
        std::vector<Entry> a_;
        std::vector<Value> b_;
    };

private:
    RELAXED_INLINE static Value hull(Value a, const Value& b) {
        for (size_t i = 0; i < lift::MARKS; ++i)
            a.low[i] = std::min(a.low[i], b.low[i]), a.high[i] = std::max(a.high[i], b.high[i]);
        return a;
    }

    static int exponent(i64 e) {
        if (std::abs(e) >= lift::DEGREE_LIMIT) throw lift::NoProof();
        return int(e);
    }

    static Value checked(const Value& a) {
        for (size_t i = 0; i < lift::MARKS; ++i)
            if (a.high[i] < a.low[i]) return zero();
        for (size_t i = 0; i < lift::MARKS; ++i) exponent(a.low[i]), exponent(a.high[i]);
        if (a.slots() > lift::SLOT_LIMIT) throw lift::NoProof();
        return a;
    }

    static Value substituted(const lift::Rule& rule, const Value& a) {
        Value result;
        for (size_t j = 0; j < lift::MARKS; ++j) {
            if (a.low[j] < 0 && !rule.table[j].is_sign()) throw lift::NoProof();
            i64 low = 0, high = 0;
            for (size_t i = 0; i < lift::MARKS; ++i) {
                i64 first = i64(a.low[i]) * rule.monomials[i][j],
                    last = i64(a.high[i]) * rule.monomials[i][j];
                low += std::min(first, last), high += std::max(first, last);
            }
            result.low[j] = exponent(low), result.high[j] = exponent(high);
        }
        return checked(result);
    }
};
