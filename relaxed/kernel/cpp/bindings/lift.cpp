// The extension's side of lifting.py.
#include "bindings/lift_rules.hpp"

namespace relaxed::lift {
namespace {

constexpr size_t ROW_BYTES = BATCH * sizeof(u32);
// Enough work for the GIL to be let go at once: other threads are waiting to start on their own shares.
constexpr size_t LONG_WORK = 1 << 20;

// Only the last batch may be short.
std::vector<u32> to_primes(PyObject* vector, size_t batches, u32 least = SMALLEST_PRIME) {
    Residues words(vector, PRIME_LIMIT);
    std::vector<u32> primes(words.span().data, words.span().data + words.span().size);
    bool is_valid = batches && ceil_div(primes.size(), BATCH) == batches;
    for (u32 p : primes) is_valid &= p > least && p % 2;
    if (!is_valid) fail(PyExc_ValueError, "each batch needs 16 primes between 2^24 and 2^30");
    return primes;
}

Levels to_levels(const Items& items) {
    items.expect(3);
    return {to_size(items[0]), to_size(items[1]), to_size(items[2])};
}

Object new_bytes(size_t size) { return own(PyBytes_FromStringAndSize(nullptr, Py_ssize_t(size))); }

Object to_words(const u64* words, size_t count) {
    WordArray array(count);
    std::copy_n(words, count, array.data);
    return std::move(array.object);
}

Object to_arrays(const std::vector<std::vector<u64>>& vectors) {
    Object result = own(PyList_New(0));
    for (const auto& words : vectors) append(result, to_words(words.data(), words.size()));
    return result;
}

// It never changes, so any number of threads may use it.
class Contents {
public:
    // Graph(rules, marks)
    explicit Contents(Arguments arguments) : graph_(to_graph(arguments)) {}

    bool is_bounded() const { return graph_.is_bounded; }

    // boxes(step, indices)
    Object boxes(Arguments arguments) const {
        arguments.expect(2);
        need_marks();
        size_t step = to_step(arguments[0]);
        Residues indices(arguments[1], graph_.rules[step].length);
        std::vector<u64> words;
        for (size_t i = 0; i < indices.span().size; ++i) {
            const Box& box = graph_.boxes[step][indices.span()[i]];
            for (size_t j = MARKS - graph_.marks; j < MARKS; ++j)
                words.insert(words.end(), {u64(box.low[j]), u64(box.high[j] + 1)});
        }
        return to_words(words.data(), words.size());
    }

    // shapes()
    Object shapes(Arguments arguments) const {
        arguments.expect(0);
        need_marks();
        std::vector<u64> words;
        for (size_t step = 0; step < graph_.rules.size(); ++step) {
            size_t slots = 0;
            for (const Box& box : graph_.boxes[step]) slots += box.slots();
            words.insert(words.end(), {slots, graph_.is_pointwise(step) ? graph_.frame(step).slots() : 0});
        }
        return to_words(words.data(), words.size());
    }

    // sizes(steps)
    Object sizes(Arguments arguments) const {
        arguments.expect(1);
        Items items(arguments[0]);
        std::vector<size_t> steps;
        for (size_t i = 0; i < items.size; ++i) steps.push_back(to_step(items[i]));
        std::vector<std::vector<u64>> found;
        {
            LongWork work;
            found = bound_sizes(graph_, steps);
        }
        return to_arrays(found);
    }

    // denominators(step, primes)
    Object denominators(Arguments arguments) const {
        arguments.expect(2);
        size_t step = to_step(arguments[0]);
        Items items(arguments[1]);
        std::vector<u64> primes, words;
        for (size_t i = 0; i < items.size; ++i) primes.push_back(Modulus::checked(to_word(items[i])));
        {
            LongWork work;
            checkpoint(LONG_WORK);
            for (Rise rise : bound_denominators(graph_, step, primes))
                words.insert(words.end(), {rise.index, rise.prime, rise.exponent});
        }
        return to_words(words.data(), words.size());
    }

    // residues(levels, primes, outputs, skips)
    Object residues(Arguments arguments) const {
        arguments.expect(4);
        Levels levels = to_levels(Items(arguments[0]));
        Items skips(arguments[3]);
        std::vector<u32> primes = to_primes(arguments[1], skips.size);
        Outputs outputs = to_outputs(Items(arguments[2]));
        std::vector<std::vector<Request>> requests(skips.size);
        Object result = own(PyList_New(0));
        for (size_t batch = 0; batch < skips.size; ++batch) {
            Items skip(skips[batch]);
            skip.expect(outputs.requests.size());
            size_t count = 0;
            std::vector<size_t> starts;
            for (size_t i = 0; i < skip.size; ++i) {
                Request& request = requests[batch].emplace_back(outputs.requests[i]);
                request.indices = request.indices.slice(to_size(skip[i]), request.indices.size);
                starts.push_back(count), count += count_slots(request);
            }
            Object rows = new_bytes(count * ROW_BYTES);
            u32* out = reinterpret_cast<u32*>(PyBytes_AS_STRING(rows.get()));
            if (primes.size() < BATCH * (batch + 1)) std::fill_n(out, count * BATCH, 0);
            for (size_t i = 0; i < skip.size; ++i) requests[batch][i].out = out + starts[i] * BATCH;
            append(result, rows);
        }
        LongWork work;
        checkpoint(LONG_WORK);
        find_residues(graph_, levels, primes, requests);
        return result;
    }

