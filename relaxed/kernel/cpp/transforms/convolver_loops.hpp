// The loops of Convolver around its transforms.

// Writes `length` residues mod p, in [0, 4p), of a zero-padded polynomial, and again `copy` places further
// on.
template <bool WIDE>
void load_residues(Span from, u32 prime, ShortMultiplier half_word, u32* to, size_t length, size_t copy) {
    const Vec p = splat(prime), twice_p = p + p;
    const Factor shift = splat_factor(half_word.value, half_word.quotient);
    u64 last[LANES];
    size_t i = 0;
    for (; i < from.size; i += LANES) {
        const u64* words = from.data + i;
        if (from.size - i < LANES) {
            for (size_t k = 0; k < LANES; ++k) last[k] = i + k < from.size ? words[k] : 0;
            words = last;
        }
        Vec low = Vec(load(words)), high = Vec(load(words + WORDS));
        unzip(low, high);
        low = shrink(low, twice_p);
        if (WIDE) low = shrink(low, twice_p) + mul(high, shift, p);
        store(to + i, low), store(to + copy + i, low);
    }
    for (; i < length; i += LANES) store(to + i, Vec{}), store(to + copy + i, Vec{});
}

// Spectra::multiply on positions [start, stop), for as many pairs as a word can sum.
void sum_products(const Roots& roots, u32* sum, const u32* base, const SpectrumPair* pairs, size_t count,
                  size_t doubled, size_t start, size_t stop) {
    constexpr size_t TILE = 4;
    const Vec p = splat(roots.prime), inverse = splat(roots.montgomery);
    for (size_t at = start; at < stop; at += TILE * LANES) {
        Wide evens[TILE] = {}, odds[TILE] = {};
        for (size_t k = 0; k < count; ++k) {
            RELAXED_UNROLL
            for (size_t i = 0; i < TILE; ++i) {
                Vec a = load(pairs[k].left + at + i * LANES), b = load(pairs[k].right + at + i * LANES);
                evens[i] += mul_even(a, b), odds[i] += mul_even(odd(a), odd(b));
            }
            if (k + 1 == doubled) {
                RELAXED_UNROLL
                for (size_t i = 0; i < TILE; ++i) evens[i] += evens[i], odds[i] += odds[i];
            }
        }
        RELAXED_UNROLL
        for (size_t i = 0; i < TILE; ++i) {
            Vec total = reduce_sums(evens[i], odds[i], p, inverse);
            store(sum + at + i * LANES, base ? shrink(total + load(base + at + i * LANES), p + p) : total);
        }
    }
}

// x^(length / 2) is 1 at the first half of the points and -1 at the second.
void rotate_sum(u32 prime, u32* sum, const u32* base, size_t length) {
    const Vec twice_p = splat(2 * prime);
    for (size_t at = 0; at < length; at += LANES) {
        Vec a = at < length / 2 ? load(sum + at) : twice_p - load(sum + at);
        store(sum + at, shrink(base ? a + load(base + at) : a, twice_p));
    }
}

// The z_i of Remaindering, and last the multiple of P to take off.
template <size_t COUNT>
RELAXED_INLINE void find_digits(const Remaindering& lift, const u32* residues, size_t stride, Vec* digits) {
    constexpr u32 POINT = 20;
    Vec fraction = splat(1 << (POINT - 1));
    RELAXED_UNROLL
    for (size_t i = 0; i < COUNT; ++i) {
        Vec p = splat(lift.primes[i]);
        Factor scale = splat_factor(lift.scales[i].value, lift.scales[i].quotient);
        digits[i] = shrink(mul(load(residues + i * stride), scale, p), p);
        fraction += (digits[i] >> (40 - POINT)) * lift.reciprocals[i];
    }
    digits[COUNT] = fraction >> POINT;
}

// The sum of digits[i] weights[i] mod m, for m <= 2^31.
template <size_t COUNT>
RELAXED_INLINE Vec weigh_narrow(const Remaindering& lift, const Vec* digits) {
    Vec m = splat(u32(lift.modulus)), total = {};
    RELAXED_UNROLL
    for (size_t i = 0; i <= COUNT; ++i) {
        Factor weight = splat_factor(u32(lift.weights[i].value), u32(lift.weights[i].quotient >> 32));
        total = shrink(total + shrink(mul(digits[i], weight, m), m), m);
    }
    return total;
}

// The same for any m. Two 31-bit pieces of each weight / m give the quotient of the whole sum to within 1.
template <size_t COUNT>
RELAXED_INLINE Wide weigh_wide(const Remaindering& lift, const Wide* digits) {
    constexpr u32 PIECE = 31;
    Wide m = splat_word(lift.modulus), total = {}, coarse = {}, fine = {};
    RELAXED_UNROLL
    for (size_t i = 0; i <= COUNT; ++i) {
        u64 fraction = lift.weights[i].quotient >> (64 - 2 * PIECE);
        total += digits[i] * lift.weights[i].value;
        coarse += mul_even(Vec(digits[i]), splat(u32(fraction >> PIECE)));
        fine += mul_even(Vec(digits[i]), splat(u32(fraction % (u64(1) << PIECE))));
    }
    return shrink(total - ((coarse + (fine >> PIECE)) >> PIECE) * m, m);
}

template <size_t COUNT>
void lift_vectors(const Remaindering& constants, const u32* residues, size_t stride, size_t count, u64* out,
                  const u64* addend) {
    const Remaindering lift = constants;  // A copy that stores to `out` cannot alias.
    const Wide m = splat_word(lift.modulus);
    for (size_t at = 0; at < count; at += LANES) {
        Vec digits[COUNT + 1];
        Wide first, second;
        find_digits<COUNT>(lift, residues + at, stride, digits);
        if (COUNT == 1 && lift.modulus == lift.primes[0]) {
            widen(digits[0], first, second);
        } else if (!(lift.modulus >> 31)) {
            widen(weigh_narrow<COUNT>(lift, digits), first, second);
        } else {
            Wide firsts[COUNT + 1], seconds[COUNT + 1];
            RELAXED_UNROLL
            for (size_t i = 0; i <= COUNT; ++i) widen(digits[i], firsts[i], seconds[i]);
            first = weigh_wide<COUNT>(lift, firsts), second = weigh_wide<COUNT>(lift, seconds);
        }
        if (addend)
            first = shrink(first + load(addend + at), m),
            second = shrink(second + load(addend + at + WORDS), m);
        store(out + at, first), store(out + at + WORDS, second);
    }
}

// out[i] = addend[i] + the residue mod m that has the residues[i + k stride] mod the primes.
void lift(const Remaindering& constants, const u32* residues, size_t stride, size_t count, u64* out,
          const u64* addend) {
    static constexpr decltype(&lift) BY_COUNT[MAX_PRIMES] = {
        lift_vectors<1>, lift_vectors<2>, lift_vectors<3>, lift_vectors<4>, lift_vectors<5>, lift_vectors<6>};
    size_t rest = count % LANES, whole = count - rest;
    BY_COUNT[constants.count - 1](constants, residues, stride, whole, out, addend);
    if (!rest) return;
    u32 last_residues[MAX_PRIMES * LANES] = {};
    u64 last[LANES] = {};
    for (size_t k = 0; k < constants.count; ++k)
        std::copy_n(residues + k * stride + whole, rest, last_residues + k * LANES);
    if (addend) std::copy_n(addend + whole, rest, last);
    BY_COUNT[constants.count - 1](constants, last_residues, LANES, LANES, last, last);
    std::copy_n(last, rest, out + whole);
}
