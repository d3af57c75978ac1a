// Runs a graph with marks modulo one word. A term is dense in its box, so that a rule on marks moves slots.

class PolynomialWalk {
public:
    PolynomialWalk(const lift::Graph& graph, lift::Levels levels, size_t primes)
        : graph_(graph),
          steps_(graph.rules.size()),
          pointwise_(graph, levels, primes, pointwise_steps(graph)) {
        for (size_t step = 0; step < steps_.size(); ++step) {
            Polynomials& terms = steps_[step];
            terms.boxes = &graph.boxes[step], terms.starts = {0};
            for (const lift::Box& box : graph.boxes[step])
                terms.starts.push_back(terms.starts.back() + box.slots());
            terms.slots.require(terms.starts.back());
        }
    }

    // It may be run again with another modulus.
    void run(u64 modulus, const u32* primes) {
        m_ = Modulus(modulus);
        pointwise_.begin(m_, primes);
        for (Polynomials& terms : steps_) terms.size = 0;
        for (lift::Turn turn : graph_.turns) {
            for (size_t& n = steps_[turn.step].size; n < turn.stop; ++n) {
                const lift::Rule& rule = graph_.rules[turn.step];
                Polynomial out = steps_[turn.step][n];
                checkpoint((out.box.slots() + WORK_PER_PART) * (rule.edges.size() + 1));
                std::fill_n(out.slots, out.box.slots(), 0);
                if (n < rule.start) add(out, steps_[rule.head][n], 1, {});
                else term(turn.step, rule, n, out);
            }
        }
    }

    const Polynomials& terms(size_t step) const { return steps_[step]; }

private:
    using Monomial = lift::Monomial;
    using Kind = lift::Kind;
    static constexpr size_t WORK_PER_PART = 32;

    static std::vector<size_t> pointwise_steps(const lift::Graph& graph) {
        std::vector<size_t> steps;
        for (size_t step = 0; step < graph.rules.size(); ++step)
            if (graph.is_pointwise(step)) steps.push_back(step);
        return steps;
    }

    void term(size_t step, const lift::Rule& rule, size_t n, Polynomial out) {
        if (rule.kind == Kind::table)
            return void(out.box.is_empty() || (*out.slots = entry(rule.table.at(n))));
        if (rule.kind == Kind::sum) return sum(rule, n, out);
        const Polynomials &a = steps_[rule.edges[0].source], &b = steps_[rule.edges.back().source];
        if (pointwise_.has(step)) return pointwise_.term(step, n, a, b, m_, out);
        switch (rule.kind) {
            case Kind::termwise:
                return a[n].box.slots() < b[n].box.slots() ? add_product(out, b[n], a[n])
                                                           : add_product(out, a[n], b[n]);
            case Kind::dilate:
                if (n % rule.edges[0].stride == 0) add(out, a[n / rule.edges[0].stride], 1, {});
                return;
            case Kind::divisors:
                return divisors(rule, n, a, b, out);
            case Kind::substitute:
                return substitute(rule, a[n], out);
            case Kind::select:
                return select(rule, a[n], out);
            case Kind::slope:
                return slope(rule.monomials[0], a[n], out);
            case Kind::divide:
                return divide(rule, a[n], out);
            default:
                return reduce(rule.table, a[n], out);
        }
    }

    u64 entry(lift::Integer a) const {
        u64 size = 0;
        for (size_t i = a.size; i--;)
            size = size >> 32 ? m_.reduce(u128(size) << 32 | a.limbs[i]) : m_.reduce(size << 32 | a.limbs[i]);
        return a.is_negative ? m_.neg(size) : size;
    }

    RELAXED_INLINE void add_row(u64* out, const u64* in, size_t count, u64 factor) const {
        const Modulus m = m_;
        if (factor == 1) {
            for (size_t i = 0; i < count; ++i) out[i] = m.add(out[i], in[i]);
        } else if (factor == m.value() - 1) {
            for (size_t i = 0; i < count; ++i) out[i] = m.sub(out[i], in[i]);
        } else {
            for (size_t i = 0; i < count; ++i) out[i] = m.mul_add(in[i], factor, out[i]);
        }
    }

    // Adds f times a scalar and a monomial.
    void add(Polynomial out, Polynomial f, u64 factor, const Monomial& shift) const {
        if (!factor) return;
        size_t width = f.box.width();
        for (Monomial row = f.box.first_row(); f.box.has_row(row); f.box.next_row(row), f.slots += width)
            add_row(out.slots + out.box.slot(row + shift), f.slots, width, factor);
    }

    // Calls visit(exponents, coefficient) for each slot that is not zero.
    template <class Visit>
    RELAXED_INLINE static void for_each_slot(Polynomial f, Visit visit) {
        for (Monomial row = f.box.first_row(); f.box.has_row(row); f.box.next_row(row))
            for (Monomial e = row; e.back() <= f.box.high.back(); ++e.back())
                if (u64 c = *f.slots++) visit(e, c);
    }

    void add_product(Polynomial out, Polynomial f, Polynomial few) const {
        for_each_slot(few, [&](const Monomial& e, u64 c) { add(out, f, c, e); });
    }

    void sum(const lift::Rule& rule, size_t n, Polynomial out) const {
        u64 scale = rule.table.is_one() ? 1 : m_.inverse(entry(rule.table.at(n)));
        if (!scale) throw lift::NoProof();
        for (size_t i = 0; i < rule.edges.size(); ++i) {
            const lift::Edge& edge = rule.edges[i];
            if (i64(n) < edge.offset) continue;
            Polynomial part = steps_[edge.source][i64(n) - edge.offset];
            if (!part.box.is_empty())
                add(out, part, m_.mul(entry(rule.weights[i].at(n)), scale), rule.monomials[i]);
        }
    }

