// Products of series whose terms are polynomials. A lane is one prime and one point, a root of unity.

// The values of a polynomial modulo u^length - 1, as rows, and back. With P the sum of u^l P_l(u^LANES), the
// transform of rows gives each P_l at some r. A twist by the powers of a root of r, and a transform of the
// lanes, then give P at all those roots.
class Points {
public:
    Points(lift::Levels levels, size_t most_rows)
        : lanes(levels), transform_(std::max<size_t>(most_rows / 2, 1)), twists_(most_rows) {}

    void set_prime(u32 p) {
        u32 primes[LANES];
        std::fill_n(primes, LANES, p);
        lanes.set_primes(primes);
        const Fields& fields = lanes.fields;
        transform_.set_primes(fields);
        Vec roots[32] = {fields.root_of_unity(twists_.size() * LANES)};
        size_t depth = __builtin_ctzll(twists_.size());
        for (size_t i = 1; i <= depth; ++i) roots[i] = fields.mul(roots[i - 1], roots[i - 1]);
        Vec step = powers(roots[depth]), entries = fields.radix;
        for (size_t l = 0; l < LANES; ++l, entries = fields.mul(entries, step))
            matrix_[l][0].lanes = entries, matrix_[l][1].lanes = odd(entries);
        twists_[0].lanes = fields.one;
        for (size_t filled = 1; filled < twists_.size(); filled *= 2) {
            Vec twist = powers(roots[--depth]);
            for (size_t i = 0; i < filled; ++i)
                twists_[filled + i].lanes = fields.mul(twists_[i].lanes, twist);
        }
    }

    // From plain coefficients, which are lost, to the forms of the values, `stride` rows apart.
    void evaluate(Row* coefficients, size_t rows, Row* values, size_t stride) const {
        transform_.stages<true>(coefficients, rows, 0);
        for (size_t i = 0; i < rows; ++i)
            values[i * stride].lanes = across(lanes.fields.mul(coefficients[i].lanes, twists_[i].lanes));
    }

    // The transposed map, which gives the plain coefficients at the negated indices.
    void interpolate(Row* values, size_t rows) const {
        const Fields& fields = lanes.fields;
        for (size_t i = 0; i < rows; ++i)
            values[i].lanes = fields.mul(across(values[i].lanes), twists_[i].lanes);
        transform_.stages<false>(values, rows, 0);
        Vec scale = fields.plain(fields.p - (fields.p - 1) / u32(rows * LANES));
        for (size_t i = 0; i < rows; ++i) values[i].lanes = fields.mul(values[i].lanes, scale);
    }

    Lanes lanes;

private:
    // Lane l holds the l-th power.
    Vec powers(Vec root) const {
        Vec exponents = {};
        for (size_t lane = 0; lane < LANES; ++lane) exponents[lane] = u32(lane);
        return lanes.fields.power(root, exponents);
    }

    // The transform of the lanes, times 2^32.
    RELAXED_INLINE Vec across(Vec a) const {
        u32 entries[LANES];
        store(entries, a);
        // Loads broadcast for free, and shuffles do not.
        asm("" : "+m"(entries));
        Sums sums;
        RELAXED_UNROLL
        for (size_t l = 0; l < LANES; ++l) {
            Vec entry = splat(entries[l]);
            sums.evens += mul_even(entry, matrix_[l][0].lanes);
            sums.odds += mul_even(entry, matrix_[l][1].lanes);
        }
        return lanes.fields.reduce(sums);
    }

    RowTransform transform_;
    Buffer<Row> twists_;
    Row matrix_[LANES][2];
};

// The slots of a term, and the box that they fill.
struct Polynomial {
    const lift::Box& box;
    u64* slots;
};

// The terms of a step.
struct Polynomials {
    const std::vector<lift::Box>* boxes;
    std::vector<size_t> starts;
    Buffer<u64> slots;
    size_t size = 0;

    Polynomial operator[](size_t n) const { return {(*boxes)[n], slots.data() + starts[n]}; }
};

