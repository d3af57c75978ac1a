// How long computations give way: they report their work, and the thread's Pacer may throw to stop them.
#pragma once

#include <cstddef>
#include <utility>

namespace relaxed {

// While one is alive, it hears of the checkpoints of the thread that made it.
class Pacer {
public:
    Pacer() : outer_(std::exchange(current_, this)) {}
    Pacer(const Pacer&) = delete;
    virtual ~Pacer() { current_ = outer_; }

    friend void checkpoint(std::size_t work);

private:
    static constexpr std::size_t WORK_BETWEEN_PAUSES = 1 << 18;

    virtual void pause() = 0;

    static inline thread_local Pacer* current_ = nullptr;
    Pacer* outer_;
    std::size_t work_ = 0;
};

// Reports work of about that many nanoseconds. It may throw, so the caller's state must be valid.
inline void checkpoint(std::size_t work) {
    Pacer* pacer = Pacer::current_;
    if (!pacer || (pacer->work_ += work) < Pacer::WORK_BETWEEN_PAUSES) return;
    pacer->work_ = 0;
    pacer->pause();
}

}  // namespace relaxed
