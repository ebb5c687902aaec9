// What SLURM knows of our jobs. It forgets a job minutes after its end, so finished files are the truth.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace pathmill::slurm {

// A job, or one task of an array.
struct QueuedJob {
  std::string id;  // of the whole array
  std::optional<std::uint32_t> task{};
  std::string state{};   // PENDING, RUNNING, CANCELLED, ...
  std::string reason{};  // why it is pending
  std::string script{};

  std::string full_id() const { return task ? id + "_" + std::to_string(*task) : id; }
  bool is_alive() const;
  bool is_pending() const { return state == "PENDING"; }
  bool is_changing() const { return state == "COMPLETING"; }  // it may be ending, or being requeued
  bool is_elsewhere() const { return state == "REVOKED"; }    // a sibling cluster took it
  bool is_held_after_failure() const;  // by SLURM itself, which has given up starting it
  bool is_stuck() const;               // pending for a reason that waiting will not cure
};

// In all of these an empty `cluster` is the local one, and commas part several. They throw SlurmError.
std::vector<QueuedJob> own_jobs(const std::string& cluster);
void cancel_jobs(const std::vector<std::string>& ids, const std::string& cluster);

// How many tasks an array may have. SLURM's default if it cannot be asked.
std::uint32_t most_array_tasks(const std::string& cluster);

}  // namespace pathmill::slurm
