// Arrays that the kernel itself filled, borrowed in constant time.
#pragma once

#include "bindings/binding.hpp"

namespace relaxed {

// An array('Q') of at least `least` words, read or written in place. Unlike Residues it does not look at the
// values, which a solver that visits a long array in many short calls cannot afford.
class WordView {
public:
    explicit WordView(PyObject* source, u128 least = 0) : view_(own(PyMemoryView_FromObject(source))) {
        const Py_buffer* buffer = PyMemoryView_GET_BUFFER(view_.get());
        if (buffer->readonly || buffer->itemsize != sizeof(u64) || !PyBuffer_IsContiguous(buffer, 'C'))
            fail(PyExc_TypeError, "expected an array('Q')");
        data = static_cast<u64*>(buffer->buf);
        size = size_t(buffer->len) / sizeof(u64);
        if (size < least) fail(PyExc_ValueError, "an array is too short");
    }

    Span span() const { return {data, size}; }

    u64* data;
    size_t size;

private:
    Object view_;
};

// A number of rows or columns, small enough that a product of three does not overflow.
inline size_t to_dimension(PyObject* number) {
    constexpr size_t MAX_DIMENSION = size_t(1) << 21;
    size_t dimension = to_size(number);
    if (!dimension || dimension >= MAX_DIMENSION) fail(PyExc_ValueError, "a dimension is out of range");
    return dimension;
}

}  // namespace relaxed
