// The extension's side of matrix_products.py.
#include "polynomials/matrix_product.hpp"
#include "bindings/word_view.hpp"

namespace relaxed {
namespace {

constexpr const char* CACHE_NAME = "relaxed.SpectrumCache";

// spectrum_cache()
Object call_spectrum_cache(Arguments arguments) {
    arguments.expect(0);
    auto cache = std::make_unique<SpectrumCache>();
    Object capsule = own(PyCapsule_New(cache.get(), CACHE_NAME, [](PyObject* self) {
        delete static_cast<SpectrumCache*>(PyCapsule_GetPointer(self, CACHE_NAME));
    }));
    cache.release();
    return capsule;
}

MatrixFactor to_factor(const WordView& words, size_t rows, size_t columns, PyObject* capsule) {
    auto cache = static_cast<SpectrumCache*>(PyCapsule_GetPointer(capsule, CACHE_NAME));
    if (!cache) throw PythonError();
    return {words.data, rows, columns, 0, words.size / (rows * columns), cache};
}

// multiply_matrices(modulus, rows, inner, columns, a, a_cache, b, b_cache, start, stop, longest)
Object call_multiply_matrices(Arguments arguments) {
    arguments.expect(11);
    Modulus modulus(to_word(arguments[0]));
    size_t rows = to_dimension(arguments[1]), inner = to_dimension(arguments[2]),
           columns = to_dimension(arguments[3]);
    WordView left(arguments[4]), right(arguments[6]);
    MatrixFactor a = to_factor(left, rows, inner, arguments[5]),
                 b = to_factor(right, inner, columns, arguments[7]);
    size_t start = to_size(arguments[8]), stop = std::max(start, to_size(arguments[9])), size;
    size_t longest = arguments[10] == Py_None ? MAX_TRANSFORM : to_size(arguments[10]);
    if (__builtin_mul_overflow(stop - start, rows * columns, &size)) throw std::bad_alloc();
    WordArray result(size);
    LongWork work;
    multiply_matrices(modulus, a, b, start, stop, result.data,
                      std::clamp(longest, MIN_TRANSFORM, MAX_TRANSFORM));
    return std::move(result.object);
}

const Export SPECTRUM_CACHE("spectrum_cache", call_spectrum_cache);
const Export MULTIPLY_MATRICES("multiply_matrices", call_multiply_matrices);

}  // namespace
}  // namespace relaxed
