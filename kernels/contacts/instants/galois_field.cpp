#include "kernels/contacts/instants/galois_field.hpp"

#include <array>

#if defined(__x86_64__)
#include <wmmintrin.h>
#endif

namespace pathmill {
namespace {

// `bits` times x^64, which equals x^4 + x^3 + x + 1. At most 60 bits fit.
constexpr FieldElement wrapped(std::uint64_t bits) { return bits ^ bits << 1 ^ bits << 3 ^ bits << 4; }

// Horner's rule on the hexadecimal digits of b.
FieldElement multiply_portably(FieldElement a, FieldElement b) {
  std::array<FieldElement, 16> multiples{0, a};
  for (std::size_t digit = 2; digit < 16; digit += 2) {
    multiples[digit] = multiples[digit / 2] << 1 ^ wrapped(multiples[digit / 2] >> 63);
    multiples[digit + 1] = multiples[digit] ^ a;
  }
  FieldElement product = 0;
  for (int shift = 60; shift >= 0; shift -= 4)
    product = product << 4 ^ wrapped(product >> 60) ^ multiples[b >> shift & 15];
  return product;
}

#if defined(__x86_64__)
PATHMILL_AVX2 void multiply_carry_less(std::span<FieldElement> values,
                                       std::span<const FieldElement> factors) {
  const __m128i modulus = _mm_cvtsi64_si128(wrapped(1));
  for (std::size_t at = 0; at < values.size(); ++at) {
    const __m128i product = _mm_clmulepi64_si128(_mm_cvtsi64_si128(static_cast<long long>(values[at])),
                                                 _mm_cvtsi64_si128(static_cast<long long>(factors[at])), 0);
    const __m128i once = _mm_clmulepi64_si128(product, modulus, 1);
    const __m128i twice = _mm_clmulepi64_si128(once, modulus, 1);
    values[at] =
        static_cast<FieldElement>(_mm_cvtsi128_si64(_mm_xor_si128(_mm_xor_si128(product, once), twice)));
  }
}
#endif

}  // namespace

void multiply_each(std::span<FieldElement> values, std::span<const FieldElement> factors,
                   [[maybe_unused]] InstructionSet instructions) {
#if defined(__x86_64__)
  if (instructions == InstructionSet::avx2) return multiply_carry_less(values, factors);
#endif
  for (std::size_t at = 0; at < values.size(); ++at) values[at] = multiply_portably(values[at], factors[at]);
}

}  // namespace pathmill
