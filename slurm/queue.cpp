#include "slurm/queue.hpp"

#include <absl/strings/str_split.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <set>
#include <string_view>

#include "slurm/tool.hpp"

namespace pathmill::slurm {
namespace {

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

std::vector<std::string> on_cluster(std::vector<std::string> words, const std::string& cluster) {
  if (!cluster.empty()) words.insert(words.begin() + 1, "--clusters=" + cluster);
  return words;
}

std::optional<std::uint32_t> leading_number(std::string_view text) {
  std::uint32_t value = 0;
  const bool is_read = std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc();
  return is_read ? std::optional(value) : std::nullopt;
}

std::optional<std::uint32_t> setting_in(std::string_view configuration, std::string_view name) {
  const std::size_t found = configuration.find(name);
  if (found == std::string_view::npos) return std::nullopt;
  const std::size_t value = configuration.find_first_not_of(" =", found + name.size());
  return leading_number(configuration.substr(std::min(value, configuration.size())));
}

}  // namespace

// A state that we do not know counts as alive, so that no job is doubled. So does REVOKED, which a
// federation's job shows here while a sibling cluster runs it.
bool QueuedJob::is_alive() const {
  return !is_among(state, {"COMPLETED", "CANCELLED", "FAILED", "TIMEOUT", "NODE_FAIL", "PREEMPTED",
                           "BOOT_FAIL", "DEADLINE", "OUT_OF_MEMORY"});
}

// SLURM spells the second with blanks or with underscores, by its version.
bool QueuedJob::is_held_after_failure() const {
  return is_among(reason,
                  {"JobHoldMaxRequeue", "launch failed requeued held", "launch_failed_requeued_held"});
}

// Limits on one job never clear. Those on a group, a user or an account do, when other jobs end.
bool QueuedJob::is_stuck() const {
  if (!is_pending()) return false;
  const auto holds = [&](std::string_view part) { return reason.find(part) != std::string::npos; };
  if (reason.starts_with("AssocMax") || reason.starts_with("QOSMax"))
    return holds("PerJob") || holds("PerNode");
  return reason.starts_with("QOSMin") || is_held_after_failure() ||
         is_among(reason, {"DependencyNeverSatisfied", "PartitionConfig", "PartitionTimeLimit",
                           "PartitionNodeLimit", "MaxMemPerLimit", "BadConstraints", "InvalidAccount",
                           "InvalidQOS", "AccountNotAllowed", "QOSNotAllowed"});
}

std::vector<QueuedJob> own_jobs(const std::string& cluster) {
  std::vector<std::string> words{"squeue",
                                 "--noheader",
                                 "--all",
                                 "--array",
                                 "--states=all",
                                 fmt::format("--user={}", ::getuid()),
                                 "--format=%F|%K|%T|%r|%o"};
  if (cluster.empty()) words.emplace_back("--federation");
  const std::vector<std::string> lines = absl::StrSplit(run_tool(on_cluster(words, cluster)), '\n');
  std::vector<QueuedJob> jobs;
  std::set<std::string> seen_at_work;
  for (const std::string& line : lines) {
    // The script comes last, since its path may hold the separator.
    const std::vector<std::string> fields = absl::StrSplit(line, absl::MaxSplits('|', 4));
    if (fields.size() < 5) continue;
    const bool is_one_task = fields[1].find_first_not_of("0123456789") == std::string::npos;
    jobs.push_back(
        {fields[0], is_one_task ? leading_number(fields[1]) : std::nullopt, fields[2], fields[3], fields[4]});
    if (!jobs.back().is_elsewhere()) seen_at_work.insert(jobs.back().full_id());
  }
  std::erase_if(
      jobs, [&](const QueuedJob& job) { return job.is_elsewhere() && seen_at_work.contains(job.full_id()); });
  return jobs;
}

void cancel_jobs(const std::vector<std::string>& ids, const std::string& cluster) {
  if (ids.empty()) return;
  std::vector<std::string> words = on_cluster({"scancel", "--quiet"}, cluster);
  words.insert(words.end(), ids.begin(), ids.end());
  run_tool(words);
}

std::uint32_t most_array_tasks(const std::string& cluster) {
  constexpr std::uint32_t slurm_default = 1001;
  try {
    std::uint32_t most = UINT32_MAX;
    // Unlike the other commands, scontrol takes no list.
    for (const std::string& one : std::vector<std::string>(absl::StrSplit(cluster, ','))) {
      const std::string configuration = run_tool(on_cluster({"scontrol", "show", "config"}, one));
      const std::uint32_t size = setting_in(configuration, "MaxArraySize").value_or(slurm_default);
      most = std::min({most, size, setting_in(configuration, "max_array_tasks").value_or(size)});
    }
    return std::max(1U, most);
  } catch (const SlurmError&) {
    return slurm_default;
  }
}

}  // namespace pathmill::slurm
