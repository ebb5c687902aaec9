#include "pipeline/engine/attempts.hpp"

#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/files/outputs/pending_file.hpp"
#include "io/files/text_file.hpp"

namespace pathmill {
namespace {

// Levels from here on all mean the full effort, and only say whose turn it is.
constexpr EffortLevel first_turn = 64;
constexpr EffortLevel last_turn = 240;

}  // namespace

Attempts::Attempts(std::filesystem::path file, std::string fingerprint, std::size_t row_count)
    : file_(std::move(file)), fingerprint_(std::move(fingerprint)), untried_from_(row_count) {
  constexpr long header_bytes = 100;
  const std::vector<std::string> saved = absl::StrSplit(
      read_tail(file_, header_bytes + static_cast<long>(row_count)).value_or(""), absl::MaxSplits('\n', 2));
  if (saved.size() == 3 && saved[0] == fingerprint_ && saved[2].size() == row_count &&
      absl::SimpleAtod(saved[1], &seconds_too_few_to_prepare_)) {
    std::transform(saved[2].begin(), saved[2].end(), untried_from_.begin(),
                   [](char level) { return std::min(static_cast<EffortLevel>(level), last_turn); });
  }
}

void Attempts::note_start(std::uint64_t row, EffortLevel level) {
  const std::lock_guard lock(mutex_);
  untried_from_[row] = std::max(untried_from_[row], static_cast<EffortLevel>(level + 1));
}

std::optional<EffortLevel> Attempts::lowest_untried(const std::vector<bool>& is_open) {
  const std::lock_guard lock(mutex_);
  std::optional<EffortLevel> lowest;
  for (std::size_t row = 0; row < is_open.size(); ++row) {
    if (is_open[row]) lowest = std::min(untried_from_[row], lowest.value_or(last_turn));
  }
  if (lowest != last_turn) return lowest;
  std::fill(untried_from_.begin(), untried_from_.end(), first_turn);
  return first_turn;
}

void Attempts::mark_tried(EffortLevel level, std::vector<bool>& rows) const {
  const std::lock_guard lock(mutex_);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (untried_from_[row] > level) rows[row] = true;
  }
}

void Attempts::note_unfinished_preparation(double seconds) {
  const std::lock_guard lock(mutex_);
  seconds_too_few_to_prepare_ = std::max(seconds_too_few_to_prepare_, seconds);
}

double Attempts::seconds_too_few_to_prepare() const {
  const std::lock_guard lock(mutex_);
  return seconds_too_few_to_prepare_;
}

void Attempts::save() const {
  const std::lock_guard lock(mutex_);
  std::string text = fmt::format("{}\n{}\n", fingerprint_, seconds_too_few_to_prepare_);
  text.append(untried_from_.begin(), untried_from_.end());
  publish_text(file_, text);
}

}  // namespace pathmill
