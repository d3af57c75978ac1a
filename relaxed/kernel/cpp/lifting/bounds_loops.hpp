// Two domains of upper bounds: on the absolute value of a term, and on its p-adic absolute values.

#include "lifting/walk_loops.hpp"

typedef int Signed __attribute__((vector_size(sizeof(Vec))));
typedef float Reals __attribute__((vector_size(sizeof(Vec))));

RELAXED_INLINE Signed larger(Signed a, Signed b) { return a > b ? a : b; }

// Exponents stay within this size. NOTHING stands for minus infinity, and two of them add without overflow.
constexpr int EXPONENT_LIMIT = 1 << 27, NOTHING = -4 * EXPONENT_LIMIT;

// Floating point with a wide exponent. Each result is enlarged by more than any rounding can have lost.
class Sizes {
public:
    // The mantissa is 0, or in [1, 2).
    struct Value {
        double mantissa;
        int exponent;
    };

    static Value zero() { return {0, NOTHING}; }
    static Value mul(Value a, Value b) { return enlarged(a.mantissa * b.mantissa, a.exponent + b.exponent); }

    static Value add(Value a, Value b) {
        if (a.exponent < b.exponent) std::swap(a, b);
        if (!b.mantissa) return a;
        return enlarged(
            a.mantissa + b.mantissa / double(u64(1) << std::min(a.exponent - b.exponent, NEGLIGIBLE)),
            a.exponent);
    }

    static Value entry(lift::Integer a) { return enlarged(leading(a), dropped_bits(a)); }

    static void invert(const lift::Table& table, size_t start, size_t stop, Value* out) {
        for (size_t i = start; i < stop; ++i) {
            if (!table[i].size) throw lift::NoProof();
            out[i] = enlarged(1 / leading(table[i]), -dropped_bits(table[i]));
        }
    }

    // The schoolbook product in single precision, scaled by its largest part.
    class Product {
    public:
        Product(Sizes&, size_t length, bool is_square) : length_(length), is_square_(is_square) {}

        void begin(Value*) {
            for (Side* side : {&forward_, &backward_}) {
                side->mantissas.assign(length_ + LANES, 0);
                side->exponents.assign(length_ + LANES, u32(NOTHING));
            }
        }

        Value term(size_t n, const Value* a, const Value* b, Value*) {
            size_t count = is_square_ ? (n + 1) / 2 : n + 1, origin = length_ - 1 - n;
            if (count) forward_.set(count - 1, a[count - 1]);
            backward_.set(origin, b[n]);
            checkpoint(count / LANES);
            Value total = dot(origin, count);
            if (!is_square_) return total;
            return add(add(total, total), n % 2 ? zero() : mul(a[n / 2], a[n / 2]));
        }

    private:
        // A run of 64 sums, with the conversions and products before it, loses less than 70 / 2^23.
        static constexpr size_t RUN = 64 * LANES;
        static constexpr double RUN_SLACK = 1 + 0x1p-16;
        static constexpr int FLOAT_BIAS = 127, FLOAT_DIGITS = 23;

        struct Side {
            std::vector<u32> mantissas, exponents;

            void set(size_t i, Value a) {
                float mantissa = float(a.mantissa);
                std::memcpy(&mantissas[i], &mantissa, sizeof mantissa);
                exponents[i] = u32(a.exponent);
            }
        };

