// Per-vertex state that a search can reuse without clearing all of it.
#pragma once

#include <cstddef>
#include <vector>

#include "kernels/model/support/buffer.hpp"

namespace pathmill {

// A value for each id, which resets to `blank` in time proportional to the ids that were set.
// T needs operator==, and a value that was set is never set back to blank.
template <IdType Id, class T>
class ScratchMap {
 public:
  ScratchMap(std::size_t id_count, T blank) : values_(id_count, blank), blank_(blank) {}

  const T& operator[](Id id) const { return values_[id]; }
  void set(Id id, const T& value) {
    if (values_[id] == blank_) touched_.push_back(id);
    values_[id] = value;
  }
  const std::vector<Id>& touched() const { return touched_; }
  void clear() {
    for (const Id id : touched_) values_[id] = blank_;
    touched_.clear();
  }

 private:
  IdBuffer<Id, T> values_;
  std::vector<Id> touched_;
  T blank_;
};

}  // namespace pathmill
