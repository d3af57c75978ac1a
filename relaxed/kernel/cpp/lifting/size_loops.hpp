// The domain of bounds on a term's absolute value, or on the sum of those of its coefficients.

// Floating point with a wide exponent. Each result is enlarged by more than any rounding can have lost.
class Sizes : public Unmarked {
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

    // At most 16 products and sums round by less than SLACK allows.
    template <class Terms>
    static Value dot(const Value* a, Terms b, size_t count) {
        int top = 2 * NOTHING;
        for (size_t i = 0; i < count; ++i) top = std::max(top, a[i].exponent + b(i).exponent);
        double total = 0;
        for (size_t i = 0; i < count; ++i) {
            u64 scale = u64(1) << (NEGLIGIBLE - std::min(top - a[i].exponent - b(i).exponent, NEGLIGIBLE));
            total += a[i].mantissa * b(i).mantissa * double(i64(scale));
        }
        return enlarged(total, top - NEGLIGIBLE);
    }

    static Value entry(lift::Integer a) { return enlarged(leading(a), dropped_bits(a)); }

    static void invert(const lift::Table& table, size_t start, size_t stop, Value* out) {
        for (size_t i = start; i < stop; ++i) {
            if (!table[i].size) throw lift::NoProof();
            out[i] = enlarged(1 / leading(table[i]), -dropped_bits(table[i]));
        }
    }

    // An exact quotient by 1 - s m sums coefficients along lines, so each counts once for each point of its
    // line.
    static Value image(const lift::Rule& rule, Value a, const lift::Box& box) {
        if (box.is_empty()) return zero();
        if (rule.kind == lift::Kind::reduce) throw lift::NoProof();
        double factor = rule.kind == lift::Kind::slope ? 0 : 1;
        for (size_t i = 0; i < lift::MARKS; ++i) {
            if (rule.kind == lift::Kind::slope)
                factor += std::abs(double(rule.monomials[0][i])) * std::max(-box.low[i], box.high[i]);
            if (rule.kind == lift::Kind::divide && rule.monomials[0][i])
                factor = std::max(factor, double(box.extent(i)));
            if (rule.kind == lift::Kind::substitute) a = mul(a, power(entry(rule.table[i]), box.high[i]));
        }
        return mul(a, enlarged(factor, 0));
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

    // 1 for a negative exponent, which only a sign can have.
    static Value power(Value base, int exponent) {
        if (exponent <= 0) return {1, 0};
        Value half = power(base, exponent / 2), square = mul(half, half);
        return exponent % 2 ? mul(square, base) : square;
    }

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
