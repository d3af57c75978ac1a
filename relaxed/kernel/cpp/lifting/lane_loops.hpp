// The domain of residues, with a prime in each lane. Its transforms need no shuffles.

class Lanes : public Unmarked {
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

    template <class Terms>
    RELAXED_INLINE Row dot(const Row* a, Terms b, size_t count) const {
        Sums sums;
        for (size_t i = 0; i < count; ++i) sums.add(a[i].lanes, b(i).lanes);
        return {fields.reduce(sums)};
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
