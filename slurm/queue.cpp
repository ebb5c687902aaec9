#include "slurm/queue.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <string_view>

#include "slurm/lines.hpp"
#include "slurm/tool.hpp"

namespace pathmill::slurm {
namespace {

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

std::vector<std::string> on_cluster(std::vector<std::string> words, const std::string& cluster) {
  if (!cluster.empty()) words.push_back("--clusters=" + cluster);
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

// A state that we do not know counts as alive, so that no job is doubled.
bool QueuedJob::is_alive() const {
  return !is_among(state, {"COMPLETED", "CANCELLED", "FAILED", "TIMEOUT", "NODE_FAIL", "PREEMPTED",
                           "BOOT_FAIL", "DEADLINE", "OUT_OF_MEMORY", "REVOKED"});
}

bool QueuedJob::is_stuck() const {
  return is_pending() &&
         is_among(reason, {"DependencyNeverSatisfied", "PartitionConfig", "PartitionTimeLimit",
                           "BadConstraints", "QOSMaxWallDurationPerJobLimit",
                           "AssocMaxWallDurationPerJobLimit", "QOSMaxCpuPerJobLimit", "QOSMaxMemoryPerJob"});
}

std::vector<QueuedJob> own_jobs(const std::string& cluster) {
  const std::string listing =
      run_tool(on_cluster({"squeue", "--noheader", "--all", "--array", "--states=all",
                           fmt::format("--user={}", ::getuid()), "--format=%F|%K|%T|%r|%o"},
                          cluster));
  std::vector<QueuedJob> jobs;
  for (const std::string& line : split(listing, '\n')) {
    const std::vector<std::string> fields = split(line, '|');
    if (fields.size() < 5) continue;
    // The script comes last, since its path may hold the separator.
    const std::size_t script = fields[0].size() + fields[1].size() + fields[2].size() + fields[3].size() + 4;
    const bool is_one_task = fields[1].find_first_not_of("0123456789") == std::string::npos;
    jobs.push_back({fields[0], is_one_task ? leading_number(fields[1]) : std::nullopt, fields[2], fields[3],
                    line.substr(script)});
  }
  return jobs;
}

void cancel_jobs(const std::vector<std::string>& ids, const std::string& cluster) {
  if (ids.empty()) return;
  std::vector<std::string> words = on_cluster({"scancel", "--quiet"}, cluster);
  words.insert(words.end(), ids.begin(), ids.end());
  run_tool(words);
}

std::uint32_t most_array_tasks() {
  constexpr std::uint32_t slurm_default = 1001;
  try {
    const std::string configuration = run_tool({"scontrol", "show", "config"});
    const std::uint32_t size = setting_in(configuration, "MaxArraySize").value_or(slurm_default);
    return std::max(1U, std::min(size, setting_in(configuration, "max_array_tasks").value_or(size)));
  } catch (const SlurmError&) {
    return slurm_default;
  }
}

}  // namespace pathmill::slurm
