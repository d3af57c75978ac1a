// Runs a graph in a domain of values. A Domain has
//
//     Value, zero(), add(a, b), mul(a, b), entry(Integer)
//     invert(table, start, stop, out)    out[i] = 1 / table[i]
//     Product(domain, length, is_square), with begin(out) and term(n, a, b, out), for n = 0, 1, ...
//
// No schedule is needed: each step in turn goes as far as its sources allow.

template <class Domain>
class Walk {
public:
    using Value = typename Domain::Value;

    Walk(const lift::Graph& graph, Domain& domain)
        : graph_(graph), domain_(domain), steps_(graph.rules.size()) {
        for (size_t i = 0; i < steps_.size(); ++i) {
            const lift::Rule& rule = graph.rules[i];
            steps_[i].terms.require(rule.length);
            steps_[i].last_weights.require(rule.weights.size());
            if (rule.kind == lift::Kind::product)
                steps_[i].product.reset(
                    new Product(domain, rule.length, rule.edges[0].source == rule.edges[1].source));
        }
    }

    // It may be run again after the domain has changed its primes.
    void run() {
        std::vector<size_t> active;
        for (size_t i = 0; i < steps_.size(); ++i) begin(graph_.rules[i], steps_[i]), active.push_back(i);
        while (!active.empty()) {
            size_t kept = 0;
            bool has_moved = false;
            checkpoint(WORK_PER_TERM * active.size());
            for (size_t i : active) {
                has_moved |= advance(graph_.rules[i], steps_[i]);
                if (steps_[i].size < graph_.rules[i].length) active[kept++] = i;
            }
            if (kept && !has_moved) throw lift::NoProof();
            active.resize(kept);
        }
    }

    const Value* terms(size_t step) const { return steps_[step].terms.data(); }

private:
    using Product = typename Domain::Product;
    static constexpr size_t WORK_PER_TERM = 32, TERMS_PER_CHECKPOINT = 64;

    // Past `size`, the terms of a sum hold the reciprocals of its divisor, and those of a product are its
    // own.
    struct Step {
        Buffer<Value> terms, last_weights;
        std::unique_ptr<Product> product;
        size_t size = 0;
    };

    void begin(const lift::Rule& rule, Step& step) {
        Value* terms = step.terms.data();
        step.size = 0;
        checkpoint(rule.length);
        if (step.product) step.product->begin(terms);
        for (size_t i = 0; i < rule.weights.size(); ++i)
            step.last_weights[i] = domain_.entry(rule.weights[i][rule.weights[i].last()]);
        bool is_table = rule.kind == lift::Kind::table;
        if (!is_table && (rule.kind != lift::Kind::sum || rule.table.is_one())) return;
        size_t stop = std::min(rule.length, rule.table.last() + 1);
        if (is_table) {
            for (size_t n = 0; n < stop; ++n) terms[n] = domain_.entry(rule.table[n]);
            step.size = rule.length;
        } else if (stop) {
            domain_.invert(rule.table, std::min(rule.start, stop - 1), stop, terms);
        }
        for (size_t n = stop; n < rule.length; ++n) terms[n] = terms[stop - 1];
    }

    RELAXED_INLINE bool advance(const lift::Rule& rule, Step& step) {
        size_t before = step.size;
        for (; step.size < std::min(rule.start, steps_[rule.head].size); ++step.size)
            step.terms[step.size] = steps_[rule.head].terms[step.size];
        while (step.size >= rule.start) {
            i64 limit = i64(rule.length);
            for (const lift::Edge& edge : rule.edges)
                limit = std::min(limit, i64(steps_[edge.source].size) * edge.stride + edge.offset);
            if (limit <= i64(step.size)) break;
            for (size_t n = step.size; n < size_t(limit); step.size = ++n) {
                step.terms[n] = term(rule, step, n);
                if (n % TERMS_PER_CHECKPOINT == 0)
                    checkpoint(TERMS_PER_CHECKPOINT * WORK_PER_TERM * (rule.edges.size() + 1));
            }
        }
        return step.size > before;
    }

    RELAXED_INLINE Value term(const lift::Rule& rule, Step& step, size_t n) {
        if (rule.kind == lift::Kind::sum) return sum(rule, step, n);
        const Value *a = terms(rule.edges[0].source), *b = terms(rule.edges.back().source);
        if (rule.kind == lift::Kind::product) return step.product->term(n, a, b, step.terms.data());
        if (rule.kind == lift::Kind::termwise) return domain_.mul(a[n], b[n]);
        size_t stride = size_t(rule.edges[0].stride);
        if (rule.kind == lift::Kind::dilate) return n % stride ? domain_.zero() : a[n / stride];
        // The divisors are in order, so their cofactors are in reverse order, and end with 1.
        const u32* divisors = graph_.divisors.data() + graph_.divisor_starts[n];
        size_t count = graph_.divisor_starts[n + 1] - graph_.divisor_starts[n];
        Value total = domain_.zero();
        for (size_t i = 0; i < count; ++i)
            total = domain_.add(total,
                                domain_.mul(b[divisors[i]], a[i + 1 < count ? divisors[count - 2 - i] : 1]));
        return total;
    }

    RELAXED_INLINE Value sum(const lift::Rule& rule, Step& step, size_t n) {
        Value total = domain_.zero();
        for (size_t i = 0; i < rule.edges.size(); ++i) {
            const lift::Edge& edge = rule.edges[i];
            const lift::Table& weight = rule.weights[i];
            if (i64(n) < edge.offset) continue;
            Value part = terms(edge.source)[i64(n) - edge.offset];
            if (!weight.is_one())
                part = domain_.mul(part, n < weight.last() ? domain_.entry(weight[n]) : step.last_weights[i]);
            total = domain_.add(total, part);
        }
        return rule.table.is_one() ? total : domain_.mul(total, step.terms[n]);
    }

    const lift::Graph& graph_;
    Domain& domain_;
    std::vector<Step> steps_;
};
