// The extension's side of Program in programs.py.
#include "bindings/terms.hpp"
#include "steps/compose_step.hpp"
#include "steps/first_order_step.hpp"
#include "steps/index_steps.hpp"
#include "steps/product_step.hpp"
#include "steps/program.hpp"
#include "steps/wide_steps.hpp"

namespace relaxed {
namespace {

// Lags and offsets are small enough to add to an index.
i64 to_offset(PyObject* number) {
    constexpr i64 LIMIT = i64(1) << 62;
    i64 offset = to_integer(number);
    if (offset <= -LIMIT || offset >= LIMIT)
        fail(PyExc_OverflowError, "a lag or offset must be below 2^62 in size");
    return offset;
}

BlockSizes to_block_sizes(PyObject* sequence) {
    Items sizes(sequence);
    sizes.expect(3);
    return {to_size(sizes[0]), to_size(sizes[1]), to_size(sizes[2])};
}

class Contents {
public:
    // Program(modulus, steps, block_sizes=None)
    explicit Contents(Arguments arguments) : modulus_((arguments.expect(2, 3), arguments[0])) {
        Items steps(arguments[1]);
        std::vector<Terms*> outputs;
        auto build = [&](const auto& modulus) {
            bool is_tuned = arguments.size < 3 || arguments[2] == Py_None;
            program_.emplace(modulus,
                             is_tuned ? BlockSizes::tuned_for(modulus) : to_block_sizes(arguments[2]));
            for (size_t i = 0; i < steps.size; ++i) outputs.push_back(&add_step(modulus, Items(steps[i])));
        };
        modulus_.wide ? build(*modulus_.wide) : build(word_.emplace(modulus_.word));
        std::sort(outputs.begin(), outputs.end());
        if (std::adjacent_find(outputs.begin(), outputs.end()) != outputs.end())
            fail(PyExc_ValueError, "two steps have the same output");
    }

    Object run(PyObject* sequence) {
        Items items(sequence);
        std::vector<size_t> targets(items.size);
        for (size_t i = 0; i < items.size; ++i) targets[i] = size_t(std::max<i64>(0, to_offset(items[i])));
        if (running_) fail(PyExc_RuntimeError, "this program is already running");
        std::optional<size_t> stuck;
        {
            Pins pins{*this};
            LongWork work([&] { pins.set(true); });
            stuck = program_->run(targets);
        }
        return own(PyLong_FromSsize_t(stuck ? Py_ssize_t(*stuck) : -1));
    }

private:
    // While other threads or signal handlers can run, they must not move the Terms or enter the program.
    struct Pins {
        Contents& owner;

        void set(bool running) {
            if (owner.running_ == running) return;
            owner.running_ = running;
            for (Held& held : owner.held_) running ? ++held.terms->pins : --held.terms->pins;
        }
        ~Pins() { set(false); }
    };

    struct Held {
        Object object;
        Terms* terms;
    };

    Terms& hold(PyObject* object) {
        Terms& terms = to_terms(object, modulus_);
        held_.push_back({share(object), &terms});
        return terms;
    }

    LinearPart to_part(PyObject* sequence) {
        Items part(sequence);
        part.expect(3);
        return {&hold(part[0]), to_offset(part[1]), modulus_.to_limbs(part[2])};
    }

    std::vector<LinearPart> to_parts(PyObject* sequence) {
        Items items(sequence);
        std::vector<LinearPart> parts;
        parts.reserve(items.size);
        for (size_t i = 0; i < items.size; ++i) parts.push_back(to_part(items[i]));
        return parts;
    }

    // Returns the step's output.
    template <class Arithmetic>
    Terms& add_step(const Arithmetic& modulus, const Items& step) {
        auto is = [&](const char* kind) {
            return step.size && PyUnicode_Check(step[0]) && !PyUnicode_CompareWithASCIIString(step[0], kind);
        };
        step.expect(is("compose") ? 7 : is("termwise") || is("first order") ? 6 : 5);
        Terms& out = hold(step[1]);
        i64 lag = to_offset(step[2]);
        Blocks& blocks = program_->blocks();
        std::unique_ptr<Step> rule;
        if (is("linear")) {
            rule = linear_step(modulus, out, to_parts(step[3]), modulus_.to_limbs(step[4]));
        } else if (is("product")) {
            rule = product_step(modulus, out, hold(step[3]), hold(step[4]), blocks, lag);
        } else if (is("termwise")) {
            rule = termwise_step(modulus, out, hold(step[3]), hold(step[4]), to_word(step[5]));
        } else if (is("dilate")) {
            rule = dilate_step(modulus, out, hold(step[3]), to_word(step[4]));
        } else if (is("divisors")) {
            rule = divisors_step(modulus, out, hold(step[3]), hold(step[4]));
        } else if (is("compose")) {
            rule = compose_step(modulus, out, hold(step[3]), hold(step[4]), to_size(step[5]),
                                to_word(step[6]), blocks.sizes);
        } else if (is("first order") && word_) {
            rule = first_order_step(*word_, out, hold(step[3]), to_part(step[4]), modulus_.to_limbs(step[5]));
        } else {
            fail(PyExc_ValueError, "there is no such kind of step");
        }
        program_->add(std::move(rule), lag);
        return out;
    }

    AnyModulus modulus_;
    std::optional<Modulus> word_;
    std::vector<Held> held_;
    std::optional<Program> program_;
    bool running_ = false;
};

using Class = Wrapped<Contents>;

PyObject* run(PyObject* self, PyObject* targets) {
    return guarded([&] { return Class::of(self).run(targets); });
}

PyMethodDef methods[] = {{"run", run, METH_O}, {}};

const Export PROGRAM = Class::exported("relaxed.kernel.Program", {{Py_tp_methods, methods}});

}  // namespace
}  // namespace relaxed
