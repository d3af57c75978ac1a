// A Sylvester equation for each coefficient: the loop of truncated/sylvester.py, which explains it.
#include "polynomials/linear_algebra.hpp"
#include "bindings/word_view.hpp"

namespace relaxed {
namespace {

class Sylvester {
public:
    Sylvester(Modulus modulus, size_t size, size_t k, Span b, const u64* b0_powers,
              std::vector<size_t> bounds)
        : modulus_(modulus),
          size_(size),
          width_(size * size),
          k_(k),
          b_(b),
          b0_powers_(b0_powers),
          bounds_(std::move(bounds)),
          y_(width_),
          columns_(width_ + size),
          rows_(width_ + size) {}

    // Turns Γ_index at `u` into U_index. The `known` coefficients before it precede it in memory.
    bool step(u64* u, size_t known, size_t index, const u64* powers, const u64* gammas) {
        checkpoint(width_ * size_ * (b_.size / width_ + bounds_.size()));
        add_past(u, known, powers + index);
        if (size_t lag = k_ - 1; lag && lag <= known)
            for (size_t e = 0; e < width_; ++e)
                u[e] = modulus_.mul_add(modulus_.neg(gammas[index - lag]), (u - lag * width_)[e], u[e]);
        ratio_ = powers[index], shift_ = k_ == 1 ? modulus_.neg(gammas[index]) : 0;
        chi_.assign({0, 1});
        evaluate(y_.data(), size_);
        for (size_t chain = 1; chain < bounds_.size(); ++chain)
            if (!solve_chain(u, bounds_[chain - 1], bounds_[chain])) return false;
        for (size_t i = 0; i < size_; ++i)
            for (size_t j = 0; j < size_; ++j) u[i * size_ + j] = column(j)[i];
        return true;
    }

private:
    u64* column(size_t j) { return columns_.data() + j * size_; }

    void add_past(u64* u, size_t known, const u64* power) const {
        for (size_t lag = 1; lag <= known && lag < b_.size / width_; ++lag) {
            const u64 *b = b_.data + lag * width_, *past = u - lag * width_;
            for (size_t i = 0; i < size_; ++i)
                for (size_t j = 0; j < size_; ++j) {
                    LongSum left, right;
                    for (size_t t = 0; t < size_; ++t) {
                        left.add(b[i * size_ + t], past[t * size_ + j]);
                        right.add(past[i * size_ + t], b[t * size_ + j]);
                    }
                    u64& entry = u[i * size_ + j];
                    entry = modulus_.mul_add(modulus_.reduce(left), *(power - lag), entry);
                    entry = modulus_.sub(entry, modulus_.reduce(right));
                }
        }
    }

    // Writes χ(ratio B_0 + shift) in rows `stride` apart.
    void evaluate(u64* out, size_t stride) {
        composed_.assign(chi_.size(), 0);
        for (size_t d = chi_.size(); d--;)
            for (size_t t = chi_.size() - d; t--;)
                composed_[t] = modulus_.mul_add(composed_[t], shift_,
                                                t ? modulus_.mul(composed_[t - 1], ratio_) : chi_[d]);
        for (size_t i = 0; i < size_; ++i)
            for (size_t j = 0; j < size_; ++j) {
                LongSum sum;
                for (size_t t = 0; t < chi_.size(); ++t)
                    sum.add(composed_[t], b0_powers_[t * width_ + i * size_ + j]);
                out[i * stride + j] = modulus_.reduce(sum);
            }
    }

    // Fills columns low + 1, ..., last from column `low`.
    void follow_chain(const u64* sources, size_t low, size_t last) {
        for (size_t j = low; j < last; ++j)
            for (size_t i = 0; i < size_; ++i) {
                LongSum sum{sources[i * size_ + j]};
                add_dot(modulus_, sum, y_.data() + i * size_, column(j), size_);
                column(j + 1)[i] = modulus_.reduce(sum);
            }
    }

    bool solve_chain(const u64* sources, size_t low, size_t high) {
        auto closing = [&](size_t j) { return b_[j * size_ + high - 1]; };
        std::fill_n(column(low), size_, 0);
        follow_chain(sources, low, high);
        for (size_t i = 0; i < size_; ++i) {
            LongSum gap{modulus_.neg(column(high)[i])};
            for (size_t j = 0; j < high; ++j) gap.add(closing(j), column(j)[i]);
            rows_[i * (size_ + 1) + size_] = modulus_.reduce(gap);
        }
        chi_.clear();
        for (size_t j = low; j < high; ++j) chi_.push_back(modulus_.neg(closing(j)));
        chi_.push_back(1);
        evaluate(rows_.data(), size_ + 1);
        if (!eliminate(modulus_, rows_.data(), size_, size_ + 1)) return false;
        for (size_t i = 0; i < size_; ++i) column(low)[i] = rows_[i * (size_ + 1) + size_];
        follow_chain(sources, low, high - 1);
        return true;
    }

    const Modulus modulus_;
    const size_t size_, width_, k_;
    const Span b_;
    const u64* b0_powers_;
    const std::vector<size_t> bounds_;
    u64 ratio_ = 0, shift_ = 0;
    std::vector<u64> y_, columns_, rows_, chi_, composed_;
};

// solve_sylvester(modulus, k, b, b0_powers, bounds, powers, gammas, u, start, stop)
Object call_solve_sylvester(Arguments arguments) {
    arguments.expect(10);
    Items ends(arguments[4]);
    std::vector<size_t> bounds{0};
    size_t longest = 1;
    for (size_t i = 1; i < ends.size; ++i) {
        size_t low = bounds.back(), high = to_dimension(ends[i]);
        if (high <= low) fail(PyExc_ValueError, "the bounds of the chains must increase");
        bounds.push_back(high);
        longest = std::max(longest, high - low);
    }
    size_t size = bounds.back(), width = size * size;
    if (!size) fail(PyExc_ValueError, "there must be a chain");
    size_t start = to_size(arguments[8]), stop = std::max(start, to_size(arguments[9])), index = start;
    WordView b(arguments[2], width), b0_powers(arguments[3], u128(longest + 1) * width);
    WordView powers(arguments[5], stop), gammas(arguments[6], stop),
        u(arguments[7], u128(stop - start) * width);
    Sylvester solver(Modulus(to_word(arguments[0])), size, to_size(arguments[1]), b.span(), b0_powers.data,
                     bounds);
    {
        LongWork work;
        while (index < stop &&
               solver.step(u.data + (index - start) * width, index - start, index, powers.data, gammas.data))
            ++index;
    }
    return own(PyLong_FromSize_t(index));
}

const Export SOLVE_SYLVESTER("solve_sylvester", call_solve_sylvester);

}  // namespace
}  // namespace relaxed