    // words(levels, primes, outputs, modulus)
    Object words(Arguments arguments) const {
        arguments.expect(4);
        need_marks();
        Levels levels = to_levels(Items(arguments[0]));
        std::vector<u32> primes = to_primes(arguments[1], 1, 2);
        Outputs outputs = to_outputs(Items(arguments[2]));
        u64 modulus = to_word(arguments[3]);
        std::vector<std::vector<u64>> found;
        {
            LongWork work;
            found = find_words(graph_, levels, modulus, primes, outputs.requests);
        }
        return to_arrays(found);
    }

private:
    struct Outputs {
        std::vector<std::unique_ptr<Residues>> indices;
        std::vector<Request> requests;
    };

    static Graph to_graph(Arguments arguments) {
        arguments.expect(2);
        size_t marks = to_index(arguments[1], MARKS + 1);
        std::vector<Rule> rules = to_rules(arguments[0], marks);
        LongWork work;
        return Graph(std::move(rules), marks);
    }

    size_t to_step(PyObject* number) const { return to_index(number, graph_.rules.size()); }

    Outputs to_outputs(const Items& items) const {
        Outputs outputs;
        for (size_t i = 0; i < items.size; ++i) {
            Items output(items[i]);
            output.expect(2);
            size_t step = to_step(output[0]);
            outputs.indices.push_back(std::make_unique<Residues>(output[1], graph_.rules[step].length));
            outputs.requests.push_back({step, outputs.indices.back()->span(), nullptr});
        }
        return outputs;
    }

    size_t count_slots(const Request& request) const {
        if (!graph_.marks) return request.indices.size;
        size_t count = 0;
        for (size_t i = 0; i < request.indices.size; ++i)
            count += graph_.boxes[request.step][request.indices[i]].slots();
        return count;
    }

    void need_marks() const {
        if (!graph_.marks) fail(PyExc_ValueError, "this graph has no marks");
    }

    Graph graph_;
};

using Class = Wrapped<Contents>;

template <Object (Contents::*METHOD)(Arguments) const>
PyObject* method(PyObject* self, PyObject* arguments) {
    return guarded([&] {
        try {
            if (!Class::of(self).is_bounded()) throw NoProof();
            return (Class::of(self).*METHOD)(Items(arguments));
        } catch (const NoProof&) {
            return share(Py_None);
        }
    });
}

// remainder(primes, product, batches, starts, count, small)
Object call_remainder(Arguments arguments) {
    arguments.expect(6);
    Items batches(arguments[2]), starts(arguments[3]);
    starts.expect(batches.size);
    std::vector<u32> primes = to_primes(arguments[0], batches.size);
    size_t count = to_index(arguments[4], MAX_LENGTH);
    std::string_view product = to_bytes(arguments[1]);
    std::vector<const u32*> rows;
    for (size_t i = 0; i < batches.size; ++i) {
        std::string_view batch = to_bytes(batches[i]);
        size_t start = to_index(starts[i], MAX_LENGTH);
        if (batch.size() < (start + count) * ROW_BYTES) fail(PyExc_ValueError, "a batch lacks some rows");
        rows.push_back(limbs_of(batch) + start * BATCH);
    }
    Residues words(arguments[5], PRIME_LIMIT);
    std::vector<u32> small(words.span().data, words.span().data + words.span().size);
    size_t width = remainder_width(product.size());
    Object digits = new_bytes(count * width);
    char* out = PyBytes_AS_STRING(digits.get());
    std::vector<u64> pairs;
    if (count) {
        // Both in one call: between two, a thread would wait for the GIL.
        LongWork work;
        checkpoint(count * primes.size() * batches.size);
        remainder(primes, product, rows, count, out);
        if (!small.empty())
            pairs = small_factors(reinterpret_cast<u32*>(out), width / sizeof(u32), count, small);
    }
    return own(PyTuple_Pack(2, digits.get(), to_words(pairs.data(), pairs.size()).get()));
}

PyMethodDef methods[] = {{"boxes", method<&Contents::boxes>, METH_VARARGS},
                         {"shapes", method<&Contents::shapes>, METH_VARARGS},
                         {"words", method<&Contents::words>, METH_VARARGS},
                         {"sizes", method<&Contents::sizes>, METH_VARARGS},
                         {"denominators", method<&Contents::denominators>, METH_VARARGS},
                         {"residues", method<&Contents::residues>, METH_VARARGS},
                         {}};

const Export GRAPH = Class::exported("relaxed.kernel.Graph", {{Py_tp_methods, methods}});
const Export REMAINDER("remainder", call_remainder);

}  // namespace
}  // namespace relaxed::lift
