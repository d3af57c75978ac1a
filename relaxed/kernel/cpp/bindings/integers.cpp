// The extension's side of integers.py.
#include <cstdlib>

#include "bindings/word_view.hpp"
#include "integers/planes.hpp"

namespace relaxed {
namespace {

struct IntegerSeries {
    explicit IntegerSeries(Arguments arguments) : planes((arguments.expect(1), length_of(arguments[0]))) {}

    static size_t length_of(PyObject* number) { return std::max<size_t>(to_size(number), 1); }

    Planes planes;
};

const Export INTEGER_SERIES = Wrapped<IntegerSeries>::exported("relaxed.kernel.IntegerSeries", {});

Planes& planes_of(PyObject* object) {
    if (!Wrapped<IntegerSeries>::is_instance(object)) fail(PyExc_TypeError, "expected an IntegerSeries");
    return Wrapped<IntegerSeries>::of(object).planes;
}

// apply_sparse(series, indices, weights, exponent)
Object call_apply_sparse(Arguments arguments) {
    arguments.expect(4);
    Planes& planes = planes_of(arguments[0]);
    Items indices(arguments[1]), weights(arguments[2]);
    weights.expect(indices.size);
    std::vector<SparseTerm> terms;
    i64 exponent = to_integer(arguments[3]), room = MAX_WEIGHT;
    for (size_t i = 0; i < indices.size; ++i) {
        size_t index = to_size(indices[i]);
        i64 weight = to_integer(weights[i]);
        if (weight <= -room || weight >= room || index <= (i ? terms.back().index : 0))
            fail(PyExc_ValueError, "expected rising positive indices and small weights");
        room -= std::abs(weight);
        terms.push_back({index, Digit(weight)});
    }
    LongWork work;
    for (; exponent > 0; --exponent) planes.multiply(terms);
    for (; exponent < 0; ++exponent) planes.divide(terms);
    return share(Py_None);
}

// multiply_series(series, other)
Object call_multiply_series(Arguments arguments) {
    arguments.expect(2);
    Planes &planes = planes_of(arguments[0]), &other = planes_of(arguments[1]);
    if (planes.length() != other.length()) fail(PyExc_ValueError, "expected series of one length");
    LongWork work;
    planes.multiply(other);
    return share(Py_None);
}

// series_terms(series, start, integer), where `integer` is mpz.
Object call_series_terms(Arguments arguments) {
    arguments.expect(3);
    const Planes& planes = planes_of(arguments[0]);
    size_t start = std::min(to_size(arguments[1]), planes.length()), words = planes.row_words();
    std::vector<u32> rows = planes.rows();
    Object from_bytes = own(PyObject_GetAttrString(arguments[2], "from_bytes"));
    Object little = own(PyUnicode_FromString("little")), terms = own(PyList_New(0));
    Object keywords = own(Py_BuildValue("(N)", PyUnicode_InternFromString("signed")));
    for (size_t n = start; n < planes.length(); ++n) {
        Object bytes =
            own(PyBytes_FromStringAndSize(reinterpret_cast<char*>(&rows[n * words]), Py_ssize_t(4 * words)));
        PyObject* passed[] = {bytes.get(), little.get(), Py_True};
        append(terms, own(PyObject_Vectorcall(from_bytes.get(), passed, 2, keywords.get())));
    }
    return terms;
}

// Calls add(d e - start, d, e) for each start <= d e < stop, by the longer of the two directions.
template <class Add>
void each_factorisation(size_t count_d, size_t count_e, size_t start, size_t stop, Add add) {
    for (size_t small = 1; small * small < stop; ++small) {
        size_t least = ceil_div(start, small), end = ceil_div(stop, small);
        checkpoint(end - least);
        for (size_t e = std::max(least, small); small < count_d && e < std::min(end, count_e); ++e)
            add(small * e - start, small, e);
        for (size_t d = std::max(least, small + 1); small < count_e && d < std::min(end, count_d); ++d)
            add(small * d - start, d, small);
    }
}

// dirichlet_product(modulus, a, b, start, stop). With the modulus 0 the words are signed, and None is an
// overflow.
Object call_dirichlet_product(Arguments arguments) {
    arguments.expect(5);
    u64 m = to_word(arguments[0]);
    WordView a(arguments[1]), b(arguments[2]);
    size_t start = to_size(arguments[3]), stop = std::max(start, to_size(arguments[4]));
    WordArray result(stop - start);
    bool overflows = false;
    {
        LongWork work;
        if (m) {
            const Modulus modulus(m);
            each_factorisation(a.size, b.size, start, stop, [&](size_t n, size_t d, size_t e) {
                result.data[n] = modulus.mul_add(a.data[d], b.data[e], result.data[n]);
            });
        } else {
            i64* sums = reinterpret_cast<i64*>(result.data);
            each_factorisation(a.size, b.size, start, stop, [&](size_t n, size_t d, size_t e) {
                i64 term;
                overflows |= __builtin_mul_overflow(i64(a.data[d]), i64(b.data[e]), &term);
                overflows |= __builtin_add_overflow(sums[n], term, &sums[n]);
            });
        }
    }
    return overflows ? share(Py_None) : std::move(result.object);
}

const Export APPLY_SPARSE("apply_sparse", call_apply_sparse);
const Export MULTIPLY_SERIES("multiply_series", call_multiply_series);
const Export SERIES_TERMS("series_terms", call_series_terms);
const Export DIRICHLET_PRODUCT("dirichlet_product", call_dirichlet_product);

}  // namespace
}  // namespace relaxed
