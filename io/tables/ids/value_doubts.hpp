// Finds a value in a test that misses the cells which it was probably meant for. Such a test is sound, and
// would quietly avoid or leave out nothing.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "kernels/model/expression/test.hpp"

namespace pathmill {

struct ValueDoubt {
  std::size_t comparison;
  std::string words;  // as in "'Motorway' does not find 'motorway' in the column 'highway'; ..."
};

// Which values of a comparison are expected to find a cell.
enum class Expected : std::uint8_t { none, some, all };

// The first doubt about comparisons that are all on one column, whose distinct cells are `texts`.
std::optional<ValueDoubt> doubt_values(std::span<const ColumnComparison* const> comparisons,
                                       std::span<const std::string> texts, Expected expected);

}  // namespace pathmill