        // The forward side is zero from `count` on, so whole vectors may be read.
        Value dot(size_t origin, size_t count) const {
            const u32 *a = forward_.mantissas.data(), *b = backward_.mantissas.data() + origin;
            const u32 *of_a = forward_.exponents.data(), *of_b = backward_.exponents.data() + origin;
            Signed tops = Signed{} + 2 * NOTHING;
            for (size_t i = 0; i < count; i += LANES)
                tops = larger(tops, Signed(load(of_a + i) + load(of_b + i)));
            int top = tops[0];
            for (size_t lane = 1; lane < LANES; ++lane) top = std::max(top, int(tops[lane]));
            double total = 0;
            for (size_t start = 0; start < count; start += RUN) {
                Reals sums = {};
                for (size_t i = start; i < std::min(count, start + RUN); i += LANES) {
                    Signed gap = larger(Signed(load(of_a + i) + load(of_b + i)) - top, Signed{} - NEGLIGIBLE);
                    sums +=
                        Reals(load(a + i)) * Reals(load(b + i)) * Reals((gap + FLOAT_BIAS) << FLOAT_DIGITS);
                }
                double run = 0;
                for (size_t lane = 0; lane < LANES; ++lane) run += sums[lane];
                total += run;
            }
            return enlarged(total * RUN_SLACK, top);
        }

        size_t length_;
        bool is_square_;
        Side forward_, backward_;
    };

private:
    // A part that is smaller than the largest by more bits than this is counted as if it were not.
    static constexpr int NEGLIGIBLE = 60;
    // Three limbs give a number to one part in 2^64.
    static constexpr size_t LEADING_LIMBS = 3;
    static constexpr double SLACK = 1 + 0x1p-48;
    static constexpr int DOUBLE_BIAS = 1023, DOUBLE_DIGITS = 52;

    static double leading(lift::Integer a) {
        double top = 0;
        for (size_t i = 1; i <= std::min(a.size, LEADING_LIMBS); ++i)
            top = top * 0x1p32 + a.limbs[a.size - i];
        return top;
    }

    static int dropped_bits(lift::Integer a) {
        if (a.size > EXPONENT_LIMIT / 32) throw lift::NoProof();
        return 32 * int(a.size - std::min(a.size, LEADING_LIMBS));
    }

    static Value enlarged(double mantissa, int exponent) {
        if (!mantissa) return zero();
        mantissa *= SLACK;
        u64 bits;
        std::memcpy(&bits, &mantissa, sizeof bits);
        int shift = int(bits >> DOUBLE_DIGITS) - DOUBLE_BIAS;
        bits -= u64(shift) << DOUBLE_DIGITS;
        std::memcpy(&mantissa, &bits, sizeof bits);
        if (std::abs(exponent + shift) > EXPONENT_LIMIT) throw lift::NoProof();
        return {mantissa, exponent + shift};
    }
};

// For a prime p in each lane, an e such that p^e times the term has no p in its denominator.
class Poles {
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

std::vector<std::vector<u64>> all_sizes(const lift::Graph& graph, const std::vector<size_t>& steps) {
    Sizes domain;
    Walk<Sizes> walk(graph, domain);
    walk.run();
    std::vector<std::vector<u64>> sizes;
    for (size_t step : steps) {
        std::vector<u64>& bits = sizes.emplace_back(graph.rules[step].length);
        const Sizes::Value* terms = walk.terms(step);
        for (size_t n = 0; n < bits.size(); ++n)
            bits[n] = terms[n].mantissa ? std::max(terms[n].exponent + 1, 1) : 0;
    }
    return sizes;
}

std::vector<lift::Rise> all_rises(const lift::Graph& graph, size_t step, const std::vector<u64>& primes) {
    Poles domain;
    Walk<Poles> walk(graph, domain);
    std::vector<lift::Rise> rises;
    for (size_t first = 0; first < primes.size(); first += LANES) {
        size_t count = std::min(LANES, primes.size() - first);
        domain.set_primes(primes.data() + first, count);
        walk.run();
        if (domain.has_overflowed()) throw lift::NoProof();
        Signed reached = {};
        for (size_t n = 0; n < graph.rules[step].length; ++n) {
            Signed now = larger(reached, walk.terms(step)[n].orders), rise = now - reached;
            for (size_t lane = 0; lane < count; ++lane)
                if (rise[lane]) rises.push_back({n, primes[first + lane], u64(rise[lane])});
            reached = now;
        }
    }
    return rises;
}
