#include "lifting/graph.hpp"

#include <numeric>

#include "base/pacer.hpp"

namespace relaxed::lift {

Graph::Graph(std::vector<Rule> given, size_t marks) : rules(std::move(given)), marks(marks) {
    tabulate_divisors();
    try {
        find_turns();
        if (marks) boxes = bound_degrees(*this);
    } catch (const NoProof&) {
        is_bounded = false;
    }
}

Box Graph::frame(size_t step) const {
    Box frame = {};
    for (const Box& box : boxes[step])
        for (size_t i = 0; i < MARKS; ++i) frame.high[i] = std::max(frame.high[i], int(box.extent(i)) - 1);
    return frame;
}

bool Graph::is_pointwise(size_t step) const {
    const Rule& rule = rules[step];
    if (rule.kind != Kind::termwise) return rule.kind == Kind::product || rule.kind == Kind::compose;
    return std::min(frame(rule.edges[0].source).slots(), frame(rule.edges[1].source).slots()) > 1;
}

void Graph::tabulate_divisors() {
    size_t length = 0;
    for (const Rule& rule : rules)
        if (rule.kind == Kind::divisors) length = std::max(length, rule.length);
    divisor_starts_.assign(length + 1, 0);
    for (size_t k = 2; k < length; ++k)
        for (size_t n = k; n < length; n += k) ++divisor_starts_[n];
    for (size_t n = 1; n <= length; ++n) divisor_starts_[n] += divisor_starts_[n - 1];
    divisors_.resize(divisor_starts_[length]);
    for (size_t k = length; k-- > 2;)
        for (size_t n = k; n < length; n += k) divisors_[--divisor_starts_[n]] = u32(k);
}

// Each step goes as far as its sources allow, and then waits for the first of them that is short. So the time
// is that of looking at each edge once a term, in whatever order the rules stand.
void Graph::find_turns() {
    std::vector<size_t> sizes(rules.size()), passed(rules.size());
    std::vector<std::vector<u32>> waiting(rules.size());
    std::vector<u32> ready(rules.size());
    std::iota(ready.rbegin(), ready.rend(), 0);
    auto limit = [&](const Edge& edge) { return i64(sizes[edge.source]) * edge.stride + edge.offset; };
    while (!ready.empty()) {
        u32 step = ready.back();
        const Rule& rule = rules[step];
        size_t &size = sizes[step], &edge = passed[step], awaited = rule.head;
        i64 stop = i64(std::min(rule.start, sizes[rule.head]));
        if (size >= rule.start) {
            while (edge < rule.edges.size() && limit(rule.edges[edge]) > i64(size)) ++edge;
            if (edge < rule.edges.size()) {
                awaited = rule.edges[edge].source;
            } else {
                stop = i64(rule.length), edge = 0;
                for (const Edge& each : rule.edges) stop = std::min(stop, limit(each));
            }
        }
        if (stop <= i64(size)) {
            ready.pop_back();
            if (size < rule.length) waiting[awaited].push_back(step);
            continue;
        }
        checkpoint(8 * (rule.edges.size() + waiting[step].size() + 1));
        if (turns.empty() || turns.back().step != step) turns.push_back({step, 0});
        size = turns.back().stop = u32(stop);
        // The readers go under this step, which may go on by itself.
        ready.insert(ready.end() - 1, waiting[step].begin(), waiting[step].end());
        waiting[step].clear();
    }
    for (size_t step = 0; step < rules.size(); ++step)
        if (sizes[step] < rules[step].length) throw NoProof();
}

}  // namespace relaxed::lift
