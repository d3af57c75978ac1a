// Uninitialised arrays, aligned for vector loads.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <new>
#include <utility>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace relaxed {

constexpr std::size_t CACHE_LINE = 64, PAGE = 1 << 12, HUGE_PAGE = 1 << 21;

// Touching fresh memory a small page at a time would cost as much as transforming it.
inline void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
    std::uintptr_t address = reinterpret_cast<std::uintptr_t>(memory), skew = address % PAGE;
    if (bytes >= HUGE_PAGE) madvise(reinterpret_cast<void*>(address - skew), bytes + skew, MADV_HUGEPAGE);
#endif
}

template <class T>
class Buffer {
public:
    Buffer() = default;
    explicit Buffer(std::size_t size) { require(size); }
    Buffer(Buffer&& other) noexcept { swap(other); }
    Buffer& operator=(Buffer&& other) noexcept { return swap(other), *this; }
    ~Buffer() { std::free(memory_); }

    // Makes room for `size` elements. Growing loses the contents.
    T* require(std::size_t size) {
        if (size <= size_) return data();
        if (size > PTRDIFF_MAX / 2 / sizeof(T)) throw std::bad_alloc();
        std::size_t bytes = size * sizeof(T), alignment = bytes < HUGE_PAGE ? CACHE_LINE : HUGE_PAGE;
        void* memory = std::malloc(bytes + alignment - 1);
        if (!memory) throw std::bad_alloc();
        std::free(memory_);
        memory_ = memory, size_ = size;
        data_ = reinterpret_cast<T*>((reinterpret_cast<std::uintptr_t>(memory) + alignment - 1) & -alignment);
        prefer_huge_pages(data_, bytes);
        return data_;
    }

    T* data() const { return data_; }
    T& operator[](std::size_t i) const { return data()[i]; }
    std::size_t size() const { return size_; }

    void swap(Buffer& other) noexcept {
        std::swap(memory_, other.memory_);
        std::swap(data_, other.data_);
        std::swap(size_, other.size_);
    }

private:
    void* memory_ = nullptr;
    T* data_ = nullptr;
    std::size_t size_ = 0;
};

// Room for arrays that all live as long as it does. They come from a few large Buffers, so on huge pages.
template <class T>
class Arena {
public:
    // `size` fills whole cache lines.
    T* take(std::size_t size) {
        // The gap keeps arrays that are read side by side out of each other's cache sets.
        if (size * sizeof(T) >= PAGE) size += GAP_LINES * CACHE_LINE / sizeof(T);
        if (size > left_) {
            std::size_t room = std::max(size, total_);
            next_ = buffers_.emplace_back(room).data();
            left_ = room, total_ += room;
        }
        left_ -= size;
        return std::exchange(next_, next_ + size);
    }

private:
    static constexpr std::size_t GAP_LINES = 5;

    std::vector<Buffer<T>> buffers_;
    T* next_ = nullptr;
    std::size_t left_ = 0, total_ = 0;
};

}  // namespace relaxed
