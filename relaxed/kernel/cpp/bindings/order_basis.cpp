// The extension's side of order_basis.py.
#include <deque>

#include "base/vectors.hpp"
#include "bindings/binding.hpp"

namespace relaxed {
namespace {

// What is left of a combination. Its term n is terms[n - shift], so that a product by x moves nothing.
struct Row {
    size_t size, shift;
    std::vector<u64> terms;

    u64* at(size_t n) { return terms.data() + (n - shift); }
};

// The rows are in order of size. A row past the limit never acts on one within it, and is dropped.
bool is_dependent(const Modulus& modulus, std::deque<Row>& rows, size_t length, size_t limit, bool by_index) {
    const size_t count = rows.size();
    std::vector<u64> distances(by_index ? length : 0);
    for (size_t i = 0; i < distances.size(); ++i) distances[i] = modulus.reduce(u64(i));
    for (size_t n = 0; n < length && !rows.empty(); ++n) {
        auto first = std::find_if(rows.begin(), rows.end(), [n](Row& row) { return *row.at(n) != 0; });
        if (first == rows.end()) continue;
        Row pivot = std::move(*first);
        const Span rest{pivot.at(n), length - n};
        const u64 scale = modulus.neg(modulus.inverse(rest[0]));
        for (auto row = rows.erase(first); row != rows.end(); ++row) {
            checkpoint(rest.size);
            if (u64 c = *row->at(n))
                add_multiple(modulus, row->at(n), rest, modulus.multiplier(modulus.mul(c, scale)));
        }
        if ((pivot.size += count) > limit) continue;
        if (by_index) multiply_all(modulus, pivot.at(n), rest.data, distances.data(), rest.size);
        else ++pivot.shift;
        auto place =
            std::find_if(rows.rbegin(), rows.rend(), [&](const Row& row) { return row.size < pivot.size; });
        rows.insert(place.base(), std::move(pivot));
    }
    return !rows.empty();
}

// has_dependence(modulus, rows, length, limit, by_index)
Object call_has_dependence(Arguments arguments) {
    arguments.expect(5);
    const Modulus modulus(to_word(arguments[0]));
    const Items given(arguments[1]);
    const size_t length = to_size(arguments[2]), limit = to_size(arguments[3]);
    const bool by_index = to_size(arguments[4]);
    std::deque<Row> rows;
    for (size_t i = 0; i < std::min(given.size, limit); ++i) {
        const Residues residues(given[i], modulus.value());
        const Span terms = residues.span().slice(0, length);
        rows.push_back({i + 1, 0, {terms.data, terms.data + terms.size}});
        rows.back().terms.resize(length);
    }
    bool found;
    {
        LongWork work;
        found = is_dependent(modulus, rows, length, limit, by_index);
    }
    return share(found ? Py_True : Py_False);
}

const Export HAS_DEPENDENCE("has_dependence", call_has_dependence);

}  // namespace
}  // namespace relaxed
