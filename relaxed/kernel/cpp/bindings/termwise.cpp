// The extension's side of termwise.py.
#include "bindings/word_view.hpp"

namespace relaxed {
namespace {

// A new array whose entry i is entry(i), computed in order.
template <class Entry>
Object tabulate(size_t size, Entry entry) {
    constexpr size_t STRETCH = 1 << 14;
    WordArray result(size);
    LongWork work;
    for (size_t start = 0; start < size; start += STRETCH) {
        size_t stop = std::min(size, start + STRETCH);
        checkpoint(stop - start);
        for (size_t i = start; i < stop; ++i) result.data[i] = entry(i);
    }
    return std::move(result.object);
}

// add_vectors(modulus, a, b) and subtract_vectors(modulus, a, b)
template <u64 (Modulus::*OPERATION)(u64, u64) const>
Object call_combine(Arguments arguments) {
    arguments.expect(3);
    const Modulus modulus(to_word(arguments[0]));
    WordView a(arguments[1]), b(arguments[2], a.size);
    return tabulate(a.size,
                    [modulus, a = a.data, b = b.data](size_t i) { return (modulus.*OPERATION)(a[i], b[i]); });
}

// scale_blocks(modulus, a, factors, width)
Object call_scale_blocks(Arguments arguments) {
    arguments.expect(4);
    const Modulus modulus(to_word(arguments[0]));
    size_t width = std::max<size_t>(to_size(arguments[3]), 1);
    WordView a(arguments[1]), factors(arguments[2], ceil_div(a.size, width));
    return tabulate(a.size,
                    [modulus, width, a = a.data, factor = factors.data, left = width](size_t i) mutable {
                        if (!left) left = width, ++factor;
                        --left;
                        return modulus.mul(a[i], *factor);
                    });
}

// One inversion serves a whole batch of units (Montgomery). Several chains of products run side by side.
void invert_batch(const Modulus modulus, Span a, u64* out) {
    constexpr size_t CHAINS = 4;
    u64 running[CHAINS] = {1, 1, 1, 1};
    for (size_t i = 0; i < a.size; ++i) {
        u64& product = running[i % CHAINS];
        out[i] = product;
        if (a[i]) product = modulus.mul(product, a[i]);
    }
    for (u64& product : running) product = modulus.inverse(product);
    for (size_t i = a.size; i--;) {
        u64& inverse = running[i % CHAINS];
        if (!inverse || !a[i]) {
            out[i] = modulus.inverse(a[i]);
        } else {
            out[i] = modulus.mul(out[i], inverse);
            inverse = modulus.mul(inverse, a[i]);
        }
    }
}

// reciprocals(modulus, a): the array, and whether all of a are units
Object call_reciprocals(Arguments arguments) {
    constexpr size_t BATCH = 1 << 11, NANOSECONDS_EACH = 8;
    arguments.expect(2);
    const Modulus modulus(to_word(arguments[0]));
    WordView a(arguments[1]);
    WordArray result(a.size);
    {
        LongWork work;
        for (size_t start = 0; start < a.size; start += BATCH) {
            Span batch = a.span().slice(start, start + BATCH);
            checkpoint(batch.size * NANOSECONDS_EACH);
            invert_batch(modulus, batch, result.data + start);
        }
    }
    bool all_units = !std::count(result.data, result.data + a.size, 0);
    return own(PyTuple_Pack(2, result.object.get(), all_units ? Py_True : Py_False));
}

// progression(modulus, first, ratio, step, length)
Object call_progression(Arguments arguments) {
    arguments.expect(5);
    const Modulus modulus(to_word(arguments[0]));
    auto residue = [&](size_t i) { return to_residue(arguments[i], modulus.value()); };
    u64 next = residue(1), step = residue(3);
    Multiplier ratio = modulus.multiplier(residue(2));
    return tabulate(to_size(arguments[4]), [=](size_t) mutable {
        return std::exchange(next, modulus.add(ratio.value == 1 ? next : modulus.mul(next, ratio), step));
    });
}

// running_products(modulus, a)
Object call_running_products(Arguments arguments) {
    arguments.expect(2);
    const Modulus modulus(to_word(arguments[0]));
    WordView a(arguments[1]);
    return tabulate(a.size + 1, [modulus, a = a.data, product = u64(1)](size_t i) mutable {
        return i ? product = modulus.mul(product, a[i - 1]) : product;
    });
}

const Export ADD_VECTORS("add_vectors", call_combine<&Modulus::add>);
const Export SUBTRACT_VECTORS("subtract_vectors", call_combine<&Modulus::sub>);
const Export SCALE_BLOCKS("scale_blocks", call_scale_blocks);
const Export RECIPROCALS("reciprocals", call_reciprocals);
const Export PROGRESSION("progression", call_progression);
const Export RUNNING_PRODUCTS("running_products", call_running_products);

}  // namespace
}  // namespace relaxed
