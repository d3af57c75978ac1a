// The extension's side of lifting.py.
#include <string_view>

#include "bindings/binding.hpp"
#include "lifting/graph.hpp"

namespace relaxed::lift {
namespace {

constexpr size_t MAX_LENGTH = size_t(1) << 30, ROW_BYTES = BATCH * sizeof(u32);
// Enough work for the GIL to be let go at once: other threads are waiting to start on their own shares.
constexpr size_t LONG_WORK = 1 << 20;

size_t to_index(PyObject* number, size_t stop) {
    size_t index = to_size(number);
    if (index >= stop) fail(PyExc_IndexError, "a step, length or offset is out of range");
    return index;
}

std::string_view contents(PyObject* bytes) {
    if (!PyBytes_Check(bytes)) fail(PyExc_TypeError, "expected bytes");
    return {PyBytes_AS_STRING(bytes), size_t(PyBytes_GET_SIZE(bytes))};
}

const u32* limbs_of(std::string_view bytes) { return reinterpret_cast<const u32*>(bytes.data()); }

void append_integer(Table& table, PyObject* number) {
    Object size = own(PyNumber_Absolute(number));
    if (PyLong_CheckExact(number)) {
        int overflow;
        u64 word = u64(PyLong_AsLongLongAndOverflow(size.get(), &overflow));
        u32 limbs[] = {u32(word), u32(word >> 32)};
        if (!overflow) return table.append(limbs, 2, PyLong_AsLongLong(number) < 0);
    }
    size_t count = to_size(own(PyObject_CallMethod(size.get(), "bit_length", nullptr)).get()) / 32 + 1;
    Object bytes = own(PyObject_CallMethod(size.get(), "to_bytes", "ns", Py_ssize_t(4 * count), "little"));
    std::string_view digits = contents(bytes.get());
    int is_negative = PyObject_RichCompareBool(number, size.get(), Py_NE);
    if (is_negative < 0 || PyErr_CheckSignals() < 0) throw PythonError();
    table.append(limbs_of(digits), digits.size() / sizeof(u32), is_negative);
}

Table to_table(PyObject* sequence) {
    Items items(sequence);
    if (!items.size) fail(PyExc_ValueError, "a table needs an entry");
    Table table;
    for (size_t i = 0; i < items.size; ++i) append_integer(table, items[i]);
    return table;
}

Rule to_rule(const Items& items, size_t count) {
    items.expect(7);
    Rule rule{Kind(to_index(items[0], size_t(Kind::divisors) + 1)), to_index(items[1], MAX_LENGTH)};
    rule.head = to_index(items[2], count), rule.start = to_index(items[3], rule.length + 1);
    Items edges(items[4]), weights(items[5]);
    for (size_t i = 0; i < edges.size; ++i) {
        Items edge(edges[i]);
        edge.expect(3);
        i64 offset = to_integer(edge[1]), stride = i64(to_index(edge[2], MAX_LENGTH));
        bool is_plain =
            rule.kind == Kind::dilate ? stride > 0 : stride == 1 + (rule.kind == Kind::divisors && !i);
        if (!is_plain || (offset && rule.kind != Kind::sum) || offset < -i64(MAX_LENGTH) ||
            offset > i64(MAX_LENGTH))
            fail(PyExc_ValueError, "an edge does not suit its step");
        rule.edges.push_back({to_index(edge[0], count), offset, stride});
    }
    for (size_t i = 0; i < weights.size; ++i) rule.weights.push_back(to_table(weights[i]));
    edges.expect(rule.kind == Kind::sum      ? weights.size
                 : rule.kind == Kind::table  ? 0
                 : rule.kind == Kind::dilate ? 1
                                             : 2);
    if (rule.start && (rule.kind == Kind::product || rule.kind == Kind::table))
        fail(PyExc_ValueError, "a product or a table has no head");
    rule.table = to_table(items[6]);
    return rule;
}

std::vector<u32> to_primes(PyObject* vector, size_t batches) {
    Residues words(vector, PRIME_LIMIT);
    std::vector<u32> primes(words.span().data, words.span().data + words.span().size);
    bool is_valid = batches && primes.size() == batches * BATCH;
    for (u32 p : primes) is_valid &= p > SMALLEST_PRIME && p % 2;
    if (!is_valid) fail(PyExc_ValueError, "each batch needs 16 primes between 2^24 and 2^30");
    return primes;
}

Object new_bytes(size_t size) { return own(PyBytes_FromStringAndSize(nullptr, Py_ssize_t(size))); }

void append(const Object& list, const Object& item) {
    if (PyList_Append(list.get(), item.get()) < 0) throw PythonError();
}

Object to_words(const u64* words, size_t count) {
    WordArray array(count);
    std::copy_n(words, count, array.data);
    return std::move(array.object);
}

// It never changes, so any number of threads may use it.
class Contents {
public:
    // Graph(rules)
    explicit Contents(Arguments arguments) {
        arguments.expect(1);
        Items rules(arguments[0]);
        for (size_t i = 0; i < rules.size; ++i) graph_.rules.push_back(to_rule(Items(rules[i]), rules.size));
        graph_.tabulate_divisors();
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
        Object result = own(PyList_New(0));
        for (const auto& bits : found) append(result, to_words(bits.data(), bits.size()));
        return result;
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
        Items levels(arguments[0]), outputs(arguments[2]), skips(arguments[3]);
        levels.expect(3);
        std::vector<u32> primes = to_primes(arguments[1], skips.size);
        std::vector<std::unique_ptr<Residues>> indices;
        std::vector<std::vector<Request>> requests(skips.size);
        Object result = own(PyList_New(0));
        for (size_t i = 0; i < outputs.size; ++i) {
            Items output(outputs[i]);
            output.expect(2);
            size_t step = to_step(output[0]);
            Span all = indices.emplace_back(std::make_unique<Residues>(output[1], graph_.rules[step].length))
                           ->span();
            Object batches = own(PyList_New(0));
            for (size_t batch = 0; batch < skips.size; ++batch) {
                Items skip(skips[batch]);
                skip.expect(outputs.size);
                Span wanted = all.slice(to_size(skip[i]), all.size);
                Object rows = new_bytes(wanted.size * ROW_BYTES);
                requests[batch].push_back(
                    {step, wanted, reinterpret_cast<u32*>(PyBytes_AS_STRING(rows.get()))});
                append(batches, rows);
            }
            append(result, batches);
        }
        Levels sizes{to_size(levels[0]), to_size(levels[1]), to_size(levels[2])};
        LongWork work;
        checkpoint(LONG_WORK);
        find_residues(graph_, sizes, primes, requests);
        return result;
    }

private:
    size_t to_step(PyObject* number) const { return to_index(number, graph_.rules.size()); }

