// What a bindings/*.cpp file needs to add functions to the extension module. See bindings/multiply.cpp for a
// small one.
#pragma once

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <chrono>
#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "base/modular.hpp"
#include "base/pacer.hpp"

namespace relaxed {

// Thrown when a Python exception is already set.
struct PythonError {};

[[noreturn]] void fail(PyObject* type, const char* message);

struct Decref {
    void operator()(PyObject* object) const { Py_DECREF(object); }
};
using Object = std::unique_ptr<PyObject, Decref>;

// Takes the new reference that a call of the C API returned, or throws its error.
inline Object own(PyObject* object) {
    if (!object) throw PythonError();
    return Object(object);
}

inline Object share(PyObject* object) { return Object(Py_NewRef(object)); }

void set_python_error(const std::exception& error);

// Runs a body that returns an Object, and turns C++ exceptions into Python's.
template <class Body>
PyObject* guarded(Body body) {
    try {
        return body().release();
    } catch (const PythonError&) {
    } catch (const std::exception& error) {
        set_python_error(error);
    }
    return nullptr;
}

// Positional arguments, or the items of a tuple.
struct Arguments {
    PyObject* const* items;
    size_t size;

    PyObject* operator[](size_t i) const { return items[i]; }
    void expect(size_t count) const { expect(count, count); }
    void expect(size_t least, size_t most) const;
};

// A list or tuple, frozen so that nothing can change it while it is read.
class Items : public Arguments {
public:
    explicit Items(PyObject* sequence);

private:
    Object tuple_;
};

u64 to_word(PyObject* number);
i64 to_integer(PyObject* number);
size_t to_size(PyObject* number);  // Refuses 2^62 and more, so that sums of sizes do not overflow.
u64 to_residue(PyObject* number, u64 modulus);
std::string_view to_bytes(PyObject* bytes);

void append(const Object& list, const Object& item);

// A vector of residues: a buffer of uint64, read in place, or a sequence of ints. Each must be below the
// modulus.
class Residues {
public:
    Residues(PyObject* source, u64 modulus);
    Span span() const { return span_; }

private:
    bool borrow(PyObject* source);

    Object view_;
    std::vector<u64> copy_;
    Span span_;
};

// A new array('Q') of zeros, to be filled through `data`.
struct WordArray {
    explicit WordArray(size_t size);

    Object object;
    u64* data;
};

// A scope of C++ work that touches no Python object. Once its checkpoints show the work to be long, it calls
// `on_release` and lets go of the GIL. From then on, a checkpoint throws PythonError after Ctrl-C.
class LongWork : public Pacer {
public:
    explicit LongWork(std::function<void()> on_release = nullptr) : on_release_(std::move(on_release)) {}
    ~LongWork() override;

private:
    void pause() override;

    std::function<void()> on_release_;
    PyThreadState* released_ = nullptr;
    std::chrono::steady_clock::time_point next_check_;
};

// A static Export adds a function, or a type, to the module.
class Export {
public:
    using Function = Object (*)(Arguments);

    Export(const char* name, Function function);
    Export(const char* name, size_t bytes, std::vector<PyType_Slot> slots, PyTypeObject** type);
};

// A final Python class whose instances hold a T, which is constructed from Arguments and is in no reference
// cycle.
template <class T>
class Wrapped {
public:
    static Export exported(const char* name, std::vector<PyType_Slot> slots) {
        slots.insert(slots.end(), {{Py_tp_new, (void*)create}, {Py_tp_dealloc, (void*)destroy}, {}});
        return Export(name, sizeof(Instance), std::move(slots), &type_);
    }

    static bool is_instance(PyObject* object) { return Py_TYPE(object) == type_; }
    static T& of(PyObject* object) { return *reinterpret_cast<Instance*>(object)->contents; }

private:
    struct Instance {
        PyObject header;
        T* contents;
    };

    static PyObject* create(PyTypeObject* type, PyObject* arguments, PyObject* keywords) {
        return guarded([&] {
            if (keywords && PyDict_GET_SIZE(keywords))
                fail(PyExc_TypeError, "this class takes no keyword arguments");
            Object self = own(type->tp_alloc(type, 0));
            reinterpret_cast<Instance*>(self.get())->contents = new T(Items(arguments));
            return self;
        });
    }

    static void destroy(PyObject* self) {
        PyTypeObject* type = Py_TYPE(self);
        delete reinterpret_cast<Instance*>(self)->contents;
        type->tp_free(self);
        Py_DECREF(type);
    }

    static inline PyTypeObject* type_ = nullptr;
};

}  // namespace relaxed
