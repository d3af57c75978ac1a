// Sharing a long loop among threads that start with it and end with it.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <thread>
#include <vector>

namespace relaxed {

inline std::atomic<std::size_t> max_threads{1};

// A thread is started only for about this many nanoseconds of work: less is lost again in moving the data
// between caches.
constexpr std::size_t SHORTEST_SHARE = 1 << 19;

// Calls task(0), ..., task(count - 1), which take `work` nanoseconds in all, do not throw and pass no
// checkpoint.
template <class Task>
void in_parallel(std::size_t count, std::size_t work, const Task& task) {
    std::size_t threads = std::min({max_threads.load(), count, work / SHORTEST_SHARE});
    if (threads <= 1) {
        for (std::size_t i = 0; i < count; ++i) task(i);
        return;
    }
    std::atomic<std::size_t> next{0};
    auto take_tasks = [&] {
        for (std::size_t i; (i = next++) < count;) task(i);
    };
    std::vector<std::thread> helpers;
    try {
        while (helpers.size() + 1 < threads) helpers.emplace_back(take_tasks);
    } catch (const std::exception&) {
        // The system has no more threads to give.
    }
    take_tasks();
    for (std::thread& helper : helpers) helper.join();
}

}  // namespace relaxed
