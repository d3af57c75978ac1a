// The transform: depth first so that it stays in cache, two stages a pass, with Harvey's lazy reduction.

// The longest stretch that is transformed pass by pass; it fits the first-level cache.
constexpr size_t CACHED_LENGTH = 4096;
// How many pairs of vectors the last stages interleave to hide their latency.
constexpr size_t INTERLEAVED = 4;

template <bool FORWARD>
struct Transform {
    const u32 *values, *quotients;
    Vec p, twice_p;

    // The twiddles of PERIOD consecutive nodes.
    template <size_t PERIOD = 1>
    RELAXED_INLINE Factor twiddle(size_t node) const {
        Vec quotient = repeat<PERIOD>(quotients + node);
        return {repeat<PERIOD>(values + node), quotient, PERIOD == 1 ? quotient : odd(quotient)};
    }

    RELAXED_INLINE void butterfly(Vec& a, Vec& b, const Factor& w) const {
        if constexpr (FORWARD) {
            Vec left = shrink(a, twice_p), right = mul(b, w, p);
            a = left + right, b = left + twice_p - right;
        } else {
            Vec difference = a + twice_p - b;
            a = shrink(a + b, twice_p), b = mul(difference, w, p);
        }
    }

    RELAXED_INLINE void one_stage(u32* data, size_t length, size_t node) const {
        Factor w = twiddle(node);
        for (u32 *low = data, *high = data + length / 2; high < data + length; low += LANES, high += LANES) {
            Vec a = load(low), b = load(high);
            butterfly(a, b, w);
            store(low, a), store(high, b);
        }
    }

    RELAXED_INLINE void two_stages(u32* data, size_t length, size_t node) const {
        Factor w = twiddle(node), left = twiddle(2 * node), right = twiddle(2 * node + 1);
        size_t quarter = length / 4;
        for (u32* at = data; at < data + quarter; at += LANES) {
            Vec a = load(at), b = load(at + quarter), c = load(at + 2 * quarter), d = load(at + 3 * quarter);
            if constexpr (FORWARD) butterfly(a, c, w), butterfly(b, d, w);
            butterfly(a, b, left), butterfly(c, d, right);
            if constexpr (!FORWARD) butterfly(a, c, w), butterfly(b, d, w);
            store(at, a), store(at + quarter, b), store(at + 2 * quarter, c), store(at + 3 * quarter, d);
        }
    }

    // The stages inside pairs of vectors. After each zip, lane i belongs to the (i mod PERIOD)-th descendant
    // of the pair's node, so its twiddles are consecutive in the table.
    template <size_t PAIRS, size_t PERIOD = 1>
    RELAXED_INLINE void inner_stages(Vec* a, Vec* b, size_t node) const {
        if constexpr (FORWARD) inner_butterflies<PAIRS, PERIOD>(a, b, node);
        if constexpr (PERIOD < LANES) {
            RELAXED_UNROLL
            for (size_t i = 0; i < (FORWARD ? PAIRS : 0); ++i) zip(a[i], b[i]);
            inner_stages<PAIRS, 2 * PERIOD>(a, b, node);
            RELAXED_UNROLL
            for (size_t i = 0; i < (FORWARD ? 0 : PAIRS); ++i) unzip(a[i], b[i]);
        }
        if constexpr (!FORWARD) inner_butterflies<PAIRS, PERIOD>(a, b, node);
    }

    template <size_t PAIRS, size_t PERIOD>
    RELAXED_INLINE void inner_butterflies(Vec* a, Vec* b, size_t node) const {
        RELAXED_UNROLL
        for (size_t i = 0; i < PAIRS; ++i) butterfly(a[i], b[i], twiddle<PERIOD>((node + i) * PERIOD));
    }

    template <size_t PAIRS>
    RELAXED_INLINE void leaves(u32* data, size_t pairs, size_t node) const {
        for (size_t done = 0; done < pairs; done += PAIRS, data += 2 * PAIRS * LANES) {
            Vec a[PAIRS], b[PAIRS];
            RELAXED_UNROLL
            for (size_t i = 0; i < PAIRS; ++i)
                a[i] = load(data + 2 * i * LANES), b[i] = load(data + (2 * i + 1) * LANES);
            inner_stages<PAIRS>(a, b, node + done);
            RELAXED_UNROLL
            for (size_t i = 0; i < PAIRS; ++i) {
                if constexpr (FORWARD)
                    a[i] = shrink(shrink(a[i], twice_p), p), b[i] = shrink(shrink(b[i], twice_p), p);
                store(data + 2 * i * LANES, a[i]), store(data + (2 * i + 1) * LANES, b[i]);
            }
        }
    }

    RELAXED_INLINE void all_leaves(u32* data, size_t pairs, size_t node) const {
        if (pairs >= INTERLEAVED) leaves<INTERLEAVED>(data, pairs, node * pairs);
        else if (pairs == 2) leaves<2>(data, 2, node * 2);
        else leaves<1>(data, 1, node);
    }

    // Two stages of each of the `parts` descendants of a node.
    RELAXED_INLINE void pass(u32* data, size_t parts, size_t part_length, size_t node) const {
        for (size_t i = 0; i < parts; ++i) two_stages(data + i * part_length, part_length, node * parts + i);
    }

    RELAXED_INLINE void in_cache(u32* data, size_t length, size_t node) const {
        size_t pairs = length / (2 * LANES), odd_stage = __builtin_ctzll(pairs) % 2;
        if constexpr (FORWARD) {
            if (odd_stage) one_stage(data, length, node);
            for (size_t parts = 1 + odd_stage, size = length >> odd_stage; parts < pairs;
                 parts *= 4, size /= 4)
                pass(data, parts, size, node);
            all_leaves(data, pairs, node);
        } else {
            all_leaves(data, pairs, node);
            for (size_t parts = pairs / 4, size = 8 * LANES; parts; parts /= 4, size *= 4)
                pass(data, parts, size, node);
            if (odd_stage) one_stage(data, length, node);
        }
    }
};

// The quarters of a long transform are shared among threads, unless it is itself a quarter.
template <bool FORWARD>
void transform(const Roots& roots, u32* data, size_t length, size_t node, bool is_whole) {
    const Twiddles& table = FORWARD ? roots.forward : roots.inverse;
    const Transform<FORWARD> stages{table.values.data(), table.quotients.data(), splat(roots.prime),
                                    splat(2 * roots.prime)};
    if (length <= CACHED_LENGTH) return stages.in_cache(data, length, node);
    if (FORWARD) stages.two_stages(data, length, node);
    auto quarter = [&](size_t i) {
        transform<FORWARD>(roots, data + i * (length / 4), length / 4, 4 * node + i, false);
    };
    in_parallel(4, is_whole ? length : 0, quarter);
    if (!FORWARD) stages.two_stages(data, length, node);
}
