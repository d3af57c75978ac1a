// Builds gmpy2's numbers from parts: an mpq from two coprime integers, and an mpz from whole words.
//
// gmpy2 has no such constructors. Its C header publishes the layout of its objects, so limbs are put into
// fresh ones. Nothing is written unless the objects are seen to have that layout.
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

struct MpzObject {
    PyObject header;
    GmpInteger value;
    Py_hash_t hash;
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

// Sets the limbs to the absolute value of an integer in two's complement, and tells whether it is negative.
bool read_limbs(std::string_view digits, std::vector<u64>& limbs) {
    bool is_negative = digits.back() & 0x80;
    limbs.assign(ceil_div(digits.size(), sizeof(u64)), -u64(is_negative));
    std::memcpy(limbs.data(), digits.data(), digits.size());
    for (size_t i = 0, carry = 1; is_negative && i < limbs.size(); ++i)
        carry &= !(limbs[i] = ~limbs[i] + carry);
    while (!limbs.empty() && !limbs.back()) limbs.pop_back();
    return is_negative;
}

// integers(mpz(1), digits, width), or None. A shift of 1 makes a fresh mpz with enough limbs.
Object call_integers(Arguments arguments) {
    arguments.expect(3);
    std::string_view digits = to_bytes(arguments[1]);
    size_t width = to_size(arguments[2]);
    if (!width || digits.size() % width) fail(PyExc_ValueError, "the digits are not whole integers");
    Object result = own(PyList_New(0));
    std::vector<u64> limbs;
    for (size_t start = 0; start < digits.size(); start += width) {
        bool is_negative = read_limbs(digits.substr(start, width), limbs);
        size_t count = std::max<size_t>(limbs.size(), 1);
        Object number = own(PyNumber_Lshift(arguments[0], own(PyLong_FromSize_t(64 * count - 1)).get()));
        MpzObject* integer = view<MpzObject>(number, "gmpy2.mpz");
        if (!integer || size_t(integer->value.size) != count || integer->hash != -1) return share(Py_None);
        std::copy(limbs.begin(), limbs.end(), static_cast<u64*>(integer->value.limbs));
        integer->value.size = is_negative ? -int(limbs.size()) : int(limbs.size());
        append(result, number);
    }
    return result;
}

const Export INTEGERS("integers", call_integers);
const Export COPRIME_FRACTION("coprime_fraction", call_coprime_fraction);

}  // namespace
}  // namespace relaxed
