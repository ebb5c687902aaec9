#include "io/tables/words.hpp"

#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>

namespace pathmill {

std::vector<std::string> split_list(std::string_view text, char separator) {
  if (text.empty()) return {};
  std::vector<std::string> pieces = absl::StrSplit(std::string(text), separator);
  for (std::string& piece : pieces) piece = std::string(trimmed(piece));
  return pieces;
}

bool is_one_of(std::string_view word, std::string_view list) {
  if (word.empty() || list.find(word) == std::string_view::npos) return false;
  const auto words = absl::StrSplit(absl::string_view(list.data(), list.size()), ' ');
  return std::find(words.begin(), words.end(), absl::string_view(word.data(), word.size())) != words.end();
}

bool is_one_slip_from(std::string_view one, std::string_view other) {
  for (; !one.empty() && !other.empty() && one.front() == other.front(); other.remove_prefix(1))
    one.remove_prefix(1);
  for (; !one.empty() && !other.empty() && one.back() == other.back(); other.remove_suffix(1))
    one.remove_suffix(1);
  const bool are_swapped = one.size() == 2 && other.size() == 2 && one[0] == other[1] && one[1] == other[0];
  return are_swapped || std::max(one.size(), other.size()) == 1;
}

std::string listed(const std::vector<std::string>& pieces, const std::string& separator) {
  return absl::StrJoin(pieces, separator);
}

}  // namespace pathmill
