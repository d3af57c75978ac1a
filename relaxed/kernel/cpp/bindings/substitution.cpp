// Term-by-term substitution: the loop of `Substitution._step` in truncated/triangular.py, which names the
// parts.
#include "polynomials/linear_algebra.hpp"
#include "bindings/word_view.hpp"

namespace relaxed {
namespace {

struct Band {
    std::vector<WordView> rows;
    size_t near, far;
    WordView weights;
};

// A term's share of the pivots.
struct Leading {
    WordView matrix, weights;
};

struct Column {
    WordView data;
    std::vector<WordView> weighted;
};

std::vector<WordView> to_views(PyObject* sequence, size_t count, u128 least) {
    Items items(sequence);
    items.expect(count);
    std::vector<WordView> views;
    for (size_t i = 0; i < count; ++i) views.emplace_back(items[i], least);
    return views;
}

// One value for each item of a sequence of tuples of `fields` fields.
template <class Convert>
auto to_records(PyObject* sequence, size_t fields, Convert convert) {
    Items items(sequence);
    std::vector<decltype(convert(items))> records;
    for (size_t i = 0; i < items.size; ++i) {
        Items record(items[i]);
        record.expect(fields);
        records.push_back(convert(record));
    }
    return records;
}

struct Substitution {
    Modulus modulus;
    size_t size, low;
    std::vector<Band> bands;
    std::vector<Leading> leading;
    std::vector<Column> columns;

    // Entry i of the right-hand side at `index`, less what the coefficients from `low` on contribute.
    u64 rest(const Column& column, size_t index, size_t i) const {
        LongSum sum;
        for (size_t t = 0; t < bands.size(); ++t) {
            const Band& band = bands[t];
            size_t far = std::min(band.far, index - low);
            if (far < band.near) continue;
            add_dot(modulus, sum, band.rows[i].data + (band.far - far) * size,
                    column.weighted[t].data + (index - far) * size, (far - band.near + 1) * size);
        }
        return modulus.sub(column.data.data[index * size + i], modulus.reduce(sum));
    }

    void store(const Column& column, size_t index, size_t i, u64 value) const {
        column.data.data[index * size + i] = value;
        for (size_t t = 0; t < bands.size(); ++t) {
            u64 weight = bands[t].weights.data[index];
            column.weighted[t].data[index * size + i] = weight == 1 ? value : modulus.mul(value, weight);
        }
    }

    bool scalar_step(size_t index, u64 reciprocal) const {
        if (!reciprocal) return false;
        for (const Column& column : columns)
            for (size_t i = 0; i < size; ++i) {
                u64 value = rest(column, index, i);
                store(column, index, i, reciprocal == 1 ? value : modulus.mul(value, reciprocal));
            }
        return true;
    }

    // `rows` has room for the pivot and the rests, side by side.
    bool matrix_step(size_t index, u64* rows) const {
        size_t width = size + columns.size();
        checkpoint(size * size * width);
        std::fill_n(rows, size * width, 0);
        for (size_t i = 0; i < size; ++i) {
            u64* row = rows + i * width;
            for (const auto& [matrix, weights] : leading)
                for (size_t j = 0; j < size; ++j)
                    row[j] = modulus.mul_add(matrix.data[i * size + j], weights.data[index], row[j]);
            for (size_t c = 0; c < columns.size(); ++c) row[size + c] = rest(columns[c], index, i);
        }
        if (!eliminate(modulus, rows, size, width)) return false;
        for (size_t c = 0; c < columns.size(); ++c)
            for (size_t i = 0; i < size; ++i) store(columns[c], index, i, rows[i * width + size + c]);
        return true;
    }

    // Returns the first index whose pivot it cannot invert, else `stop`.
    size_t run(size_t start, size_t stop, const u64* reciprocals) const {
        std::vector<u64> rows(reciprocals ? 0 : size * (size + columns.size()));
        size_t depth = 1;
        for (const Band& band : bands) depth += std::min(band.far, stop - low);
        LongWork work;
        for (size_t index = start; index < stop; ++index) {
            checkpoint(depth * size * size * columns.size());
            if (!(reciprocals ? scalar_step(index, reciprocals[index]) : matrix_step(index, rows.data())))
                return index;
        }
        return stop;
    }
};

// substitute(modulus, size, bands, leading, reciprocals, columns, low, start, stop)
Object call_substitute(Arguments arguments) {
    arguments.expect(9);
    size_t size = to_dimension(arguments[1]), low = to_size(arguments[6]);
    size_t start = std::max(low, to_size(arguments[7])), stop = std::max(start, to_size(arguments[8]));
    Substitution solver{Modulus(to_word(arguments[0])), size, low, {}, {}, {}};
    solver.bands = to_records(arguments[2], 4, [&](const Items& band) {
        size_t near = std::max<size_t>(to_size(band[1]), 1), far = std::max(near - 1, to_size(band[2]));
        return Band{to_views(band[0], size, u128(far + 1 - near) * size), near, far, WordView(band[3], stop)};
    });
    solver.columns = to_records(arguments[5], 2, [&](const Items& column) {
        u128 least = u128(stop) * size;
        return Column{WordView(column[0], least), to_views(column[1], solver.bands.size(), least)};
    });
    if (arguments[4] != Py_None)
        return own(PyLong_FromSize_t(solver.run(start, stop, WordView(arguments[4], stop).data)));
    solver.leading = to_records(arguments[3], 2, [&](const Items& term) {
        return Leading{WordView(term[0], size * size), WordView(term[1], stop)};
    });
    return own(PyLong_FromSize_t(solver.run(start, stop, nullptr)));
}

const Export SUBSTITUTE("substitute", call_substitute);

}  // namespace
}  // namespace relaxed
