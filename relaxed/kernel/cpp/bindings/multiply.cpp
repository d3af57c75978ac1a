// The extension's side of products.py.
#include "bindings/binding.hpp"
#include "polynomials/compose.hpp"
#include "polynomials/multiply.hpp"
#include "polynomials/naturals.hpp"

namespace relaxed {
namespace {

// multiply(modulus, a, b, start, stop, longest)
Object call_multiply(Arguments arguments) {
    arguments.expect(6);
    Modulus modulus(to_word(arguments[0]));
    Residues a(arguments[1], modulus.value());
    std::unique_ptr<Residues> b;
    if (arguments[2] != arguments[1]) b = std::make_unique<Residues>(arguments[2], modulus.value());
    size_t start = to_size(arguments[3]), stop = std::max(start, to_size(arguments[4]));
    size_t longest = arguments[5] == Py_None ? MAX_TRANSFORM : to_size(arguments[5]);
    WordArray result(stop - start);
    LongWork work;
    multiply(modulus, a.span(), (b ? *b : a).span(), start, stop, result.data,
             std::clamp(longest, MIN_TRANSFORM, MAX_TRANSFORM));
    return std::move(result.object);
}

// compose(modulus, f, g, length)
Object call_compose(Arguments arguments) {
    arguments.expect(4);
    Modulus modulus(to_word(arguments[0]));
    Residues f(arguments[1], modulus.value()), g(arguments[2], modulus.value());
    size_t length = to_size(arguments[3]);
    WordArray result(length);
    LongWork work;
    compose(modulus, f.span(), g.span(), length, result.data);
    return std::move(result.object);
}

// multiply_naturals(a, b, start, stop)
Object call_multiply_naturals(Arguments arguments) {
    arguments.expect(4);
    std::string_view a = to_bytes(arguments[0]), b = to_bytes(arguments[1]);
    size_t start = to_size(arguments[2]), stop = std::max(start, to_size(arguments[3]));
    size_t bytes = (stop - start) * sizeof(u32);
    if (bytes > PY_SSIZE_T_MAX) throw std::bad_alloc();
    Object result = own(PyBytes_FromStringAndSize(nullptr, Py_ssize_t(bytes)));
    LongWork work;
    multiply_naturals(a, b, start, stop, PyBytes_AS_STRING(result.get()));
    return result;
}

const Export MULTIPLY_NATURALS("multiply_naturals", call_multiply_naturals);
const Export MULTIPLY("multiply", call_multiply);
const Export COMPOSE("compose", call_compose);

}  // namespace
}  // namespace relaxed
