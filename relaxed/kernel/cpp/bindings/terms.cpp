// The extension's side of Terms in programs.py.
#include "bindings/terms.hpp"

#include <cstring>

namespace relaxed {
namespace {

// Writes `count` limbs, or returns false if the number is negative or needs more.
bool split(PyObject* number, u64* limbs, size_t count) {
    Object integer = own(PyNumber_Index(number));
    auto* digits = reinterpret_cast<PyLongObject*>(integer.get());
    auto* bytes = reinterpret_cast<unsigned char*>(limbs);
#if PY_VERSION_HEX >= 0x030d0000
    if (!_PyLong_AsByteArray(digits, bytes, count * sizeof(u64), true, false, true)) return true;
#else
    if (!_PyLong_AsByteArray(digits, bytes, count * sizeof(u64), true, false)) return true;
#endif
    return PyErr_Clear(), false;
}

struct Contents {
    AnyModulus modulus;
    Terms terms;
    std::unique_ptr<Residues> first;

    // Terms(modulus, first=())
    explicit Contents(Arguments arguments)
        : modulus((arguments.expect(1, 2), arguments[0])), terms(modulus.width()) {
        if (arguments.size == 1) return;
        if (modulus.wide) fail(PyExc_TypeError, "these residues are not words");
        first = std::make_unique<Residues>(arguments[1], modulus.word);
        terms.borrow(first->span());
    }

