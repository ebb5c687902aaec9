// The checks of `pathmill verify`.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "jobs/roads/slack_check.hpp"

namespace pathmill {

// Holds a batch's answers, in the order of their file, against its queries and the network's tables.
// The batch need not be prepared.
class Audit {
 public:
  explicit Audit(const Batch& batch) : batch_(batch) {}

  // Each returns what is wrong, or nothing.
  std::string check(const Answer& answer);
  std::string check_end() const;

 private:
  std::string check_place(const Answer& answer);

  const Batch& batch_;
  std::size_t next_query_ = 0;
  std::optional<SlackCheck> slack_;
};

}  // namespace pathmill
