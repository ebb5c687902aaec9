#include "pipeline/engine/machine.hpp"

#include <absl/strings/str_split.h>
#include <fmt/format.h>
#include <malloc.h>
#include <omp.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <limits>
#include <string>
#include <vector>

#include "io/files/text_file.hpp"

namespace pathmill {
namespace {

constexpr double no_limit = std::numeric_limits<double>::infinity();

// The folders of this process's cgroup and of those above it, for version 2 or a version 1 controller.
std::vector<std::filesystem::path> cgroup_folders(const std::string& controller) {
  std::vector<std::filesystem::path> folders;
  const std::vector<std::string> lines = absl::StrSplit(read_tail("/proc/self/cgroup").value_or(""), '\n');
  for (const std::string& line : lines) {
    const std::vector<std::string> fields = absl::StrSplit(line, ':');
    if (fields.size() != 3) continue;
    const std::vector<std::string> controllers = absl::StrSplit(fields[1], ',');
    if (!fields[1].empty() && std::count(controllers.begin(), controllers.end(), controller) == 0) continue;
    std::filesystem::path folder = "/sys/fs/cgroup/" + fields[1];
    folders.push_back(folder);
    for (const auto& part : std::filesystem::path(fields[2]).relative_path())
      folders.push_back(folder /= part);
  }
  return folders;
}

// A missing file, "max" and -1 all mean that there is no limit.
double limit_in(const std::filesystem::path& file, std::size_t word = 0) {
  const std::vector<std::string> words = absl::StrSplit(read_tail(file).value_or(""), ' ');
  const double value = word < words.size() ? std::strtod(words[word].c_str(), nullptr) : 0;
  if (value > 0) return value;
  return no_limit;
}

double limit_named(const char* variable, double otherwise = no_limit) {
  const char* text = std::getenv(variable);
  const double value = text == nullptr ? 0 : std::strtod(text, nullptr);
  return value > 0 ? value : otherwise;
}

// Without -c SLURM leaves SLURM_CPUS_PER_TASK unset.
double slurm_cores(double otherwise = no_limit) {
  return limit_named("SLURM_CPUS_PER_TASK", limit_named("SLURM_CPUS_ON_NODE", otherwise));
}

double slurm_bytes() {
  constexpr double mebibyte = 1 << 20;
  return mebibyte * limit_named("SLURM_MEM_PER_NODE", limit_named("SLURM_MEM_PER_CPU") * slurm_cores(1));
}

double cgroup_cores() {
  double cores = no_limit;
  const auto cap = [&](double quota, double period) {
    if (period < no_limit) cores = std::min(cores, std::ceil(quota / period));
  };
  for (const std::filesystem::path& folder : cgroup_folders("cpu")) {
    cap(limit_in(folder / "cpu.max"), limit_in(folder / "cpu.max", 1));
    cap(limit_in(folder / "cpu.cfs_quota_us"), limit_in(folder / "cpu.cfs_period_us"));
  }
  return cores;
}

double cgroup_bytes() {
  double bytes = no_limit;
  for (const std::filesystem::path& folder : cgroup_folders("memory"))
    bytes = std::min({bytes, limit_in(folder / "memory.max"), limit_in(folder / "memory.limit_in_bytes")});
  return bytes;
}

// Reading the cgroup's files takes longer than a program's single row, so a reading serves for a second.
template <double (*read_limit)()>
double recent() {
  using Clock = std::chrono::steady_clock;
  static std::atomic<double> limit;
  static std::atomic<Clock::time_point> stale_from;
  if (Clock::now() >= stale_from.load()) {
    limit = read_limit();
    stale_from = Clock::now() + std::chrono::seconds(1);
  }
  return limit;
}

}  // namespace

int allocated_cores() {
  cpu_set_t mask;
  const int usable = sched_getaffinity(0, sizeof mask, &mask) == 0 ? CPU_COUNT(&mask) : omp_get_num_procs();
  const double granted = slurm_cores();
  return static_cast<int>(
      std::max(1.0, std::min({static_cast<double>(usable), recent<cgroup_cores>(), granted})));
}

std::uint64_t allocated_memory() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  bytes = std::min({bytes, slurm_bytes(), recent<cgroup_bytes>()});
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  }
  return static_cast<std::uint64_t>(bytes);
}

// getrusage would count the memory of the process that started this one.
std::uint64_t peak_memory() {
  constexpr std::string_view key = "VmHWM:";
  const std::string status = read_tail("/proc/self/status").value_or("");
  const std::size_t found = status.find(key);
  return found == std::string::npos ? 0 : 1024 * std::strtoull(&status[found + key.size()], nullptr, 10);
}

std::uint64_t resident_memory() {
  const double pages = limit_in("/proc/self/statm", 1);
  return pages < no_limit ? static_cast<std::uint64_t>(pages * static_cast<double>(sysconf(_SC_PAGESIZE)))
                          : 0;
}

void release_free_memory() { malloc_trim(0); }

std::string format_bytes(std::uint64_t bytes) {
  const double kib = static_cast<double>(bytes) / 1024;
  if (kib < 1024) return fmt::format("{:.0f} KiB", kib);
  if (kib < 1024 * 1024) return fmt::format("{:.0f} MiB", kib / 1024);
  return fmt::format("{:.1f} GiB", kib / 1024 / 1024);
}

ThreadScope::ThreadScope(int threads) : before_(omp_get_max_threads()) { omp_set_num_threads(threads); }

ThreadScope::~ThreadScope() { omp_set_num_threads(before_); }

}  // namespace pathmill
