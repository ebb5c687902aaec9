// Answers the tasks of a batch on one thread, and copes with a search that runs out of memory.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "jobs/batch.hpp"

namespace pathmill {

// Where a task's first answers go when they have grown large.
struct Overflow {
  std::size_t row_bytes = 0;  // what an answer takes there, and each of its steps
  std::size_t step_bytes = 0;
  QueryId first_wanted{};  // an earlier try handed over the queries before it
  std::function<void(std::span<const Answer>, QueryId next)> take = {};  // `next` has the following answer
};

// Whether one search answers all rows, with the sum of their efforts.
bool pools_its_effort(const Group& group);
// Whether the rows would take far longer one by one, or might then get other paths of the same length.
bool shares_a_search(const Group& group);

// One thread's solvers for a prepared batch.
class Worker {
 public:
  explicit Worker(const Batch& batch) : batch_(&batch) {}

  // The task's wanted answers, by rising query, but for those that overflowed. Nothing if it was short of
  // memory and this is not its last try, or if `limits.stop` was set meanwhile.
  std::optional<std::vector<Answer>> solve(const Task& task, const Limits& limits,
                                           const Overflow& overflow = {});

 private:
  bool search(Family family, const Group& group, const Limits& limits, const TakeAnswers& take);

  const Batch* batch_;
  std::array<std::unique_ptr<Solver>, families.size()> solvers_;
};

}  // namespace pathmill