    void divisors(const lift::Rule& rule, size_t n, const Polynomials& a, const Polynomials& b,
                  Polynomial out) const {
        for (size_t i = 0; i < graph_.divisor_count(n); ++i) {
            std::pair<u32, u32> divisor = graph_.divisor(n, i);
            for_each_slot(b[divisor.first], [&](const Monomial& shift, u64 factor) {
                for_each_slot(a[divisor.second], [&](Monomial e, u64 c) {
                    for (size_t j = 0; j < lift::MARKS; ++j)
                        e[j] *= rule.monomials[0][j] ? int(divisor.first) : 1;
                    u64& slot = out.slots[out.box.slot(e + shift)];
                    slot = m_.mul_add(c, factor, slot);
                });
            });
        }
    }

    // Along a row, the image moves by a fixed number of slots and gains a fixed factor.
    void substitute(const lift::Rule& rule, Polynomial f, Polynomial out) const {
        u64 scalars[lift::MARKS];
        for (size_t i = 0; i < lift::MARKS; ++i) scalars[i] = entry(rule.table[i]);
        u64 ratio = scalars[lift::MARKS - 1];
        size_t step = out.box.slot(out.box.low + rule.monomials.back()), width = f.box.width();
        for (Monomial row = f.box.first_row(); f.box.has_row(row); f.box.next_row(row)) {
            Monomial image = {};
            u64 factor = 1;
            for (size_t i = 0; i < lift::MARKS; ++i) {
                if (scalars[i] != 1) factor = m_.mul(factor, m_.power(scalars[i], u64(std::abs(row[i]))));
                for (size_t j = 0; j < lift::MARKS; ++j) image[j] += row[i] * rule.monomials[i][j];
            }
            size_t slot = out.box.slot(image);
            for (size_t i = 0; i < width; ++i, slot += step) {
                u64 c = *f.slots++;
                out.slots[slot] = m_.add(out.slots[slot], factor == 1 ? c : m_.mul(c, factor));
                if (ratio != 1) factor = m_.mul(factor, ratio);
            }
        }
    }

    static size_t count_nonzero(const u64* slots, size_t count) {
        return count - std::count(slots, slots + count, 0);
    }

    void select(const lift::Rule& rule, Polynomial f, Polynomial out) const {
        size_t width = out.box.width();
        u64* next = out.slots;
        for (Monomial row = out.box.first_row(); out.box.has_row(row); out.box.next_row(row))
            next = std::copy_n(f.slots + f.box.slot(row), width, next);
        if (rule.count && count_nonzero(f.slots, f.box.slots()) != count_nonzero(out.slots, out.box.slots()))
            throw lift::NoProof();
    }

    void slope(const Monomial& form, Polynomial f, Polynomial out) const {
        for_each_slot(f, [&](const Monomial& e, u64 c) {
            i64 factor = 0;
            for (size_t i = 0; i < lift::MARKS; ++i) factor += i64(form[i]) * e[i];
            u64 size = m_.mul(c, m_.reduce(u64(std::abs(factor))));
            out.slots[out.box.slot(e)] = factor < 0 ? m_.neg(size) : size;
        });
    }

    // Long division from the lowest term. Nothing may be left.
    void divide(const lift::Rule& rule, Polynomial f, Polynomial out) {
        rest_.assign(f.slots, f.slots + f.box.slots());
        size_t step = f.box.slot(f.box.low + rule.monomials[0]), width = out.box.width();
        bool is_negative = rule.table[0].is_negative;
        for (Monomial row = out.box.first_row(); out.box.has_row(row); out.box.next_row(row)) {
            for (u64 *at = &rest_[f.box.slot(row)], *stop = at + width; at < stop; ++at) {
                u64 c = *out.slots++ = std::exchange(*at, 0);
                at[step] = is_negative ? m_.sub(at[step], c) : m_.add(at[step], c);
            }
        }
        if (count_nonzero(rest_.data(), rest_.size())) throw lift::NoProof();
    }

    // Long division from the highest term, a row at a time.
    void reduce(const lift::Table& table, Polynomial f, Polynomial out) {
        if (f.box == out.box) return add(out, f, 1, {});
        size_t degree = table.last() + 1, low = size_t(f.box.low.back()), width = f.box.width();
        relation_.clear();
        for (size_t i = 0; i < degree; ++i)
            if (table[i].size) relation_.push_back({i, entry(table[i])});
        for (size_t rows = f.box.slots() / width; rows--; f.slots += width, out.slots += degree) {
            checkpoint(width * relation_.size());
            rest_.assign(low + width, 0);
            std::copy_n(f.slots, width, &rest_[low]);
            for (size_t top = rest_.size(); top-- > degree;) {
                if (u64 c = rest_[top])
                    for (auto [i, factor] : relation_)
                        rest_[top - degree + i] = m_.mul_add(c, factor, rest_[top - degree + i]);
            }
            std::copy_n(rest_.data(), degree, out.slots);
        }
    }

    const lift::Graph& graph_;
    Modulus m_{2};
    std::vector<Polynomials> steps_;
    PointwiseSteps pointwise_;
    std::vector<u64> rest_;
    std::vector<std::pair<size_t, u64>> relation_;
};
