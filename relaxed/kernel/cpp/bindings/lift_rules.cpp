#include "bindings/lift_rules.hpp"

namespace relaxed::lift {
namespace {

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
    std::string_view digits = to_bytes(bytes.get());
    int is_negative = PyObject_RichCompareBool(number, size.get(), Py_NE);
    if (is_negative < 0 || PyErr_CheckSignals() < 0) throw PythonError();
    table.append(limbs_of(digits), digits.size() / sizeof(u32), is_negative);
}

// The table starts with so many ones.
Table to_table(PyObject* sequence, size_t ones = 0) {
    Items items(sequence);
    if (!items.size) fail(PyExc_ValueError, "a table needs an entry");
    Table table;
    for (u32 one = 1; ones--;) table.append(&one, 1, false);
    for (size_t i = 0; i < items.size; ++i) append_integer(table, items[i]);
    return table;
}

Monomial to_monomial(PyObject* sequence, size_t marks) {
    Items items(sequence);
    items.expect(marks);
    Monomial monomial = {};
    for (size_t i = 0; i < marks; ++i) {
        i64 exponent = to_integer(items[i]);
        if (exponent < -DEGREE_LIMIT || exponent > DEGREE_LIMIT)
            fail(PyExc_ValueError, "an exponent is too large");
        monomial[MARKS - marks + i] = int(exponent);
    }
    return monomial;
}

Edge to_edge(const Items& items, Kind kind, bool is_first, size_t count) {
    items.expect(3);
    i64 offset = to_integer(items[1]), stride = i64(to_index(items[2], MAX_LENGTH));
    bool has_any_stride = kind == Kind::dilate || (kind == Kind::compose && is_first);
    i64 most = kind == Kind::sum ? i64(MAX_LENGTH) : kind == Kind::compose,
        least = kind == Kind::sum ? -most : 0;
    if ((has_any_stride ? !stride : stride != 1 + (kind == Kind::divisors && is_first)) || offset < least ||
        offset > most)
        fail(PyExc_ValueError, "an edge does not suit its step");
    return {to_index(items[0], count), offset, stride};
}

// Those of a sum and of a divisor sum may be left out. A substitution leaves the marks that the ring lacks.
std::vector<Monomial> to_monomials(const Items& items, const Rule& rule, size_t marks) {
    size_t count = rule.kind == Kind::sum          ? rule.edges.size()
                   : rule.kind == Kind::substitute ? marks
                   : rule.kind == Kind::select
                       ? 2
                       : rule.kind == Kind::divisors || rule.kind == Kind::slope || rule.kind == Kind::divide;
    if (!items.size && !rule.acts_on_marks()) return std::vector<Monomial>(count);
    items.expect(count);
    std::vector<Monomial> monomials(rule.kind == Kind::substitute ? MARKS - marks : 0);
    for (size_t i = 0; i < count; ++i) monomials.push_back(to_monomial(items[i], marks));
    return monomials;
}

Rule to_rule(const Items& items, size_t count, size_t marks) {
    items.expect(9);
    Kind kind = Kind(to_index(items[0], size_t(marks ? Kind::reduce : Kind::compose) + 1));
    Rule rule{kind, to_index(items[1], MAX_LENGTH)};
    rule.head = to_index(items[2], count), rule.start = to_index(items[3], rule.length + 1);
    Items edges(items[4]), weights(items[5]);
    weights.expect(kind == Kind::sum ? edges.size : 0);
    edges.expect(kind == Kind::sum                              ? edges.size
                 : kind == Kind::table                          ? 0
                 : kind == Kind::dilate || rule.acts_on_marks() ? 1
                                                                : 2);
    for (size_t i = 0; i < edges.size; ++i) rule.edges.push_back(to_edge(Items(edges[i]), kind, !i, count));
    for (size_t i = 0; i < weights.size; ++i) rule.weights.push_back(to_table(weights[i]));
    if (rule.start && kind != Kind::sum && kind != Kind::divisors)
        fail(PyExc_ValueError, "only a sum has a head");
    rule.table = to_table(items[6], kind == Kind::substitute ? MARKS - marks : 0);
    rule.count = to_index(items[7], MAX_LENGTH);
    rule.monomials = to_monomials(Items(items[8]), rule, marks);
    if ((kind == Kind::substitute && rule.table.last() != MARKS - 1) ||
        (kind == Kind::divide && !(rule.monomials[0] > Monomial{} && rule.table[0].is_sign())))
        fail(PyExc_ValueError, "the operands do not suit their step");
    return rule;
}

}  // namespace

size_t to_index(PyObject* number, size_t stop) {
    size_t index = to_size(number);
    if (index >= stop) fail(PyExc_IndexError, "a step, length or offset is out of range");
    return index;
}

std::vector<Rule> to_rules(PyObject* sequence, size_t marks) {
    Items items(sequence);
    std::vector<Rule> rules;
    for (size_t i = 0; i < items.size; ++i) rules.push_back(to_rule(Items(items[i]), items.size, marks));
    return rules;
}

}  // namespace relaxed::lift
