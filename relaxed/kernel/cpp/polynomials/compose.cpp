#include "polynomials/compose.hpp"

#include "polynomials/multiply.hpp"
#include "base/pacer.hpp"

namespace relaxed {
namespace {

// A polynomial in x and y, with a row for each power of y. Read as one vector, it is its Kronecker
// substitution.
struct Grid {
    Grid(size_t rows, size_t width) : rows(rows), width(width), cells(rows * width) {
        checkpoint(rows * width);
        std::fill_n(cells.data(), rows * width, 0);
    }

    u64* operator[](size_t row) const { return cells.data() + row * width; }
    Span span() const { return {cells.data(), rows * width}; }

    // Columns first, first + step, ..., in rows padded to `stride`.
    Grid columns(size_t first, size_t step, size_t stride) const {
        Grid part(rows, stride);
        for (size_t i = 0; i < rows; ++i) {
            u64* to = part[i];
            const u64* from = (*this)[i];
            for (size_t k = first; k < width; k += step) *to++ = from[k];
        }
        return part;
    }

    size_t rows, width;
    Buffer<u64> cells;
};

class Composer {
public:
    Composer(const Modulus& modulus, Span f) : modulus_(modulus), f_(f) {}

    // The coefficients of y^-j in f(1/y) / (1 - y q) mod x^length, for j from q.rows - 1 down to 0.
    Grid expand(const Grid& q, size_t length) const {
        Grid result(q.rows, length);
        if (length == 1) {
            std::reverse_copy(f_.data, f_.data + q.rows, result[0]);
            return result;
        }
        size_t half = ceil_div(length, 2), stride = half + ceil_div(q.width, 2) - 1;
        Grid w = expand(graeffe(q, half), half).columns(0, 1, stride);
        size_t first = w.rows - q.rows;
        Grid even = shifted_product(q.columns(0, 2, stride), w, first, w.rows);
        Grid odd = shifted_product(q.columns(1, 2, stride), w, first, w.rows);
        for (size_t i = 0; i < q.rows; ++i) {
            const u64 *base = w[first + i], *evens = even[i], *odds = odd[i];
            u64* row = result[i];
            for (size_t k = 0; k < half; ++k) row[2 * k] = modulus_.sub(base[k], evens[k]);
            for (size_t k = 0; k < length / 2; ++k) row[2 * k + 1] = odds[k];
        }
        return result;
    }

private:
    // Rows [first, stop) of y a b.
    Grid shifted_product(const Grid& a, const Grid& b, size_t first, size_t stop) const {
        Grid result(stop - first, a.width);
        size_t from = std::max<size_t>(first, 1);
        multiply(modulus_, a.span(), b.span(), (from - 1) * a.width, (stop - 1) * a.width,
                 result[from - first]);
        return result;
    }

    // The r with 1 - y r(x^2) = (1 - y q(x)) (1 - y q(-x)), mod x^length.
    Grid graeffe(const Grid& q, size_t length) const {
        Grid result(std::min(2 * q.rows, f_.size), std::min(length, q.width));
        Grid even = q.columns(0, 2, q.width), odd = q.columns(1, 2, q.width);
        Grid even_square = shifted_product(even, even, 0, result.rows);
        Grid odd_square = shifted_product(odd, odd, 0, result.rows);
        for (size_t i = 0; i < result.rows; ++i) {
            const u64 *evens = even_square[i], *odds = odd_square[i], *base = i < q.rows ? even[i] : nullptr;
            u64* row = result[i];
            for (size_t k = 1; k < result.width; ++k) row[k] = modulus_.sub(odds[k - 1], evens[k]);
            for (size_t k = 1; base && k < result.width; ++k)
                row[k] = modulus_.add(row[k], modulus_.add(base[k], base[k]));
        }
        return result;
    }

    const Modulus modulus_;
    Span f_;
};

}  // namespace

void compose(const Modulus& modulus, Span f, Span g, size_t length, u64* out) {
    g = g.slice(0, length).without_trailing_zeros();
    if (g.size && g[0]) throw std::invalid_argument("the inner series of a composition has no constant term");
    size_t valuation = size_t(std::find_if(g.data, g.data + g.size, [](u64 term) { return term; }) - g.data);
    f = f.slice(0, valuation ? ceil_div(length, valuation) : 1).without_trailing_zeros();
    std::fill_n(out, length, 0);
    if (f.size == 1 && length) out[0] = f[0];
    if (f.size <= 1) return;
    Grid q(1, g.size);
    std::copy_n(g.data, g.size, q[0]);
    std::copy_n(Composer(modulus, f).expand(q, length)[0], length, out);
}

}  // namespace relaxed
