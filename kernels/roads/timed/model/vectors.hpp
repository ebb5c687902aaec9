// Tests on 256-bit vectors that compile to a few instructions, both with AVX2 and without it.
#pragma once

#include <cstdint>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace pathmill::timed {

// Whether a comparison of two vectors is true in any lane.
template <class Mask>
[[gnu::always_inline]] inline bool is_any_set(const Mask& mask) {
  using Words = long long __attribute__((vector_size(32)));
  const auto words = reinterpret_cast<Words>(mask);
  const auto either =
      __builtin_shufflevector(words, words, 0, 1) | __builtin_shufflevector(words, words, 2, 3);
#if defined(__SSE2__)
  return _mm_movemask_epi8(either) != 0;
#else
  return (either[0] | either[1]) != 0;
#endif
}

}  // namespace pathmill::timed
