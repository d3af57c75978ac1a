// A schedule of steps that extend Terms together, each reading the others' outputs as they appear.
#pragma once

#include <optional>

#include "steps/blocks.hpp"
#include "steps/linear_step.hpp"

namespace relaxed {

// A step finds its term n at tick n + lag, and within a tick the steps go in the order in which they were
// added. A term that is read before it exists throws std::out_of_range. The Terms must outlive the Program,
// and each is the output of at most one step. The *_step functions document the rules.
class Program {
public:
    explicit Program(const Modulus& modulus) : Program(modulus, BlockSizes::tuned_for(modulus)) {}
    Program(const Modulus& modulus, BlockSizes sizes) : modulus_(modulus), blocks_(modulus_, sizes) {}
    Program(const Program&) = delete;

    void add_linear(Terms& out, i64 lag, std::vector<LinearPart> parts, Polynomial divisor = {1});
    void add_product(Terms& out, i64 lag, const Terms& a, const Terms& b);
    void add_termwise(Terms& out, i64 lag, const Terms& a, const Terms& b, bool divide);
    void add_dilate(Terms& out, i64 lag, const Terms& source, size_t k);
    void add_divisors(Terms& out, i64 lag, const Terms& source, const Terms& weights);
    void add_compose(Terms& out, i64 lag, const Terms& f, const Terms& g, size_t order, bool newest);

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

    Modulus modulus_;
    Blocks blocks_;
    std::vector<Entry> entries_;
    std::vector<Shift> waiting_, active_;  // Latest start first; by position.
};

}  // namespace relaxed
