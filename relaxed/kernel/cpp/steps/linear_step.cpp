#include "steps/linear_step.hpp"

#include "base/pacer.hpp"
#include "base/vectors.hpp"

namespace relaxed {
namespace {

constexpr size_t SHORTEST_CHUNK = 8, LONGEST_CHUNK = 256;
constexpr size_t MAX_TABULATED = 1 << 16;  // values of factors in one chunk

void trim(Polynomial& polynomial) {
    while (!polynomial.empty() && !polynomial.back()) polynomial.pop_back();
}

u64 evaluate(const Modulus& modulus, const Polynomial& polynomial, u64 point) {
    u64 value = polynomial.empty() ? 0 : polynomial.back();
    for (size_t k = polynomial.size(); k > 1; --k) value = modulus.mul_add(value, point, polynomial[k - 2]);
    return value;
}

// The values at first, first + 1, ...
void tabulate(const Modulus modulus, const Polynomial& polynomial, size_t first, size_t count, u64* values) {
    // Finite differences, between points a vector apart.
    constexpr size_t STRIDE = ACCUMULATE_STRIDE;
    size_t terms = std::max<size_t>(polynomial.size(), 1), direct = std::min(count, STRIDE * terms);
    for (size_t i = 0; i < direct; ++i)
        values[i] = evaluate(modulus, polynomial, modulus.reduce(u64(first + i)));
    if (direct == count) return;
    for (size_t order = 1; order < terms; ++order)
        for (size_t i = direct; i-- > order * STRIDE;) values[i] = modulus.sub(values[i], values[i - STRIDE]);
    std::fill(values + direct, values + count, 0);
    for (size_t order = terms; order--;) accumulate(modulus, values + order * STRIDE, count - order * STRIDE);
}

// The terms come in chunks. Parts that are known for a whole chunk are summed at its start, by vector loops,
// in the room past the output's end. Only the rest, the late parts, are added term by term.
class LinearStep final : public WordStep {
public:
    LinearStep(const Modulus& modulus, Terms& out, std::vector<LinearPart> parts, Polynomial divisor)
        : WordStep(modulus, out), divisor_(std::move(divisor)) {
        trim(divisor_);
        u64 scale = divisor_.size() == 1 ? modulus.inverse(divisor_[0]) : 0;
        divides_ = !scale;
        parts_.reserve(parts.size());
        for (LinearPart& part : parts) {
            trim(part.factor);
            if (part.factor.empty()) continue;
            if (scale > 1)
                for (u64& coefficient : part.factor) coefficient = modulus.mul(coefficient, scale);
            weight_ += 2 * part.factor.size();
            varying_parts_ += part.factor.size() > 1;
            Multiplier constant = modulus.multiplier(part.factor[0]);
            parts_.push_back({std::move(part), constant});
        }
        std::sort(parts_.begin(), parts_.end(), [](auto& a, auto& b) { return a.offset < b.offset; });
    }

    void begin(size_t target) override { target_ = target, chunk_end_ = 0; }

    size_t weight() const override { return weight_ + 2 * divisor_.size(); }

    bool next() override {
        size_t n = out.size();
        if (n >= chunk_end_) start_chunk(n);
        u64 sum = *out.end();
        for (const LatePart& late : late_) {
            const Part& part = *late.part;
            if (i64(n) < part.offset) break;
            u64 term = part.source->at(n - part.offset);
            if (late.factors) term = modulus_.mul(term, late.factors[n - chunk_start_]);
            else if (part.constant.value != 1) term = modulus_.mul(term, part.constant);
            sum = modulus_.add(sum, term);
        }
        if (divides_) {
            Span inverses = inverses_from(n);
            if (!inverses.size) return false;
            sum = modulus_.mul(sum, inverses[0]);
        }
        out.push(sum);
        return true;
    }

    bool extend(size_t stop) override {
        while (out.size() < stop) {
            if (out.size() >= chunk_end_) start_chunk(out.size());
            size_t end = std::min(stop, chunk_end_);
            if (!(late_.empty() ? commit_sums(end - out.size()) : extend_by_terms(*this, end))) return false;
        }
        return true;
    }

private:
    struct Part : LinearPart {
        Multiplier constant;
    };

    struct LatePart {
        const Part* part;
        const u64* factors;  // The values over the chunk of a factor that is not constant.
    };

    Span inverses_from(size_t n) {
        return inverses_.from(modulus_, n, SIZE_MAX, [this](size_t first, size_t count, u64* values) {
            tabulate(modulus_, divisor_, first, count, values);
        });
    }

    // Divides and commits some of the next sums, which lack no part.
    bool commit_sums(size_t count) {
        if (divides_) {
            Span inverses = inverses_from(out.size()).slice(0, count);
            count = inverses.size;
            multiply_all(modulus_, out.end(), out.end(), inverses.data, count);
        }
        out.commit(count);
        return count;
    }

    __attribute__((noinline)) void start_chunk(size_t first) {
        size_t length = std::clamp(MAX_TABULATED / (varying_parts_ + 1), SHORTEST_CHUNK, LONGEST_CHUNK);
        size_t end = std::min(target_, first + length);
        u64* factors = factors_.require(varying_parts_ * (end - first));
        std::fill_n(out.end(), end - first, 0);
        late_.clear();
        for (const Part& part : parts_) {
            if (part.offset >= i64(end)) break;
            if (end - first >= SHORTEST_CHUNK && part.source->size() >= end - part.offset) {
                add_part(part, first, end);
            } else if (part.factor.size() == 1) {
                late_.push_back({&part, nullptr});
            } else {
                tabulate(modulus_, part.factor, first, end - first, factors);
                late_.push_back({&part, std::exchange(factors, factors + (end - first))});
            }
        }
        chunk_start_ = first, chunk_end_ = end;
    }

    void add_part(const Part& part, size_t first, size_t end) {
        size_t from = size_t(std::max(i64(first), part.offset));
        Span terms = part.source->span().slice(from - part.offset, end - part.offset);
        u64* sums = out.end() + (from - first);
        checkpoint(terms.size * part.factor.size());
        if (part.factor.size() == 1) return add_multiple(modulus_, sums, terms, part.constant);
        u64 products[LONGEST_CHUNK];
        tabulate(modulus_, part.factor, from, terms.size, products);
        multiply_all(modulus_, products, products, terms.data, terms.size);
        add_multiple(modulus_, sums, {products, terms.size}, modulus_.multiplier(1));
    }

    std::vector<Part> parts_;  // by offset
    std::vector<LatePart> late_;
    Buffer<u64> factors_;
    Polynomial divisor_;
    bool divides_;  // False once a constant unit has been folded into the parts.
    Inverses inverses_;
    size_t target_ = 0, chunk_start_ = 0, chunk_end_ = 0, varying_parts_ = 0, weight_ = 1;
};

}  // namespace

std::unique_ptr<Step> linear_step(const Modulus& modulus, Terms& out, std::vector<LinearPart> parts,
                                  Polynomial divisor) {
    return std::make_unique<LinearStep>(modulus, out, std::move(parts), std::move(divisor));
}

}  // namespace relaxed
