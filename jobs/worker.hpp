#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "jobs/batch.hpp"

namespace pathmill {

// One thread's solvers for a prepared batch.
class Worker {
 public:
  explicit Worker(const Batch& batch) : batch_(&batch) {}

  // The task's answers, by rising query. Nothing if it was short of memory and this is not its last try.
  // If `limits.stop` is set meanwhile, the answers mean nothing.
  std::optional<std::vector<Answer>> solve(const Task& task, const Limits& limits);

 private:
  std::optional<std::vector<Answer>> search(Family family, const Group& group, const Limits& limits);
  std::vector<Answer> search_one_by_one(Family family, const Group& group, const Limits& limits);

  const Batch* batch_;
  std::array<std::unique_ptr<Solver>, families.size()> solvers_;
};

}  // namespace pathmill
