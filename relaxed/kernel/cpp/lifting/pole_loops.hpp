// The domain of bounds on denominators.

// For a prime p in each lane, an e such that p^e times the term has no p in its denominators.
class Poles : public Unmarked {
public:
    struct Value {
        Signed orders;
    };

    // Spare lanes repeat the last prime.
    void set_primes(const u64* primes, size_t count) {
        for (size_t lane = 0; lane < LANES; ++lane) {
            u64 p = primes[std::min(lane, count - 1)], inverse = p;
            while (p % 2 && inverse * p != 1) inverse *= 2 - inverse * p;
            primes_[lane] = p, inverses_[lane] = inverse, limits_[lane] = ~u64(0) / p;
        }
        highest_ = Signed{};
    }

    bool has_overflowed() const {
        for (size_t lane = 0; lane < LANES; ++lane)
            if (highest_[lane] > EXPONENT_LIMIT) return true;
        return false;
    }

    RELAXED_INLINE static Value zero() { return {Signed{} + NOTHING}; }
    RELAXED_INLINE static Value add(Value a, Value b) { return {larger(a.orders, b.orders)}; }
    RELAXED_INLINE Value mul(Value a, Value b) { return clamped(a.orders + b.orders); }

    // The factors of a long integer are not worth finding: 0 is a bound too.
    RELAXED_INLINE Value entry(lift::Integer a) const {
        return !a.size ? zero() : Value{a.size > 2 ? Signed{} : -valuations(a)};
    }

    void invert(const lift::Table& table, size_t start, size_t stop, Value* out) const {
        for (size_t i = start; i < stop; ++i) {
            if (!table[i].size || table[i].size > EXPONENT_LIMIT / 32) throw lift::NoProof();
            out[i] = {valuations(table[i])};
        }
    }

    // Each factor is replaced by its running maximum, so only the indices at which one of them rises matter.
    class Product {
    public:
        Product(Poles& domain, size_t length, bool) : domain_(domain), a_(length), b_(length) {}

        void begin(Value*) { rises_.clear(); }

        Value term(size_t n, const Value* a, const Value* b, Value*) {
            Value before = n ? a_[rises_.size() - 1] : Value{}, now = add(before, a[n]);
            if (!n || std::memcmp(&before, &now, sizeof now)) rises_.push_back(n);
            a_[rises_.size() - 1] = now;
            b_[n] = add(n ? b_[n - 1] : Value{}, b[n]);
            checkpoint(rises_.size());
            Signed top = {};
            for (size_t i = 0; i < rises_.size(); ++i)
                top = larger(top, a_[i].orders + b_[n - rises_[i]].orders);
            return domain_.clamped(top);
        }

    private:
        Poles& domain_;
        Buffer<Value> a_, b_;  // The maxima of a at its rises, and of b at every index.
        std::vector<size_t> rises_;
    };

private:
    RELAXED_INLINE Value clamped(Signed orders) {
        highest_ = larger(highest_, orders);
        return {-larger(-larger(orders, Signed{} + NOTHING), Signed{} - EXPONENT_LIMIT)};
    }

    RELAXED_INLINE Signed valuations(lift::Integer a) const {
        int counts[LANES] = {};
        u64 word = a.limbs[0] | (a.size > 1 ? u64(a.limbs[1]) << 32 : 0);
        for (size_t lane = 0; lane < LANES; ++lane) {
            if (a.size > 2) counts[lane] = long_valuation(a, primes_[lane]);
            else if (primes_[lane] == 2) counts[lane] = __builtin_ctzll(word);
            else
                for (u64 rest = word; (rest *= inverses_[lane]) <= limits_[lane];) ++counts[lane];
        }
        Signed result;
        std::memcpy(&result, counts, sizeof result);
        return result;
    }

    static int long_valuation(lift::Integer a, u64 p) {
        std::vector<u32> limbs(a.limbs, a.limbs + a.size);
        for (int count = 0;; ++count) {
            checkpoint(8 * limbs.size());
            u64 rest = 0;
            for (size_t i = limbs.size(); i--;) {
                u128 part = u128(rest) << 32 | limbs[i];
                limbs[i] = u32(part / p), rest = u64(part) - limbs[i] * p;
            }
            if (rest) return count;
        }
    }

    u64 primes_[LANES], inverses_[LANES], limits_[LANES];
    Signed highest_;
};
