// Builds gmpy2's mpq from a numerator and a denominator that are known to be coprime.
//
// gmpy2 has no such constructor. Its C header publishes the layout of its objects, so the limbs of two fresh
// xmpz are swapped into a fresh mpq. Nothing is written unless the objects are seen to have that layout.
#include <cstring>

#include "bindings/binding.hpp"

namespace relaxed {
namespace {

struct GmpInteger {
    int allocated, size;
    void* limbs;
};

struct XmpzObject {
    PyObject header;
    GmpInteger value;
};

struct MpqObject {
    PyObject header;
    GmpInteger top, bottom;
    Py_hash_t hash;
};

template <class Layout>
Layout* view(const Object& object, const char* name) {
    PyTypeObject* type = Py_TYPE(object.get());
    bool fits = !std::strcmp(type->tp_name, name) && type->tp_basicsize == sizeof(Layout);
    return fits && Py_REFCNT(object.get()) == 1 ? reinterpret_cast<Layout*>(object.get()) : nullptr;
}

// coprime_fraction(mpq, xmpz, top, bottom), or None.
Object call_coprime_fraction(Arguments arguments) {
    arguments.expect(4);
    Object result = own(PyObject_CallNoArgs(arguments[0]));
    Object top = own(PyObject_CallOneArg(arguments[1], arguments[2]));
    Object bottom = own(PyObject_CallOneArg(arguments[1], arguments[3]));
    MpqObject* fraction = view<MpqObject>(result, "gmpy2.mpq");
    XmpzObject *a = view<XmpzObject>(top, "gmpy2.xmpz"), *b = view<XmpzObject>(bottom, "gmpy2.xmpz");
    if (!fraction || !a || !b || fraction->top.size != 0 || fraction->bottom.size != 1 ||
        fraction->hash != -1 || b->value.size <= 0)
        return share(Py_None);
    std::swap(fraction->top, a->value);
    std::swap(fraction->bottom, b->value);
    return result;
}

const Export COPRIME_FRACTION("coprime_fraction", call_coprime_fraction);

}  // namespace
}  // namespace relaxed
