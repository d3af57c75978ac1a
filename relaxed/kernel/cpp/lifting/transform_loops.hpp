// Transforms of rows, with Shoup's products and Harvey's lazy reduction. Node i of the tree of factors of
// x^length - 1 splits by twiddle i into nodes 2 i and 2 i + 1.
class RowTransform {
public:
    explicit RowTransform(size_t largest) : count_(largest), values_(largest), quotients_(largest) {}

    void set_primes(const Fields& fields) {
        fields_ = fields;
        Row* forms = quotients_.data();
        Vec roots[32] = {fields.root_of_unity(2 * count_)};
        size_t depth = __builtin_ctzll(count_);
        for (size_t i = 1; i < depth; ++i) roots[i] = fields.mul(roots[i - 1], roots[i - 1]);
        forms[0].lanes = fields.one;
        for (size_t filled = 1; filled < count_; filled *= 2) {
            Vec root = roots[--depth];
            for (size_t i = 0; i < filled; ++i) forms[filled + i].lanes = fields.mul(forms[i].lanes, root);
        }
        for (size_t i = 0; i < count_; ++i) {
            Factor w = factor(forms[i].lanes);
            values_[i].lanes = w.value, quotients_[i].lanes = w.quotient;
        }
    }

    // The spectrum, of length 2 size, of `size` terms.
    void forward(const Row* terms, size_t size, Row* spectrum) const {
        for (size_t node = 0; node < 2; ++node) {
            Row* half = spectrum + node * size;
            std::memcpy(half, terms, size * sizeof(Row));
            stages<true>(half, size, node);
            Vec p = fields_.p;
            for (size_t i = 0; i < size; ++i) half[i].lanes = shrink(shrink(half[i].lanes, p + p), p);
        }
    }

    // Adds the first `count` terms of the polynomial with this spectrum to `out`. With the forward twiddles,
    // the transposed stages give the terms at the negated indices.
    void add_inverse(Row* spectrum, size_t length, Row* out, size_t count) const {
        stages<false>(spectrum, length, 0);
        const Fields fields = fields_;
        Factor scale = factor(fields.mul(fields.p - (fields.p - 1) / u32(length), fields.radix));
        for (size_t i = 0; i < count; ++i) {
            Vec term = shrink(mul(spectrum[-i & (length - 1)].lanes, scale, fields.p), fields.p);
            out[i].lanes = fields.add(out[i].lanes, term);
        }
    }

    // Forward, from residues below 4 p; or the transposed map, from and to residues below 2 p.
    template <bool FORWARD>
    void stages(Row* data, size_t length, size_t node) const {
        if (length > CACHED_ROWS || __builtin_ctzll(length) % 2) {
            Factor w = twiddle(node);
            Vec p = fields_.p;
            size_t half = length / 2;
            for (size_t i = 0; FORWARD && i < half; ++i)
                butterfly<true>(data[i].lanes, data[half + i].lanes, w, p);
            stages<FORWARD>(data, half, 2 * node), stages<FORWARD>(data + half, half, 2 * node + 1);
            for (size_t i = 0; !FORWARD && i < half; ++i)
                butterfly<false>(data[i].lanes, data[half + i].lanes, w, p);
        } else if (FORWARD) {
            for (size_t parts = 1; parts < length; parts *= 4)
                pass<true>(data, parts, length / parts, node * parts);
        } else {
            for (size_t parts = length / 4; parts; parts /= 4)
                pass<false>(data, parts, length / parts, node * parts);
        }
    }

private:
    static constexpr size_t CACHED_ROWS = 256;

    // The form is value 2^32 - quotient p.
    RELAXED_INLINE Factor factor(Vec form) const {
        Vec quotient = -form * fields_.inverse;
        return {fields_.plain(form), quotient, odd(quotient)};
    }

    RELAXED_INLINE Factor twiddle(size_t node) const {
        return {values_[node].lanes, quotients_[node].lanes, odd(quotients_[node].lanes)};
    }

    template <bool FORWARD>
    RELAXED_INLINE static void butterfly(Vec& a, Vec& b, const Factor& w, Vec p) {
        Vec left = FORWARD ? shrink(a, p + p) : a, right = FORWARD ? mul(b, w, p) : b;
        a = left + right, b = left + (p + p) - right;
        if (!FORWARD) a = shrink(a, p + p), b = mul(b, w, p);
    }

    // Two stages of each of `parts` consecutive nodes.
    template <bool FORWARD>
    RELAXED_INLINE void pass(Row* data, size_t parts, size_t size, size_t node) const {
        Vec p = fields_.p;
        for (size_t quarter = size / 4; parts--; ++node, data += size) {
            Factor w = twiddle(node), left = twiddle(2 * node), right = twiddle(2 * node + 1);
            for (Row* at = data; at < data + quarter; ++at) {
                Vec a = at->lanes, b = at[quarter].lanes, c = at[2 * quarter].lanes,
                    d = at[3 * quarter].lanes;
                if (FORWARD) butterfly<true>(a, c, w, p), butterfly<true>(b, d, w, p);
                butterfly<FORWARD>(a, b, left, p), butterfly<FORWARD>(c, d, right, p);
                if (!FORWARD) butterfly<false>(a, c, w, p), butterfly<false>(b, d, w, p);
                at->lanes = a, at[quarter].lanes = b, at[2 * quarter].lanes = c, at[3 * quarter].lanes = d;
            }
        }
    }

    size_t count_;
    Buffer<Row> values_, quotients_;
    Fields fields_;
};
