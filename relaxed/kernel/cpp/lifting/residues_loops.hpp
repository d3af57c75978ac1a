// The domain of residues, with a prime in each lane. Its transforms need no shuffles.

#include "lifting/field_loops.hpp"
#include "lifting/walk_loops.hpp"

// Transforms of rows, with Shoup's products and Harvey's lazy reduction. Node i of the tree of factors of
// x^length - 1 splits by twiddle i into nodes 2 i and 2 i + 1.
class RowTransform {
public:
    explicit RowTransform(size_t largest) : count_(largest), values_(largest), quotients_(largest) {}

    void set_primes(const Fields& fields) {
        fields_ = fields;
        Row* forms = quotients_.data();
        Vec roots[32] = {principal_root()};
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

private:
    static constexpr size_t CACHED_ROWS = 256;
    static constexpr u32 ROOT_CANDIDATES = 1000;

    // A root of unity of order 2 count_, as a power of a non-residue.
    Vec principal_root() const {
        Vec p = fields_.p, found = {};
        for (u32 candidate = 2; candidate < ROOT_CANDIDATES; ++candidate) {
            Vec form = fields_.mul(splat(candidate), fields_.radix);
            found = fields_.power(form, p / 2) == p - fields_.one ? form : found;
            bool is_complete = true;
            for (size_t lane = 0; lane < LANES; ++lane) is_complete &= found[lane] != 0;
            if (is_complete) return fields_.power(found, p / u32(2 * count_));
        }
        throw std::invalid_argument("a modulus is not prime");
    }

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

    size_t count_;
    Buffer<Row> values_, quotients_;
    Fields fields_;
};

class Lanes {
public:
    using Value = Row;

    explicit Lanes(lift::Levels levels)
        : levels_(levels), transform_(levels.largest), sum_(2 * levels.largest) {}

    void set_primes(const u32* primes) {
        fields.set_primes(primes);
        transform_.set_primes(fields);
        known_powers_ = 0;
    }

    RELAXED_INLINE static Row zero() { return {Vec{}}; }
    RELAXED_INLINE Row add(Row a, Row b) const { return {fields.add(a.lanes, b.lanes)}; }
    RELAXED_INLINE Row mul(Row a, Row b) const { return {fields.mul(a.lanes, b.lanes)}; }

    RELAXED_INLINE Row entry(lift::Integer a) {
        Vec size = a.size == 1 ? fields.mul(splat(a.limbs[0]), fields.radix) : reduce_limbs(a).lanes;
        return {a.is_negative ? shrink(fields.p - size, fields.p) : size};
    }

    // One inversion serves for all (Montgomery's trick).
    void invert(const lift::Table& table, size_t start, size_t stop, Row* out) {
        Row running = {fields.one};
        for (size_t i = start; i < stop; ++i) out[i] = running, running = mul(running, entry(table[i]));
        running = {fields.reciprocal(running.lanes)};
        for (size_t i = stop; i-- > start;)
            out[i] = mul(out[i], running), running = mul(running, entry(table[i]));
    }

    // The pair a[i] b[j] belongs to the level with the largest blocks of at most min(i, j) terms, or else to
    // the schoolbook method. On entering block k of the output, a level sums the spectra of its pairs of
    // blocks with i + j = k, which are all finished, and adds their inverse transform to the terms ahead.
    class Product {
    public:
        Product(Lanes& domain, size_t length, bool is_square)
            : domain_(domain), length_(length), is_square_(is_square) {
            auto [size, ratio, largest] = domain.levels_;
            for (bool is_top = false; !is_top; size *= ratio) {
                is_top = size * ratio > largest || length < WORTHWHILE_BLOCKS * size * ratio;
                size_t reach = is_top ? length / size + 1 : ratio, slots = is_top ? reach : 2 * ratio;
                Level& level = levels_.emplace_back(Level{size, reach, {}, {}});
                level.a.require(slots * level.stride());
                if (!is_square) level.b.require(slots * level.stride());
            }
        }

        void begin(Row* out) { std::memset(out, 0, length_ * sizeof(Row)); }

        RELAXED_INLINE Row term(size_t n, const Row* a, const Row* b, Row* out) {
            size_t near = levels_[0].size;
            if (!(n & (near - 1)))
                for (Level& level : levels_)
                    if (!(n & (level.size - 1)) && n >= 2 * level.size) enter(level, n, a, b, out);
            Row first = dot(a, b + n, std::min(near, n + 1));
            Row second = is_square_ && n + 1 >= 2 * near
                             ? first
                             : dot(b, a + n, n < near ? 0 : std::min(near, n + 1 - near));
            return domain_.add(domain_.add(first, second), out[n]);
        }

    private:
        static constexpr size_t WORTHWHILE_BLOCKS = 4;

