#include "base/isa.hpp"

#include <cstdlib>

namespace relaxed {
namespace {

bool is_supported(Isa isa) {
#if defined(__x86_64__)
    __builtin_cpu_init();
    bool avx2 =
        __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2");
    if (isa == Isa::avx2) return avx2;
    if (isa == Isa::avx512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
#elif defined(__aarch64__)
    if (isa == Isa::neon) return true;
#endif
    return isa == Isa::portable;
}

Isa choose() {
    const char* wanted = std::getenv("RELAXED_ISA");
    Isa best = Isa::portable;
    for (Isa isa : {Isa::portable, Isa::neon, Isa::avx2, Isa::avx512}) {
        if (!is_supported(isa)) continue;
        if (wanted && !std::strcmp(wanted, isa_name(isa))) return isa;
        best = isa;
    }
    return best;
}

}  // namespace

const char* isa_name(Isa isa) {
    static const char* const NAMES[] = {"portable", "neon", "avx2", "avx512"};
    return NAMES[int(isa)];
}

const Isa active_isa = choose();

}  // namespace relaxed
