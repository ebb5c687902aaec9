// What runs under a deadline have tried in vain. It is kept beside the checkpoints, so that the next run
// starts where this one gave up. It decides only the order of the work, and never a result.
#pragma once

#include <cstdint>
#include <filesystem>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

namespace pathmill {

// Each level doubles the effort of the one before.
using EffortLevel = std::uint8_t;

// Any thread may call.
class Attempts {
 public:
  // Takes over what `file` says of the work with this fingerprint.
  Attempts(std::filesystem::path file, std::string fingerprint, std::size_t row_count);

  void note_start(std::uint64_t row, EffortLevel level);
  // The lowest level at which one of these rows has not been tried. Nothing if there are no rows.
  std::optional<EffortLevel> lowest_untried(const std::vector<bool>& is_open);
  // Sets the flags of the rows that have been tried at this level or a higher one.
  void mark_tried(EffortLevel level, std::vector<bool>& rows) const;

  void note_unfinished_preparation(double seconds);
  double seconds_too_few_to_prepare() const;

  void save() const;

 private:
  std::filesystem::path file_;
  std::string fingerprint_;
  mutable std::mutex mutex_;  // guards the rest
  std::vector<EffortLevel> untried_from_;
  double seconds_too_few_to_prepare_ = 0;
};

}  // namespace pathmill
