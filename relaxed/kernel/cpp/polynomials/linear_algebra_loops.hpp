// The high halves of the products are summed apart, and tell how often the sum of the whole ones wrapped.
u128 sum_narrow_products(const u64* a, const u64* b, size_t count) {
    Wide wholes = {}, highs = {};
    size_t i = 0;
    for (; i + WORDS <= count; i += WORDS) {
        Wide products = mul_even(Vec(load(a + i)), Vec(load(b + i)));
        wholes += products, highs += products >> 32;
    }
    u64 whole = 0, high = 0;
    for (size_t k = 0; k < WORDS; ++k) whole += wholes[k], high += highs[k];
    u128 sum = (u128(high) << 32) + (whole - (high << 32));
    for (; i < count; ++i) sum += a[i] * b[i];
    return sum;
}
