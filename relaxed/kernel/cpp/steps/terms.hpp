// The known coefficients of a series.
#pragma once

#include "base/buffer.hpp"
#include "base/modular.hpp"

namespace relaxed {

// An append-only vector of residues.
class Terms {
public:
    Terms() = default;
    Terms(const Terms&) = delete;
    ~Terms() { std::free(data_); }

    size_t size() const { return size_; }
    const u64* data() const { return data_; }
    u64 operator[](size_t i) const { return data_[i]; }
    Span span() const { return {data_, size_}; }

    u64 at(size_t i) const {
        require(i);
        return data_[i];
    }

    void require(size_t i) const {
        if (i >= size_) throw std::out_of_range("a step reads a term that is not yet known");
    }

    void append(u64 term) {
        reserve(size_ + 1);
        push(term);
    }

    void extend(Span terms) {
        reserve(size_ + terms.size);
        std::copy_n(terms.data, terms.size, data_ + size_);
        size_ += terms.size;
    }

    void reserve(size_t capacity) {
        if (pins) throw std::runtime_error("these terms are in use by a running program");
        if (capacity <= capacity_) return;
        if (capacity > PTRDIFF_MAX / 2 / sizeof(u64)) throw std::bad_alloc();
        capacity = std::max(capacity, 2 * capacity_);
        void* memory = std::realloc(data_, capacity * sizeof(u64));
        if (!memory) throw std::bad_alloc();
        prefer_huge_pages(memory, capacity * sizeof(u64));
        data_ = static_cast<u64*>(memory), capacity_ = capacity;
    }

    // Within the reserved room, a step pushes terms, or writes them from end() on and then commits them.
    void push(u64 term) { data_[size_++] = term; }
    u64* end() { return data_ + size_; }
    void commit(size_t count) { size_ += count; }

    // How many running programs point into the data, which must not move meanwhile.
    size_t pins = 0;

private:
    u64* data_ = nullptr;
    size_t size_ = 0, capacity_ = 0;
};

}  // namespace relaxed