// The rows of points that tell apart the monomials of a frame.
inline size_t rows_for(const lift::Box& frame) {
    if (frame.slots() > lift::SLOT_LIMIT) throw lift::NoProof();
    return ceil_power_of_two(ceil_div(frame.slots(), LANES));
}

// A product, a termwise product or a composition modulo one prime. Kronecker's substitution, with the strides
// of the result's frame, is a homomorphism to the polynomials modulo u^length - 1 that loses nothing of a
// term.
class PointwiseStep {
public:
    PointwiseStep(Points& points, const lift::Rule& rule, const lift::Box& frame)
        : points_(points), rule_(rule), frame_(frame), rows_(rows_for(frame)), work_(rows_) {
        is_square_ = rule.kind != lift::Kind::compose && rule.edges[0].source == rule.edges[1].source;
        // An odd stride keeps the rows of a term out of each other's cache sets.
        stride_ = rule.length | 1;
        for (size_t side = 0; side < 2u - is_square_; ++side) values_[side].require(rows_ * stride_);
        if (rule.kind == lift::Kind::product) sums_.require(rows_ * stride_), products_.reserve(rows_);
        for (size_t i = 0; i < rows_; ++i) {
            if (rule.kind == lift::Kind::product)
                products_.emplace_back(points.lanes, rule.length, is_square_);
            if (rule.kind == lift::Kind::compose)
                composers_.emplace_back(new Composer<Lanes>(points.lanes, rule));
        }
    }

    void begin() {
        evaluated_[0] = evaluated_[1] = 0;
        for (size_t i = 0; i < products_.size(); ++i) products_[i].begin(&sums_[i * stride_]);
        for (auto& composer : composers_) composer->begin();
    }

    // Term n, which `coefficient` then reads.
    void find(size_t n, const Polynomials& a, const Polynomials& b) {
        for (size_t side = 0; side < 2u - is_square_; ++side)
            for (size_t& i = evaluated_[side]; i < std::min((side ? b : a).size, rule_.length); ++i)
                evaluate((side ? b : a)[i], &values_[side][i]);
        for (size_t i = 0; i < rows_; ++i) {
            const Row *left = &values_[0][i * stride_], *right = &values_[!is_square_][i * stride_];
            work_[i] = !products_.empty() ? products_[i].term(n, left, right, &sums_[i * stride_])
                       : !composers_.empty()
                           ? composers_[i]->term(n, left, evaluated_[0], right, evaluated_[1])
                           : points_.lanes.mul(left[n], right[n]);
        }
        points_.interpolate(work_.data(), rows_);
    }

    size_t rows() const { return rows_; }
    Row* found() const { return work_.data(); }
    u32 coefficient(size_t position) const { return words()[-position & (rows_ * LANES - 1)]; }
    size_t position(const lift::Monomial& row) const { return frame_.slot(row) & (rows_ * LANES - 1); }

private:
    u32* words() const { return reinterpret_cast<u32*>(work_.data()); }

    void evaluate(Polynomial f, Row* values) {
        u32 p = points_.lanes.fields.p[0], *packed = words();
        size_t length = rows_ * LANES, width = f.box.width();
        std::memset(packed, 0, length * sizeof(u32));
        for (lift::Monomial row = f.box.first_row(); f.box.has_row(row); f.box.next_row(row)) {
            for (size_t done = 0, count; done < width; done += count, f.slots += count) {
                size_t start = (position(row) + done) & (length - 1);
                count = std::min(width - done, length - start);
                add_residues(f.slots, count, p, packed + start);
            }
        }
        checkpoint(length);
        points_.evaluate(work_.data(), rows_, values, stride_);
    }

    static void add_residues(const u64* words, size_t count, u32 p, u32* out) {
        u64 largest = 0;
        for (size_t i = 0; i < count; ++i) largest = std::max(largest, words[i]);
        auto add = [=](size_t i, u32 residue) { out[i] = std::min(out[i] + residue, out[i] + residue - p); };
        if (largest < p) {
            for (size_t i = 0; i < count; ++i) add(i, u32(words[i]));
        } else {
            u64 reciprocal = ~u64(0) / p;
            for (size_t i = 0; i < count; ++i) {
                u32 near = u32(words[i] - high_product(words[i], reciprocal) * p);
                add(i, std::min(near, near - p));
            }
        }
    }

