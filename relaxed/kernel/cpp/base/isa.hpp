// The choice of instruction set, made once at run time. base/each_isa.hpp compiles loops for all of them.
#pragma once

#include <cstring>

#include "base/modular.hpp"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "the kernel needs a little-endian machine"
#endif

namespace relaxed {

enum class Isa { portable, neon, avx2, avx512 };

// The best set that the processor has, or a lower one named by RELAXED_ISA.
extern const Isa active_isa;

const char* isa_name(Isa isa);

// The most 32-bit lanes in a vector of any set.
constexpr size_t MAX_LANES = 16;

}  // namespace relaxed

// The version of a function that suits this processor: RELAXED_DISPATCH(name)(arguments).
#if defined(__x86_64__)
#define RELAXED_DISPATCH(name) \
    (active_isa == Isa::avx512 ? avx512::name : active_isa == Isa::avx2 ? avx2::name : portable::name)
#elif defined(__aarch64__)
#define RELAXED_DISPATCH(name) (active_isa == Isa::neon ? neon::name : portable::name)
#else
#define RELAXED_DISPATCH(name) (portable::name)
#endif

#define RELAXED_INLINE inline __attribute__((always_inline))
#define RELAXED_PRAGMA(text) _Pragma(#text)
#define RELAXED_UNROLL RELAXED_PRAGMA(GCC unroll 16)

#ifdef __clang__
#define RELAXED_BEGIN_TARGET(features) \
    RELAXED_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define RELAXED_END_TARGET RELAXED_PRAGMA(clang attribute pop)
#else
#define RELAXED_BEGIN_TARGET(features) RELAXED_PRAGMA(GCC push_options) RELAXED_PRAGMA(GCC target(features))
#define RELAXED_END_TARGET RELAXED_PRAGMA(GCC pop_options)
#endif
