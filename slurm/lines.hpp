#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace pathmill::slurm {

// The pieces between separators. A separator at the very end starts no further piece.
inline std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> pieces;
  for (std::size_t first = 0; first < text.size();) {
    const std::size_t last = std::min(text.find(separator, first), text.size());
    pieces.emplace_back(text.substr(first, last - first));
    first = last + 1;
  }
  return pieces;
}

}  // namespace pathmill::slurm
