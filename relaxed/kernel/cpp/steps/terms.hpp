// The known coefficients of a series.
#pragma once

#include "base/buffer.hpp"
#include "base/modular.hpp"

namespace relaxed {

// An append-only vector of residues, of `width` limbs each. A term is a u64 only if that is 1.
class Terms {
public:
    explicit Terms(size_t width = 1) : width(width) {}
    Terms(const Terms&) = delete;
    ~Terms() { std::free(capacity_ ? data_ : nullptr); }

    size_t size() const { return size_; }
    const u64* data() const { return data_; }
    u64 operator[](size_t i) const { return data_[i]; }
    Span span() const { return {data_, size_ * width}; }

    u64 at(size_t i) const {
        require(i);
        return data_[i];
    }

    const u64* limbs(size_t i) const {
        require(i);
        return data_ + i * width;
    }

    void require(size_t i) const {
        if (i >= size_) throw std::out_of_range("a step reads a term that is not yet known");
    }

    void extend(Span terms) {
        reserve(size_ + terms.size / width);
        std::copy_n(terms.data, terms.size, end());
        size_ += terms.size / width;
    }

    // Starts with words that another keeps, and never changes. They are copied if more are added.
    void borrow(Span terms) { data_ = const_cast<u64*>(terms.data), size_ = terms.size; }

    void reserve(size_t capacity) {
        if (pins) throw std::runtime_error("these terms are in use by a running program");
        if (capacity <= std::max(capacity_, size_)) return;
        if (capacity > PTRDIFF_MAX / 2 / sizeof(u64) / width) throw std::bad_alloc();
        capacity = std::max(capacity, 2 * capacity_);
        void* memory = std::realloc(capacity_ ? data_ : nullptr, capacity * width * sizeof(u64));
        if (!memory) throw std::bad_alloc();
        prefer_huge_pages(memory, capacity * width * sizeof(u64));
        if (!capacity_) std::copy_n(data_, size_ * width, static_cast<u64*>(memory));
        data_ = static_cast<u64*>(memory), capacity_ = capacity;
    }

    // Within the reserved room, a step pushes terms, or writes them from end() on and then commits them.
    void push(u64 term) { data_[size_++] = term; }
    u64* end() { return data_ + size_ * width; }
    void commit(size_t count) { size_ += count; }

    const size_t width;

    // How many running programs point into the data, which must not move meanwhile.
    size_t pins = 0;

private:
    u64* data_ = nullptr;
    size_t size_ = 0, capacity_ = 0;
};

}  // namespace relaxed
