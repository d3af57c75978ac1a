#include "polynomials/matrix_product.hpp"

#include "polynomials/multiply.hpp"
#include "base/pacer.hpp"

namespace relaxed {
namespace {

// Entries are copied out and in by as many as share a cache line.
constexpr size_t TILE = CACHE_LINE / sizeof(u64);

// Rough costs, in scalar products: of a reduction; of a transform and of a product of spectra, for each
// point.
constexpr double REDUCTION_COST = 6, TRANSFORM_COST = 5, PAIR_COST = 0.5;

// A factor this many times shorter than the transform is better served by `multiply`, which cuts the other
// up.
constexpr size_t LOPSIDED = 8;

// Copies `count` neighbouring entries of a matrix into consecutive polynomials.
const u64* gather(const MatrixFactor& a, size_t entry, size_t count, Buffer<u64>& buffer) {
    if (a.width() == 1) return a.coefficient(0);
    u64* to = buffer.require(count * a.length);
    for (size_t n = 0; n < a.length; ++n)
        for (size_t e = 0; e < count; ++e) to[e * a.length + n] = a.coefficient(n)[entry + e];
    return to;
}

const MatrixSpectrum& transform(const Convolver& convolver, const MatrixFactor& a) {
    SpectrumCache::key_type key{convolver.length(), convolver.primes(), a.first, a.length};
    if (auto found = a.cache->find(key); found != a.cache->end()) return found->second;
    MatrixSpectrum spectrum{Buffer<u32>(a.width() * convolver.words()), std::vector<const u32*>(a.width())};
    Buffer<u64> buffer;
    for (size_t entry = 0; entry < a.width(); entry += TILE) {
        size_t count = std::min(TILE, a.width() - entry);
        const u64* tile = gather(a, entry, count, buffer);
        for (size_t e = 0; e < count; ++e) {
            Span polynomial = Span{tile + e * a.length, a.length}.without_trailing_zeros();
            if (!polynomial.size) continue;
            u32* values = spectrum.storage.data() + (entry + e) * convolver.words();
            convolver.forward(polynomial, values);
            spectrum.entries[entry + e] = values;
        }
    }
    return a.cache->emplace(key, std::move(spectrum)).first->second;
}

// Coefficients [start, stop) of a b, all within its degree.
struct MatrixProduct {
    const Modulus& modulus;
    MatrixFactor a, b;
    size_t start, stop;
    u64* out;

    size_t width() const { return a.rows * b.columns; }

    void schoolbook() const {
        u64* to = out;
        for (size_t n = start; n < stop; ++n) {
            size_t first = n < b.length ? 0 : n - b.length + 1, end = std::min(n + 1, a.length);
            checkpoint((end - first) * width() * a.columns);
            for (size_t i = 0; i < a.rows; ++i)
                for (size_t j = 0; j < b.columns; ++j) {
                    LongSum sum;
                    for (size_t t = first; t < end; ++t) {
                        const u64 *row = a.coefficient(t) + i * a.columns, *column = b.coefficient(n - t) + j;
                        for (size_t k = 0; k < a.columns; ++k) sum.add(row[k], column[k * b.columns]);
                    }
                    *to++ = modulus.reduce(sum);
                }
        }
    }

    void entry_by_entry(size_t longest) const {
        Buffer<u64> left, right, part(stop - start);
        for (size_t entry = 0; entry < width(); ++entry)
            for (size_t k = 0; k < a.columns; ++k) {
                Span u{gather(a, entry / b.columns * a.columns + k, 1, left), a.length};
                Span v{gather(b, k * b.columns + entry % b.columns, 1, right), b.length};
                checkpoint(a.length + b.length);
                multiply(modulus, u, v, start, stop, part.data(), longest);
                for (size_t n = 0; n < stop - start; ++n)
                    out[n * width() + entry] = modulus.add(out[n * width() + entry], part[n]);
            }
    }

    void cyclic(const Convolver& convolver) const {
        const auto &left = transform(convolver, a).entries, &right = transform(convolver, b).entries;
        size_t length = stop - start;
        Buffer<u32> sum(convolver.words());
        Buffer<u64> buffer;
        u64* tile = width() == 1 ? out : buffer.require(std::min(TILE, width()) * length);
        std::vector<SpectrumPair> pairs;
        for (size_t entry = 0; entry < width(); entry += TILE) {
            size_t count = std::min(TILE, width() - entry);
            for (size_t e = 0; e < count; ++e) {
                size_t i = (entry + e) / b.columns, j = (entry + e) % b.columns;
                pairs.clear();
                for (size_t k = 0; k < a.columns; ++k) {
                    SpectrumPair pair{left[i * a.columns + k], right[k * b.columns + j]};
                    if (pair.left && pair.right) pairs.push_back(pair);
                }
                convolver.multiply(sum.data(), pairs.data(), pairs.size());
                convolver.inverse(sum.data(), start, length, tile + e * length);
            }
            if (tile == out) break;
            for (size_t n = 0; n < length; ++n)
                for (size_t e = 0; e < count; ++e) out[n * width() + entry + e] = tile[e * length + n];
        }
    }

    void run(size_t longest) const {
        // The terms that wrap around may fall below `start`: this is the middle product.
        size_t length = ceil_power_of_two(std::max({MIN_TRANSFORM, stop, a.length + b.length - 1 - start}));
        size_t shorter = std::min(a.length, b.length);
        double pairs = double(width() * a.columns), transforms = double(a.width() + b.width() + width());
        double direct = double(stop - start) * (pairs * double(shorter) + double(width()) * REDUCTION_COST);
        if (direct <= double(length) * (transforms * TRANSFORM_COST + pairs * PAIR_COST)) return schoolbook();
        bool shares_little = a.rows == 1 || b.columns == 1;
        if (length > longest || (shares_little && shorter * LOPSIDED < length))
            return entry_by_entry(longest);
        cyclic(Convolver(modulus, length, shorter * a.columns));
    }
};

}  // namespace

void multiply_matrices(const Modulus& modulus, MatrixFactor a, MatrixFactor b, size_t start, size_t stop,
                       u64* out, size_t longest) {
    a.length = std::min(a.length, stop), b.length = std::min(b.length, stop);
    if (!a.length || !b.length) return;
    stop = std::min(stop, a.length + b.length - 1);
    if (start >= stop) return;
    // Drop the low terms of each factor that cannot reach `start`.
    size_t skip_a = start < b.length ? 0 : start - b.length + 1,
           skip_b = start < a.length ? 0 : start - a.length + 1;
    a.first += skip_a, a.length -= skip_a, b.first += skip_b, b.length -= skip_b;
    MatrixProduct{modulus, a, b, start - skip_a - skip_b, stop - skip_a - skip_b, out}.run(longest);
}

}  // namespace relaxed
