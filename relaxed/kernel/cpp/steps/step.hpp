// One rule of a Program: it defines term n of its output from terms of its inputs.
#pragma once

#include "steps/terms.hpp"

namespace relaxed {

// All that a step remembers is a cache. So it may start at any term, skip terms that others appended, and be
// stopped at any checkpoint.
class Step {
public:
    explicit Step(Terms& out) : out(out) {}
    virtual ~Step() = default;

    // A run begins, with room for `target` terms reserved.
    virtual void begin(size_t /* target */) {}

    // Drops whatever refers to the program's Blocks.
    virtual void forget() {}

    // Appends one term, or returns false if that needs a division by a non-unit.
    virtual bool next() = 0;

    // The same, until there are `stop` terms.
    virtual bool extend(size_t stop) = 0;

    // Roughly the nanoseconds that a term takes, apart from work that passes its own checkpoints.
    virtual size_t weight() const { return 8; }

    Terms& out;
};

// A step modulo one word.
class WordStep : public Step {
protected:
    WordStep(const Modulus& modulus, Terms& out) : Step(out), modulus_(modulus) {}

    const Modulus& modulus_;
};

// `extend` by repeating `next`, which is inlined when the class is final.
template <class Rule>
bool extend_by_terms(Rule& step, size_t stop) {
    while (step.out.size() < stop)
        if (!step.next()) return false;
    return true;
}

}  // namespace relaxed
