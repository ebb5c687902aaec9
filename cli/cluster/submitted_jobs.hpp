// Asks SLURM what has become of a submission's jobs.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/cluster/record.hpp"
#include "slurm/queue.hpp"

namespace pathmill {

// One submission's jobs, as SLURM saw them at one moment.
class SubmittedJobs {
 public:
  SubmittedJobs() = default;
  // Throws SlurmError. It never takes silence for the end of the jobs.
  SubmittedJobs(const WorkFolder& work, const SubmissionRecord& record);

  const std::vector<slurm::QueuedJob>& of(slurm::Stage stage) const {
    return jobs_[static_cast<std::size_t>(stage)];
  }
  std::vector<slurm::QueuedJob> alive() const;
  std::vector<slurm::QueuedJob> alive(slurm::Stage stage) const;

 private:
  std::array<std::vector<slurm::QueuedJob>, slurm::stages.size()> jobs_;
};

std::filesystem::path script_path(const WorkFolder& work, slurm::Stage stage);  // absolute

// Of whole arrays, each once.
std::vector<std::string> ids_of(const std::vector<slurm::QueuedJob>& jobs);

}  // namespace pathmill
