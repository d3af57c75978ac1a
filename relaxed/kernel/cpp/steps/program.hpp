// A schedule of steps that extend Terms together, each reading the others' outputs as they appear.
#pragma once

#include <optional>

#include "steps/blocks.hpp"
#include "steps/step.hpp"

namespace relaxed {

// A step finds its term n at tick n + lag, and within a tick the steps go in the order in which they were
// added. A term that is read before it exists throws std::out_of_range. The modulus and the Terms must
// outlive the Program, and each Terms is the output of at most one step. The *_step functions document the
// rules.
class Program {
public:
    template <class Arithmetic>
    Program(const Arithmetic& modulus, BlockSizes sizes) : blocks_(modulus, sizes) {}
    Program(const Program&) = delete;

    Blocks& blocks() { return blocks_; }
    void add(std::unique_ptr<Step> step, i64 lag) { entries_.push_back({std::move(step), lag}); }

    // Extends each step's output to its target. It stops early, and returns the position of the step, if a
    // term needs a division by a non-unit. After that or any exception, the terms found stand and it may be
    // run again.
    std::optional<size_t> run(const std::vector<size_t>& targets);

private:
    struct Entry {
        std::unique_ptr<Step> step;
        i64 lag;
    };

    // A step's part in one run: the ticks [start, stop).
    struct Shift {
        Step* step;
        size_t position;
        i64 start, stop;
    };

    void plan(const std::vector<size_t>& targets);
    bool is_leap(const std::vector<size_t>& targets) const;
    std::optional<size_t> run_ticks(size_t ticks);

    Blocks blocks_;
    std::vector<Entry> entries_;
    std::vector<Shift> waiting_, active_;  // Latest start first; by position.
};

}  // namespace relaxed
