#include "steps/program.hpp"

#include "base/pacer.hpp"

namespace relaxed {
namespace {

constexpr size_t WORK_PER_CHECKPOINT = 1 << 15;
constexpr size_t LEAP_RATIO = 4, LEAP_BLOCKS = 1024;

}  // namespace

// All room is reserved here, before the first checkpoint, so no Terms move during the run.
void Program::plan(const std::vector<size_t>& targets) {
    if (targets.size() != entries_.size())
        throw std::invalid_argument("a program needs one target for each step");
    waiting_.clear(), active_.clear();
    for (size_t position = entries_.size(); position--;) {
        auto& [step, lag] = entries_[position];
        size_t known = step->out.size(), target = targets[position];
        if (target <= known) continue;
        step->begin(target);
        step->out.reserve(target);
        waiting_.push_back({step.get(), position, i64(known) + lag, i64(target) + lag});
    }
    std::sort(waiting_.begin(), waiting_.end(), [](const Shift& a, const Shift& b) {
        return a.start != b.start ? a.start > b.start : a.position > b.position;
    });
}

// After a run that multiplies the length, the spectra are freed. They take most of the memory, the reader has
// probably finished, and making them again costs a small part of that run.
bool Program::is_leap(const std::vector<size_t>& targets) const {
    size_t known = 0, wanted = 0;
    for (const Entry& entry : entries_) known = std::max(known, entry.step->out.size());
    for (size_t target : targets) wanted = std::max(wanted, target);
    return wanted >= std::max(LEAP_RATIO * known, LEAP_BLOCKS * blocks_.sizes.smallest);
}

std::optional<size_t> Program::run(const std::vector<size_t>& targets) {
    plan(targets);
    bool leap = is_leap(targets);
    for (i64 tick = 0; !waiting_.empty() || !active_.empty();) {
        if (active_.empty()) tick = waiting_.back().start;
        size_t continuing = active_.size();
        for (; !waiting_.empty() && waiting_.back().start == tick; waiting_.pop_back())
            active_.push_back(waiting_.back());
        std::inplace_merge(active_.begin(), active_.begin() + continuing, active_.end(),
                           [](const Shift& a, const Shift& b) { return a.position < b.position; });

        // The same steps are active until the next one starts or stops.
        i64 change = waiting_.empty() ? INT64_MAX : waiting_.back().start;
        for (const Shift& shift : active_) change = std::min(change, shift.stop);
        if (auto stuck = run_ticks(size_t(change - tick))) return stuck;
        tick = change;
        auto is_over = [&](const Shift& shift) { return shift.stop == tick; };
        active_.erase(std::remove_if(active_.begin(), active_.end(), is_over), active_.end());
    }
    if (leap) {
        for (Entry& entry : entries_) entry.step->forget();
        blocks_.clear();
    }
    return std::nullopt;
}

std::optional<size_t> Program::run_ticks(size_t ticks) {
    size_t weight = 0;
    for (const Shift& shift : active_) weight += shift.step->weight();
    while (ticks) {
        size_t count = std::min(ticks, WORK_PER_CHECKPOINT / weight + 1);
        if (active_.size() == 1) {
            Step& step = *active_[0].step;
            if (!step.extend(step.out.size() + count)) return active_[0].position;
        } else {
            for (size_t i = 0; i < count; ++i)
                for (const Shift& shift : active_)
                    if (!shift.step->next()) return shift.position;
        }
        ticks -= count;
        checkpoint(count * weight);
    }
    return std::nullopt;
}

}  // namespace relaxed
