// Compiles a header of hot loops once for each instruction set. At the top level of a .cpp file, write
//
//     #define RELAXED_LOOPS "my_loops.hpp"
//     #include "base/each_isa.hpp"
//
// and call its functions, from namespace relaxed, as RELAXED_DISPATCH(name)(arguments). The header of loops
// sees the vectors of base/simd.hpp. It has no include guard and includes nothing: what it needs is included
// before, so that no shared inline function is compiled for a set that the processor may lack. Use this once
// a file.
#include "base/isa.hpp"

// Slow to parse, so only the files with loops include them.
#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace relaxed {
namespace {

namespace portable {
#include "base/simd_portable.hpp"
#include "base/simd.hpp"
#include RELAXED_LOOPS
}  // namespace portable

#if defined(__x86_64__)

RELAXED_BEGIN_TARGET("avx2,fma,bmi2")
namespace avx2 {
#include "base/simd_avx2.hpp"
#include "base/simd.hpp"
#include RELAXED_LOOPS
}  // namespace avx2
RELAXED_END_TARGET

RELAXED_BEGIN_TARGET("avx2,fma,bmi2,avx512f,avx512dq,avx512vl,avx512bw")
namespace avx512 {
#include "base/simd_avx512.hpp"
#include "base/simd.hpp"
#include RELAXED_LOOPS
}  // namespace avx512
RELAXED_END_TARGET

#elif defined(__aarch64__)

namespace neon {
#include "base/simd_neon.hpp"
#include "base/simd.hpp"
#include RELAXED_LOOPS
}  // namespace neon

#endif

}  // namespace
}  // namespace relaxed

#undef RELAXED_LOOPS
