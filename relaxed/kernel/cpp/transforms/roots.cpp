#include "transforms/roots.hpp"

#include <pthread.h>

#include <mutex>
#include <vector>

namespace relaxed {
namespace {

// The tables that are kept serve transforms of this total length, each counted as at least the second.
constexpr size_t CACHED_LENGTH = 1 << 26, LEAST_COUNTED = 1 << 16;
constexpr u64 ROOT_CANDIDATES = 100;

// A w with w^(length / 2) = -1, or 0. Such a root makes the transform invertible whether or not p is prime.
// Each length gets a power of the same root, so that tables agree where they overlap.
u64 principal_root(const Modulus& p, size_t length) {
    u64 minus_one = p.value() - 1;
    for (u64 g = 2; g < std::min(ROOT_CANDIDATES, p.value()); ++g) {
        u64 symbol = p.power(g, minus_one / 2);
        if (symbol == minus_one) return p.power(g, minus_one / length);
        if (symbol != 1) break;
    }
    return 0;
}

Twiddles tabulate(const Modulus& p, u64 root, size_t length) {
    size_t count = length / 2;
    Twiddles table{Buffer<u32>(count), Buffer<u32>(count)};
    u32 *values = table.values.data(), *quotients = table.quotients.data();
    values[0] = 1;
    for (size_t filled = 1; filled < count; filled *= 2) {
        auto step = ShortMultiplier::of(p.power(root, count / (2 * filled)), p.value());
        for (size_t k = 0; k < filled; ++k) {
            u32 product = values[k] * step.value - u32(u64(values[k]) * step.quotient >> 32) * u32(p.value());
            values[filled + k] = std::min(product, product - u32(p.value()));
        }
    }
    // With 2^96 / p rounded up, the error is too small to change the floor.
    u128 reciprocal = (u128(1) << 96) / p.value() + 1;
    for (size_t k = 0; k < count; ++k) quotients[k] = u32(values[k] * reciprocal >> 64);
    return table;
}

std::shared_ptr<const Roots> build(u32 prime, size_t length) {
    Modulus p(prime);
    u64 root = principal_root(p, length);
    if (!root) return nullptr;
    u32 montgomery = prime;
    while (montgomery * prime != 1) montgomery *= 2 - montgomery * prime;
    return std::make_shared<Roots>(
        Roots{prime, montgomery, length, tabulate(p, root, length), tabulate(p, p.inverse(root), length)});
}

// The tables used last. They are immutable, so a longer one replaces a shorter one without harm to its
// holders.
class Cache {
public:
    // A child must not inherit the lock from a thread that it lacks.
    Cache() {
        auto unlock = [] { mutex_.unlock(); };
        pthread_atfork([] { mutex_.lock(); }, unlock, unlock);
    }

    std::shared_ptr<const Roots> get(u32 prime, size_t length) {
        std::lock_guard<std::mutex> lock(mutex_);
        auto entry = position(prime);
        if (entry == entries_.end() || (*entry)->length < length) return nullptr;
        std::rotate(entries_.begin(), entry, entry + 1);
        return entries_.front();
    }

    void put(const std::shared_ptr<const Roots>& roots) {
        std::lock_guard<std::mutex> lock(mutex_);
        if (auto entry = position(roots->prime); entry != entries_.end()) entries_.erase(entry);
        entries_.insert(entries_.begin(), roots);
        size_t total = 0;
        auto is_beyond = [&](auto& kept) {
            return (total += std::max(kept->length, LEAST_COUNTED)) > CACHED_LENGTH;
        };
        entries_.erase(std::find_if(entries_.begin(), entries_.end(), is_beyond), entries_.end());
    }

private:
    using Entries = std::vector<std::shared_ptr<const Roots>>;

    Entries::iterator position(u32 prime) {
        return std::find_if(entries_.begin(), entries_.end(),
                            [&](auto& roots) { return roots->prime == prime; });
    }

    static inline std::mutex mutex_;
    Entries entries_;
};

Cache& cache = *new Cache;  // Never destroyed: daemon threads may outlive the process's statics.

}  // namespace

std::shared_ptr<const Roots> Roots::find(u64 p, size_t length) {
    if (p >= TRANSFORM_PRIME_LIMIT || (p - 1) % length) return nullptr;
    auto roots = cache.get(u32(p), length);
    if (!roots && (roots = build(u32(p), length))) cache.put(roots);
    return roots;
}

}  // namespace relaxed