    Points& points_;
    const lift::Rule& rule_;
    lift::Box frame_;
    size_t rows_, stride_, evaluated_[2];
    bool is_square_;
    Buffer<Row> work_, values_[2], sums_;
    std::vector<Lanes::Product> products_;
    std::vector<std::unique_ptr<Composer<Lanes>>> composers_;
};

// Such steps modulo any word, from their images modulo some primes.
class PointwiseSteps {
public:
    PointwiseSteps(const lift::Graph& graph, lift::Levels levels, size_t primes,
                   const std::vector<size_t>& steps)
        : steps_(graph.rules.size()) {
        size_t most_rows = 1;
        for (size_t step : steps) most_rows = std::max(most_rows, rows_for(graph.frame(step)));
        for (size_t i = 0; i < primes && !steps.empty(); ++i) {
            Points& points = *points_.emplace_back(new Points(levels, most_rows));
            for (size_t step : steps)
                steps_[step].emplace_back(new PointwiseStep(points, graph.rules[step], graph.frame(step)));
        }
    }

    void begin(const Modulus& modulus, const u32* primes) {
        is_own_ = points_.size() == 1 && primes[0] == modulus.value();
        radices_.clear(), inverses_.clear();
        for (size_t i = 0; i < points_.size(); ++i) {
            points_[i]->set_prime(primes[i]);
            radices_.push_back(i ? modulus.mul(radices_.back(), modulus.reduce(u64(primes[i - 1]))) : 1);
            const Fields& fields = points_[i]->lanes.fields;
            for (size_t j = 0; j < i; ++j)
                inverses_.push_back(fields.reciprocal(fields.mul(splat(primes[j]), fields.radix))[0]);
        }
        for (auto& images : steps_)
            for (auto& image : images) image->begin();
    }

    bool has(size_t step) const { return !steps_[step].empty(); }

    void term(size_t step, size_t n, const Polynomials& a, const Polynomials& b, const Modulus& modulus,
              Polynomial out) {
        auto& images = steps_[step];
        for (auto& image : images) image->find(n, a, b);
        checkpoint(WORK_PER_ROW * images.size() * images[0]->rows());
        to_mixed_radix(images);
        for (lift::Monomial row = out.box.first_row(); out.box.has_row(row); out.box.next_row(row)) {
            size_t start = images[0]->position(row), stop = start + out.box.width();
            for (size_t at = start; is_own_ && at < stop; ++at) *out.slots++ = images[0]->coefficient(at);
            for (size_t at = start; !is_own_ && at < stop; ++at) {
                u128 total = 0;
                for (size_t i = 0; i < images.size(); ++i)
                    total += u128(images[i]->coefficient(at)) * radices_[i];
                *out.slots++ = total >> 64 ? modulus.reduce(total) : modulus.reduce(u64(total));
            }
        }
    }

private:
    using Images = std::vector<std::unique_ptr<PointwiseStep>>;
    static constexpr size_t WORK_PER_ROW = 128;

    // Garner's digits.
    void to_mixed_radix(const Images& images) const {
        const u32* inverse = inverses_.data();
        for (size_t i = 1; i < images.size(); ++i) {
            const Fields& fields = points_[i]->lanes.fields;
            for (size_t j = 0; j < i; ++j) {
                Vec factor = splat(*inverse++), negated = fields.p - factor;
                Row *digits = images[i]->found(), *lower = images[j]->found();
                for (size_t row = 0; row < images[i]->rows(); ++row) {
                    Sums sums;
                    sums.add(digits[row].lanes, factor), sums.add(lower[row].lanes, negated);
                    digits[row].lanes = fields.reduce(sums);
                }
            }
        }
    }

    std::vector<std::unique_ptr<Points>> points_;
    std::vector<Images> steps_;
    std::vector<u64> radices_;   // The products of the first primes, modulo the word.
    std::vector<u32> inverses_;  // The forms of 1 / prime j modulo prime i, for j < i.
    bool is_own_ = false;
};
