// Runs a graph in a domain of values. A Domain has
//
//     Value, zero(), add(a, b), mul(a, b), entry(Integer)
//     invert(table, start, stop, out)    out[i] = 1 / table[i]
//     Product(domain, length, is_square), with begin(out) and term(n, a, b, out), for n = 0, 1, ...
//
// and the three functions of Unmarked.

#include "lifting/composition_loops.hpp"

// For the values that a monomial factor, a power of the marks and a rule on marks leave as they are.
struct Unmarked {
    template <class Value>
    RELAXED_INLINE static Value shifted(Value a, const lift::Monomial&) {
        return a;
    }

    template <class Value>
    RELAXED_INLINE static Value raised(Value a, const lift::Monomial&, u32) {
        return a;
    }

    // The box holds the exponents of a.
    template <class Value>
    RELAXED_INLINE static Value image(const lift::Rule&, Value a, const lift::Box&) {
        return a;
    }
};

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
            if (rule.kind == lift::Kind::compose)
                steps_[i].composer.reset(new Composer<Domain>(domain, rule));
        }
    }

    // It may be run again after the domain has changed its primes.
    void run() {
        for (size_t i = 0; i < steps_.size(); ++i) begin(graph_.rules[i], steps_[i]);
        size_t work = 0;
        for (lift::Turn turn : graph_.turns) {
            const lift::Rule& rule = graph_.rules[turn.step];
            Step& step = steps_[turn.step];
            for (size_t n = step.size; n < turn.stop; step.size = ++n) {
                step.terms[n] = n < rule.start ? terms(rule.head)[n] : term(rule, step, n);
                if ((work += rule.edges.size() + 1) > PARTS_PER_CHECKPOINT)
                    checkpoint(WORK_PER_PART * std::exchange(work, 0));
            }
        }
    }

    const Value* terms(size_t step) const { return steps_[step].terms.data(); }

private:
    using Product = typename Domain::Product;
    static constexpr size_t WORK_PER_PART = 32, PARTS_PER_CHECKPOINT = 256;

    // Past `size`, the terms of a sum hold the reciprocals of its divisor, and those of a product are its
    // own.
    struct Step {
        Buffer<Value> terms, last_weights;
        std::unique_ptr<Product> product;
        std::unique_ptr<Composer<Domain>> composer;
        size_t size = 0;
    };

    void begin(const lift::Rule& rule, Step& step) {
        Value* terms = step.terms.data();
        step.size = 0;
        checkpoint(rule.length);
        if (step.product) step.product->begin(terms);
        if (step.composer) step.composer->begin();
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

    RELAXED_INLINE Value term(const lift::Rule& rule, Step& step, size_t n) {
        if (rule.kind == lift::Kind::sum) return sum(rule, step, n);
        size_t source = rule.edges[0].source, stride = size_t(rule.edges[0].stride);
        const Value *a = terms(source), *b = terms(rule.edges.back().source);
        if (step.product) return step.product->term(n, a, b, step.terms.data());
        if (step.composer)
            return step.composer->term(n, a, steps_[source].size, b, steps_[rule.edges[1].source].size);
        if (rule.kind == lift::Kind::termwise) return domain_.mul(a[n], b[n]);
        if (rule.kind == lift::Kind::dilate) return n % stride ? domain_.zero() : a[n / stride];
        if (rule.acts_on_marks())
            return domain_.image(rule, a[n], graph_.boxes.empty() ? lift::Box{} : graph_.boxes[source][n]);
        Value total = domain_.zero();
        for (size_t i = 0; i < graph_.divisor_count(n); ++i) {
            auto [k, cofactor] = graph_.divisor(n, i);
            total = domain_.add(total, domain_.mul(b[k], domain_.raised(a[cofactor], rule.monomials[0], k)));
        }
        return total;
    }

    RELAXED_INLINE Value sum(const lift::Rule& rule, Step& step, size_t n) {
        Value total = domain_.zero();
        for (size_t i = 0; i < rule.edges.size(); ++i) {
            const lift::Edge& edge = rule.edges[i];
            const lift::Table& weight = rule.weights[i];
            if (i64(n) < edge.offset) continue;
            Value part = domain_.shifted(terms(edge.source)[i64(n) - edge.offset], rule.monomials[i]);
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