    Graph graph_;
};

using Class = Wrapped<Contents>;

template <Object (Contents::*METHOD)(Arguments) const>
PyObject* method(PyObject* self, PyObject* arguments) {
    return guarded([&] {
        try {
            return (Class::of(self).*METHOD)(Items(arguments));
        } catch (const NoProof&) {
            return share(Py_None);
        }
    });
}

// remainder(primes, product, batches, count, after, small)
Object call_remainder(Arguments arguments) {
    arguments.expect(6);
    Items batches(arguments[2]);
    std::vector<u32> primes = to_primes(arguments[0], batches.size);
    size_t count = to_index(arguments[3], MAX_LENGTH), after = to_index(arguments[4], MAX_LENGTH);
    std::string_view product = contents(arguments[1]);
    std::vector<const u32*> rows;
    for (size_t i = 0; i < batches.size; ++i) {
        std::string_view batch = contents(batches[i]);
        if (batch.size() % ROW_BYTES || batch.size() < (count + after) * ROW_BYTES)
            fail(PyExc_ValueError, "a batch lacks some rows");
        rows.push_back(limbs_of(batch.substr(batch.size() - (count + after) * ROW_BYTES)));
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

PyMethodDef methods[] = {{"sizes", method<&Contents::sizes>, METH_VARARGS},
                         {"denominators", method<&Contents::denominators>, METH_VARARGS},
                         {"residues", method<&Contents::residues>, METH_VARARGS},
                         {}};

const Export GRAPH = Class::exported("relaxed.kernel.Graph", {{Py_tp_methods, methods}});
const Export REMAINDER("remainder", call_remainder);

}  // namespace
}  // namespace relaxed::lift