        // It keeps the spectra of the blocks below `reach`, and of the latest `reach` blocks.
        struct Level {
            size_t size, reach;
            Buffer<Row> a, b;

            // The odd row keeps spectra out of each other's cache sets.
            size_t stride() const { return 2 * size + 1; }
            size_t place(size_t block) const {
                return stride() * (block < reach ? block : reach + block % reach);
            }
        };

        struct Pair {
            const Row *a, *b;
        };

        RELAXED_INLINE Row dot(const Row* rising, const Row* falling, size_t count) const {
            Sums sums;
            for (size_t i = 0; i < count; ++i) sums.add(rising[i].lanes, (falling - i)->lanes);
            return {domain_.fields.reduce(sums)};
        }

        void enter(Level& level, size_t n, const Row* a, const Row* b, Row* out) {
            size_t size = level.size, block = n / size;
            Row *of_a = level.a.data(), *of_b = is_square_ ? of_a : level.b.data(),
                *sum = domain_.sum_.data();
            domain_.transform_.forward(a + n - size, size, of_a + level.place(block - 1));
            if (!is_square_) domain_.transform_.forward(b + n - size, size, of_b + level.place(block - 1));
            pairs_.clear();
            for (size_t i = 1; i < level.reach && 2 * i < block; ++i) {
                size_t early = level.place(i), late = level.place(block - i);
                pairs_.push_back({of_a + early, of_b + late});
                if (!is_square_) pairs_.push_back({of_b + early, of_a + late});
            }
            checkpoint(size * (pairs_.size() + 64));
            std::memset(sum, 0, 2 * size * sizeof(Row));
            for (size_t i = 0; i < pairs_.size(); i += Sums::SUMMANDS)
                add_products(&pairs_[i], std::min(Sums::SUMMANDS, pairs_.size() - i), is_square_, sum,
                             2 * size);
            if (block % 2 == 0 && block / 2 < level.reach) {
                Pair middle = {of_a + level.place(block / 2), of_b + level.place(block / 2)};
                add_products(&middle, 1, false, sum, 2 * size);
            }
            domain_.transform_.add_inverse(sum, 2 * size, out + n, std::min(2 * size, length_ - n));
        }

        void add_products(const Pair* pairs, size_t count, bool twice, Row* sum, size_t length) const {
            const Fields fields = domain_.fields;
            for (size_t i = 0; i < length; i += 2) {
                Sums sums[2];
                for (const Pair* pair = pairs; pair < pairs + count; ++pair)
                    for (size_t j = 0; j < 2; ++j) sums[j].add(pair->a[i + j].lanes, pair->b[i + j].lanes);
                for (size_t j = 0; j < 2; ++j) {
                    Vec part = fields.reduce(sums[j]);
                    sum[i + j].lanes = fields.add(sum[i + j].lanes, twice ? fields.add(part, part) : part);
                }
            }
        }

        Lanes& domain_;
        size_t length_;
        bool is_square_;
        std::vector<Level> levels_;
        std::vector<Pair> pairs_;
    };

    Fields fields;

private:
    static constexpr size_t LIMBS_PER_SUM = 4;

    Row reduce_limbs(lift::Integer a) {
        if (a.size > powers_.size()) powers_.require(2 * a.size), known_powers_ = 0;
        for (size_t& i = known_powers_; i < a.size; ++i)
            powers_[i].lanes = i ? fields.mul(powers_[i - 1].lanes, fields.radix) : fields.radix;
        checkpoint(a.size);
        Vec total = {};
        for (size_t start = 0; start < a.size; start += LIMBS_PER_SUM) {
            Sums sums;
            for (size_t i = start; i < std::min(a.size, start + LIMBS_PER_SUM); ++i)
                sums.add(splat(a.limbs[i]), powers_[i].lanes);
            total = fields.add(total, fields.reduce(sums));
        }
        return {total};
    }

    lift::Levels levels_;
    RowTransform transform_;
    Buffer<Row> sum_, powers_;  // The sum of spectra; and the forms of 2^32, 2^64, ...
    size_t known_powers_ = 0;
};

void all_residues(const lift::Graph& graph, lift::Levels levels, const std::vector<u32>& primes,
                  const std::vector<std::vector<lift::Request>>& requests) {
    Lanes domain(levels);
    Walk<Lanes> walk(graph, domain);
    for (size_t first = 0; first < primes.size(); first += LANES) {
        domain.set_primes(primes.data() + first);
        walk.run();
        for (const lift::Request& request : requests[first / lift::BATCH])
            for (size_t i = 0; i < request.indices.size; ++i)
                store(request.out + i * lift::BATCH + first % lift::BATCH,
                      domain.fields.plain(walk.terms(request.step)[request.indices[i]].lanes));
    }
}