    PyObject* item(size_t i) const { return modulus.to_python(terms.data() + i * terms.width); }
};

using Class = Wrapped<Contents>;

Span slice(PyObject* self, Py_ssize_t start, Py_ssize_t stop) {
    if (Class::of(self).modulus.wide) fail(PyExc_TypeError, "these residues are not words");
    Span all = Class::of(self).terms.span();
    PySlice_AdjustIndices(Py_ssize_t(all.size), &start, &stop, 1);
    return all.slice(size_t(start), size_t(stop));
}

Object to_list(PyObject* self, PyObject* key) {
    Py_ssize_t start, stop, step;
    if (PySlice_Unpack(key, &start, &stop, &step) < 0) throw PythonError();
    if (step != 1) fail(PyExc_ValueError, "a slice of Terms has step 1");
    const Terms& terms = Class::of(self).terms;
    Py_ssize_t count = PySlice_AdjustIndices(Py_ssize_t(terms.size()), &start, &stop, 1);
    Object list = own(PyList_New(count));
    PyObject** items = PySequence_Fast_ITEMS(list.get());
    prefer_huge_pages(items, size_t(count) * sizeof *items);
    const Contents& contents = Class::of(self);
    for (Py_ssize_t i = 0; i < count; ++i) items[i] = own(contents.item(size_t(start + i))).release();
    return list;
}

Py_ssize_t length(PyObject* self) { return Py_ssize_t(Class::of(self).terms.size()); }

PyObject* item(PyObject* self, Py_ssize_t index) {
    const Terms& terms = Class::of(self).terms;
    if (size_t(index) < terms.size()) return Class::of(self).item(size_t(index));
    PyErr_SetString(PyExc_IndexError, "Terms index out of range");
    return nullptr;
}

PyObject* subscript(PyObject* self, PyObject* key) {
    if (PySlice_Check(key)) return guarded([&] { return to_list(self, key); });
    Py_ssize_t index = PyNumber_AsSsize_t(key, PyExc_IndexError);
    if (index == -1 && PyErr_Occurred()) return nullptr;
    return item(self, index < 0 ? index + length(self) : index);
}

PyObject* append_term(PyObject* self, PyObject* term) {
    return guarded([&] {
        auto& [modulus, terms, first] = Class::of(self);
        u64 limbs[MAX_WIDTH];
        modulus.to_limbs(term, limbs);
        terms.extend({limbs, terms.width});
        return share(Py_None);
    });
}

PyObject* extend(PyObject* self, PyObject* source) {
    return guarded([&] {
        auto& [modulus, terms, first] = Class::of(self);
        if (modulus.wide) {
            Limbs limbs = modulus.to_limbs(source);
            terms.extend({limbs.data(), limbs.size()});
        } else {
            terms.extend(Residues(source, modulus.word).span());
        }
        return share(Py_None);
    });
}

PyObject* words(PyObject* self, PyObject* bounds) {
    return guarded([&] {
        Py_ssize_t start, stop;
        if (!PyArg_ParseTuple(bounds, "nn", &start, &stop)) throw PythonError();
        Span terms = slice(self, start, stop);
        WordArray result(terms.size);
        std::copy_n(terms.data, terms.size, result.data);
        return std::move(result.object);
    });
}

// write(buffer): fills a buffer of words with the first terms.
PyObject* write(PyObject* self, PyObject* buffer) {
    return guarded([&] {
        Object view = own(PyMemoryView_FromObject(buffer));
        const Py_buffer& room = *PyMemoryView_GET_BUFFER(view.get());
        Span terms = slice(self, 0, room.len / Py_ssize_t(sizeof(u64)));
        if (room.readonly || !PyBuffer_IsContiguous(&room, 'C') ||
            size_t(room.len) != terms.size * sizeof(u64))
            fail(PyExc_ValueError, "expected a writable vector of words, no longer than the terms");
        if (terms.size) std::memcpy(room.buf, terms.data, size_t(room.len));
        return share(Py_None);
    });
}

PyMethodDef methods[] = {{"append", append_term, METH_O},
                         {"extend", extend, METH_O},
                         {"words", words, METH_VARARGS},
                         {"write", write, METH_O},
                         {}};

const Export TERMS = Class::exported("relaxed.kernel.Terms", {{Py_tp_methods, methods},
                                                              {Py_sq_length, (void*)length},
                                                              {Py_sq_item, (void*)item},
                                                              {Py_mp_subscript, (void*)subscript}});

}  // namespace

AnyModulus::AnyModulus(PyObject* number) {
    if (split(number, &word, 1) && !(word >> 63)) {
        Modulus::checked(word);
        return;
    }
    Limbs limbs(MAX_WIDTH + 1);
    if (!split(number, limbs.data(), limbs.size()))
        fail(PyExc_ValueError, "the modulus must be at least 2 and at most 2^8192");
    word = 0, wide = std::make_unique<WideModulus>(std::move(limbs));
}

void AnyModulus::to_limbs(PyObject* residue, u64* out) const {
    if (!wide) *out = to_residue(residue, word);
    else if (!split(residue, out, width()) || !wide->is_residue(out))
        fail(PyExc_ValueError, "a residue must lie in range(modulus)");
}

Limbs AnyModulus::to_limbs(PyObject* sequence) const {
    Items items(sequence);
    Limbs limbs(items.size * width());
    for (size_t i = 0; i < items.size; ++i) to_limbs(items[i], &limbs[i * width()]);
    return limbs;
}

PyObject* AnyModulus::to_python(const u64* residue) const {
    if (!wide) return PyLong_FromLongLong(i64(*residue));
    size_t count = Span{residue, width()}.without_trailing_zeros().size;
    if (count <= 1) return PyLong_FromUnsignedLongLong(*residue);
    return _PyLong_FromByteArray(reinterpret_cast<const unsigned char*>(residue), count * sizeof(u64), true,
                                 false);
}

Terms& to_terms(PyObject* object, const AnyModulus& modulus) {
    if (!Class::is_instance(object)) fail(PyExc_TypeError, "expected Terms");
    const AnyModulus& own = Class::of(object).modulus;
    if (own.word != modulus.word || (own.wide && own.wide->value() != modulus.wide->value()))
        fail(PyExc_ValueError, "these Terms have another modulus");
    return Class::of(object).terms;
}

}  // namespace relaxed
