// Arithmetic modulo a different prime in each lane, in Montgomery's form: a stands for a / 2^32.

// Products that are not yet reduced. Up to SUMMANDS products of residues fit.
struct Sums {
    static constexpr size_t SUMMANDS = 16;
    Wide evens = {}, odds = {};

    RELAXED_INLINE void add(Vec a, Vec b) { evens += mul_even(a, b), odds += mul_even(odd(a), odd(b)); }
};

struct Fields {
    Vec p, inverse, one, radix;  // 1 / p mod 2^32; and the forms of 1 and of 2^32.

    void set_primes(const u32* primes) {
        inverse = p = load(primes);
        for (int bits = 3; bits < 32; bits *= 2) inverse *= 2 - inverse * p;
        for (size_t lane = 0; lane < LANES; ++lane) {
            one[lane] = -primes[lane] % primes[lane];
            radix[lane] = u32(-u64(primes[lane]) % primes[lane]);
        }
    }

    // For sums below 4 p 2^32. Residues are always in [0, p).
    RELAXED_INLINE Vec reduce(Sums sums) const {
        return minus_multiple(shrink(shrink(high_halves(sums.evens, sums.odds), p + p), p), sums);
    }

    RELAXED_INLINE Vec add(Vec a, Vec b) const { return shrink(a + b, p); }

    // Here a may be any 32 bits.
    RELAXED_INLINE Vec mul(Vec a, Vec b) const {
        Sums sums;
        sums.add(a, b);
        return minus_multiple(high_halves(sums.evens, sums.odds), sums);
    }

    RELAXED_INLINE Vec plain(Vec a) const { return mul(a, splat(1)); }

    RELAXED_INLINE Vec power(Vec base, Vec exponents) const {
        Vec result = one;
        for (u32 bit = lift::PRIME_LIMIT / 2; bit; bit /= 2) {
            result = mul(result, result);
            result = (exponents & bit) != 0 ? mul(result, base) : result;
        }
        return result;
    }

    RELAXED_INLINE Vec reciprocal(Vec a) const {
        for (size_t lane = 0; lane < LANES; ++lane)
            if (!a[lane]) throw std::invalid_argument("a prime divides a divisor, or is given twice");
        return power(a, p - 2);
    }

    // The order is a power of two. The root for half that order is its square.
    Vec root_of_unity(size_t order) const {
        Vec found = {};
        for (u32 candidate = 2; candidate < ROOT_CANDIDATES; ++candidate) {
            Vec form = mul(splat(candidate), radix);
            found = power(form, p / 2) == p - one ? form : found;
            bool is_complete = true;
            for (size_t lane = 0; lane < LANES; ++lane) is_complete &= found[lane] != 0;
            if (is_complete) return power(found, p / u32(order));
        }
        throw std::invalid_argument("a modulus is not prime");
    }

private:
    static constexpr u32 ROOT_CANDIDATES = 1000;

    RELAXED_INLINE Vec minus_multiple(Vec high, Sums sums) const {
        Wide evens = mul_even(Vec(mul_even(Vec(sums.evens), inverse)), p);
        Wide odds = mul_even(Vec(mul_even(Vec(sums.odds), odd(inverse))), odd(p));
        Vec difference = high - high_halves(evens, odds);
        return min(difference, difference + p);
    }
};

// A vector, as an element of an array.
struct Row {
    Vec lanes;
};
