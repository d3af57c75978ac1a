#include "bindings/binding.hpp"

#include <thread>

#include "base/isa.hpp"

namespace relaxed {
namespace {

constexpr std::chrono::milliseconds SIGNAL_INTERVAL(50);

PyObject* one_zero_word;  // array('Q', [0])

[[noreturn]] void fail_unreduced() { fail(PyExc_ValueError, "a residue must lie in range(modulus)"); }

// At interpreter exit, Python ends a daemon thread that asks for the GIL by unwinding its stack. That would
// abort in a destructor, or release objects without the GIL, so the thread sleeps here instead.
__attribute__((noinline)) void take_gil(PyThreadState* state) {
    struct Trap {
        bool armed = true;
        ~Trap() {
            while (armed) std::this_thread::sleep_for(std::chrono::hours(1));
        }
    } trap;
    PyEval_RestoreThread(state);
    trap.armed = false;
}

struct ExportedFunction {
    PyMethodDef definition;
    Export::Function function;
};

struct ExportedType {
    const char* name;
    size_t bytes;
    std::vector<PyType_Slot> slots;
    PyTypeObject** type;
};

template <class Entry>
std::vector<Entry>& exported() {
    static std::vector<Entry> entries;
    return entries;
}

// Each exported function is this one, bound to its position in the list.
PyObject* call_exported(PyObject* position, PyObject* const* items, Py_ssize_t count) {
    Export::Function function = exported<ExportedFunction>()[PyLong_AsSize_t(position)].function;
    return guarded([&] { return function({items, size_t(count)}); });
}

Object create_module() {
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_native", "The compiled kernel.", -1};
    Object module = own(PyModule_Create(&definition));
    auto add = [&](const char* name, const Object& value) {
        if (PyModule_AddObjectRef(module.get(), name, value.get()) < 0) throw PythonError();
    };
    one_zero_word =
        own(PyObject_CallMethod(own(PyImport_ImportModule("array")).get(), "array", "s[i]", "Q", 0))
            .release();
    add("isa", own(PyUnicode_FromString(isa_name(active_isa))));
    size_t position = 0;
    for (ExportedFunction& entry : exported<ExportedFunction>())
        add(entry.definition.ml_name,
            own(PyCFunction_New(&entry.definition, own(PyLong_FromSize_t(position++)).get())));
    for (ExportedType& entry : exported<ExportedType>()) {
        PyType_Spec spec = {entry.name, int(entry.bytes), 0, Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE,
                            entry.slots.data()};
        *entry.type = reinterpret_cast<PyTypeObject*>(own(PyType_FromSpec(&spec)).release());
        if (PyModule_AddType(module.get(), *entry.type) < 0) throw PythonError();
    }
    return module;
}

}  // namespace

void fail(PyObject* type, const char* message) {
    PyErr_SetString(type, message);
    throw PythonError();
}

void set_python_error(const std::exception& error) {
    PyObject* type = PyExc_RuntimeError;
    if (dynamic_cast<const std::bad_alloc*>(&error)) return void(PyErr_NoMemory());
    if (dynamic_cast<const std::length_error*>(&error)) type = PyExc_MemoryError;
    if (dynamic_cast<const std::invalid_argument*>(&error)) type = PyExc_ValueError;
    if (dynamic_cast<const std::out_of_range*>(&error)) type = PyExc_IndexError;
    PyErr_SetString(type, error.what());
}

void Arguments::expect(size_t least, size_t most) const {
    if (least <= size && size <= most) return;
    PyErr_Format(PyExc_TypeError, "expected %zu values, got %zu", size < least ? least : most, size);
    throw PythonError();
}

Items::Items(PyObject* sequence) : tuple_(own(PySequence_Tuple(sequence))) {
    items = PySequence_Fast_ITEMS(tuple_.get());
    size = size_t(PyTuple_GET_SIZE(tuple_.get()));
}

u64 to_word(PyObject* number) {
    i64 word = to_integer(number);
    if (word < 0) fail(PyExc_ValueError, "expected an integer that is not negative");
    return u64(word);
}

i64 to_integer(PyObject* number) {
    int overflow;
    i64 value = PyLong_AsLongLongAndOverflow(number, &overflow);
    if (overflow) fail(PyExc_OverflowError, "the kernel takes integers below 2^63");
    if (value == -1 && PyErr_Occurred()) throw PythonError();
    return value;
}

size_t to_size(PyObject* number) {
    u64 size = to_word(number);
    if (size >> 62) fail(PyExc_OverflowError, "the kernel takes lengths and indices below 2^62");
    return size;
}

u64 to_residue(PyObject* number, u64 modulus) {
    u64 word = u64(to_integer(number));
    if (word >= modulus) fail_unreduced();
    return word;
}

std::string_view to_bytes(PyObject* bytes) {
    if (!PyBytes_Check(bytes)) fail(PyExc_TypeError, "expected bytes");
    return {PyBytes_AS_STRING(bytes), size_t(PyBytes_GET_SIZE(bytes))};
}

void append(const Object& list, const Object& item) {
    if (PyList_Append(list.get(), item.get()) < 0) throw PythonError();
}

Residues::Residues(PyObject* source, u64 modulus) {
    if (PyObject_CheckBuffer(source) && borrow(source)) {
        u64 signs = 0;
        for (size_t i = 0; i < span_.size; ++i) signs |= span_[i] | (modulus - 1 - span_[i]);
        if (signs >> 63) fail_unreduced();
        return;
    }
    Object sequence = own(PySequence_Fast(source, "expected a list of residues or a buffer of uint64"));
    copy_.reserve(size_t(PySequence_Fast_GET_SIZE(sequence.get())));
    // An item's __index__ may change the list, so its size is read afresh.
    for (Py_ssize_t i = 0; i < PySequence_Fast_GET_SIZE(sequence.get()); ++i)
        copy_.push_back(to_residue(share(PySequence_Fast_GET_ITEM(sequence.get(), i)).get(), modulus));
    span_ = {copy_.data(), copy_.size()};
}

bool Residues::borrow(PyObject* source) {
    view_ = own(PyMemoryView_FromObject(source));
    const Py_buffer& view = *PyMemoryView_GET_BUFFER(view_.get());
    std::string_view format = view.format;
    if (format.size() == 2 && std::strchr("@=<", format[0])) format.remove_prefix(1);
    if (view.ndim != 1 || view.itemsize != sizeof(u64) || (format != "Q" && format != "L"))
        fail(PyExc_TypeError, "a buffer of residues must be a vector of uint64");
    if (!PyBuffer_IsContiguous(&view, 'C') || reinterpret_cast<std::uintptr_t>(view.buf) % alignof(u64))
        return false;
    span_ = {static_cast<const u64*>(view.buf), size_t(view.len) / sizeof(u64)};
    return true;
}

WordArray::WordArray(size_t size) : object(own(PySequence_Repeat(one_zero_word, Py_ssize_t(size)))) {
    Py_buffer view;
    if (PyObject_GetBuffer(object.get(), &view, PyBUF_WRITABLE) < 0) throw PythonError();
    data = size ? static_cast<u64*>(view.buf) : nullptr;
    PyBuffer_Release(&view);
}

LongWork::~LongWork() {
    if (released_) take_gil(released_);
}

void LongWork::pause() {
    auto now = std::chrono::steady_clock::now();
    if (released_ && now < next_check_) return;
    if (released_) take_gil(std::exchange(released_, nullptr));
    if (on_release_) std::exchange(on_release_, nullptr)();
    if (PyErr_CheckSignals() < 0) throw PythonError();
    released_ = PyEval_SaveThread();
    next_check_ = now + SIGNAL_INTERVAL;
}

Export::Export(const char* name, Function function) {
    auto method = reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(call_exported));
    exported<ExportedFunction>().push_back({{name, method, METH_FASTCALL, nullptr}, function});
}

Export::Export(const char* name, size_t bytes, std::vector<PyType_Slot> slots, PyTypeObject** type) {
    exported<ExportedType>().push_back({name, bytes, std::move(slots), type});
}

}  // namespace relaxed

PyMODINIT_FUNC PyInit__native() { return relaxed::guarded(relaxed::create_module); }
