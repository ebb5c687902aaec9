// When a scenario's `avoid` keeps a contact from happening. A test on `time` may cut out only a part of it.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/contacts/outbreak/outbreak_query.hpp"

namespace pathmill {

class AvoidedMoments {
 public:
  AvoidedMoments() = default;
  explicit AvoidedMoments(const OutbreakQuery& query) : rows_(query.chain.avoided), test_(query.avoid) {
    if (test_ != nullptr) changes_ = test_->tested_moments();
  }

  bool has_any() const { return rows_ != nullptr || test_ != nullptr; }
  bool holds(RowId row, Instant time) const {
    return (rows_ != nullptr && (*rows_)[index_of(row)] != 0) ||
           (test_ != nullptr && test_->passes_at(row, time));
  }
  // The next moment after `time` at which that may be different.
  Instant next_change(Instant time) const {
    const auto change = std::lower_bound(changes_.begin(), changes_.end(), time);
    return change == changes_.end() ? Instant::never() : Instant{std::nextafter(change->value, HUGE_VAL)};
  }

 private:
  const std::vector<std::uint8_t>* rows_ = nullptr;
  const BoundTest* test_ = nullptr;
  std::vector<Instant> changes_;
};

}  // namespace pathmill
