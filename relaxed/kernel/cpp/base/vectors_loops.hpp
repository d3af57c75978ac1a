// The loops of base/vectors.cpp.

void add_multiple(const Modulus& shared, u64* sum, Span terms, Multiplier factor) {
    const Modulus modulus = shared;  // A copy that stores cannot alias.
    const Wide m = splat_word(modulus.value());
    size_t i = 0, whole = terms.size - terms.size % WORDS;
    if (factor.value == 1) {
        for (; i < whole; i += WORDS) store(sum + i, shrink(load(sum + i) + load(terms.data + i), m));
    } else if (factor.value == modulus.value() - 1) {
        for (; i < whole; i += WORDS) store(sum + i, shrink(load(sum + i) + m - load(terms.data + i), m));
    } else if (modulus.is_narrow()) {
        const Vec value = splat(u32(factor.value)), quotient = splat(u32(factor.quotient >> 32));
        for (; i < whole; i += WORDS) {
            Vec term = Vec(load(terms.data + i));
            Wide product = mul_even(term, value) - mul_even(odd(Vec(mul_even(term, quotient))), Vec(m));
            store(sum + i, shrink(load(sum + i) + shrink(product, m), m));
        }
    }
    for (; i < terms.size; ++i) sum[i] = modulus.add(sum[i], modulus.mul(terms[i], factor));
}

void multiply_all(const Modulus& shared, u64* products, const u64* a, const u64* b, size_t count) {
    const Modulus modulus = shared;
    const int bits = 64 - __builtin_clzll(modulus.value());
    size_t i = 0;
    if (bits < 32 && count >= WORDS) {
        // Barrett's quotient, from the top bits + 1 bits of the product, is at most 3 too small.
        const Wide m = splat_word(modulus.value());
        const Vec reciprocal = splat(u32(((u64(1) << 2 * bits) - 1) / modulus.value()));
        for (; i + WORDS <= count; i += WORDS) {
            Wide product = mul_even(Vec(load(a + i)), Vec(load(b + i)));
            Wide quotient = mul_even(Vec(product >> (bits - 1)), reciprocal) >> (bits + 1);
            store(products + i, shrink(shrink(product - mul_even(Vec(quotient), Vec(m)), m + m), m));
        }
    }
    for (; i < count; ++i) products[i] = modulus.mul(a[i], b[i]);
}

void accumulate(const Modulus& modulus, u64* values, size_t count) {
    const Wide m = splat_word(modulus.value());
    size_t i = ACCUMULATE_STRIDE;
    for (; i + WORDS <= count; i += WORDS)
        store(values + i, shrink(load(values + i) + load(values + i - ACCUMULATE_STRIDE), m));
    for (; i < count; ++i) values[i] = modulus.add(values[i], values[i - ACCUMULATE_STRIDE]);
}
