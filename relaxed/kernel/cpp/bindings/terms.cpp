// The extension's side of Terms in programs.py.
#include "bindings/terms.hpp"

namespace relaxed {
namespace {

struct Contents {
    u64 modulus;
    Terms terms;

    // Terms(modulus)
    explicit Contents(Arguments arguments) {
        arguments.expect(1);
        modulus = Modulus::checked(to_word(arguments[0]));
    }
};

using Class = Wrapped<Contents>;

Span slice(PyObject* self, Py_ssize_t start, Py_ssize_t stop) {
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
    // Making the list may collect garbage and so run any code; the data is looked up only now.
    const u64* data = terms.data() + start;
    PyObject** items = PySequence_Fast_ITEMS(list.get());
    prefer_huge_pages(items, size_t(count) * sizeof *items);
    for (Py_ssize_t i = 0; i < count; ++i) items[i] = own(PyLong_FromLongLong(i64(data[i]))).release();
    return list;
}

Py_ssize_t length(PyObject* self) { return Py_ssize_t(Class::of(self).terms.size()); }

PyObject* item(PyObject* self, Py_ssize_t index) {
    const Terms& terms = Class::of(self).terms;
    if (size_t(index) < terms.size()) return PyLong_FromLongLong(i64(terms[size_t(index)]));
    PyErr_SetString(PyExc_IndexError, "Terms index out of range");
    return nullptr;
}

PyObject* subscript(PyObject* self, PyObject* key) {
    if (PySlice_Check(key)) return guarded([&] { return to_list(self, key); });
    Py_ssize_t index = PyNumber_AsSsize_t(key, PyExc_IndexError);
    if (index == -1 && PyErr_Occurred()) return nullptr;
    return item(self, index < 0 ? index + length(self) : index);
}

PyObject* append(PyObject* self, PyObject* term) {
    return guarded([&] {
        Class::of(self).terms.append(to_residue(term, Class::of(self).modulus));
        return share(Py_None);
    });
}

PyObject* extend(PyObject* self, PyObject* terms) {
    return guarded([&] {
        Class::of(self).terms.extend(Residues(terms, Class::of(self).modulus).span());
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

PyMethodDef methods[] = {
    {"append", append, METH_O}, {"extend", extend, METH_O}, {"words", words, METH_VARARGS}, {}};

const Export TERMS = Class::exported("relaxed.kernel.Terms", {{Py_tp_methods, methods},
                                                              {Py_sq_length, (void*)length},
                                                              {Py_sq_item, (void*)item},
                                                              {Py_mp_subscript, (void*)subscript}});

}  // namespace

Terms& to_terms(PyObject* object, u64 modulus) {
    if (!Class::is_instance(object)) fail(PyExc_TypeError, "expected Terms");
    if (Class::of(object).modulus != modulus) fail(PyExc_ValueError, "these Terms have another modulus");
    return Class::of(object).terms;
}

}  // namespace relaxed
