// The counts of a run's answers, in words.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/answers/matrix/matrix_file.hpp"
#include "io/answers/tally.hpp"
#include "kernels/model/vocabulary.hpp"

namespace pathmill {

// A file may hold codes that this release does not know.
template <class Enum>
std::string name_of_code(std::int64_t code) {
  const auto names = names_of(Enum{});
  const auto position = static_cast<std::size_t>(code);
  return position < names.size() ? std::string(names[position]) : std::to_string(code);
}

std::vector<std::string> tally_lines(const Tally& tally);  // the counts by status, reason and kernel
std::vector<std::string> matrix_lines(const MatrixLayout& layout, const Tally& tally);  // its size and gaps
std::string_view advice_for(Reason reason);  // on an invalid or undecided row

}  // namespace pathmill
