// GF(2^64) as binary polynomials modulo x^64 + x^4 + x^3 + x + 1. Addition is exclusive or.
#pragma once

#include <cstdint>
#include <span>

#include "kernels/base/instruction_set.hpp"

namespace pathmill {

using FieldElement = std::uint64_t;

// values[i] *= factors[i]
void multiply_each(std::span<FieldElement> values, std::span<const FieldElement> factors,
                   InstructionSet instructions);

}  // namespace pathmill
