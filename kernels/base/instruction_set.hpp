// Chooses at run time between the portable and the AVX2 loops.
#pragma once

#include <cstdint>

namespace pathmill {

// Which build of the inner loops runs. Both give the same answers.
enum class InstructionSet : std::uint8_t { portable, avx2 };

// `avx2` includes carry-less multiplication.
inline InstructionSet best_instruction_set() {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("pclmul")) return InstructionSet::avx2;
#endif
  return InstructionSet::portable;
}

}  // namespace pathmill

// Marks a function that may be called only under InstructionSet::avx2.
#if defined(__x86_64__)
#define PATHMILL_AVX2 __attribute__((target("avx2,pclmul")))
#else
#define PATHMILL_AVX2
#endif
