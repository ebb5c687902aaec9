#include "slurm/tool.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <string_view>
#include <system_error>

namespace pathmill::slurm {
namespace {

// A job's own variables would leak into the new jobs, and the others would change what our calls mean.
bool is_passed_on(std::string_view variable) {
  const auto starts_with_any = [&](std::initializer_list<std::string_view> prefixes) {
    return std::any_of(prefixes.begin(), prefixes.end(),
                       [&](auto prefix) { return variable.starts_with(prefix); });
  };
  return starts_with_any({"SLURM_CONF=", "SLURM_CONF_SERVER=", "SLURM_CLUSTERS=", "SLURM_JWT="}) ||
         !starts_with_any({"SLURM_", "SLURMD_", "SQUEUE_", "SCANCEL_",
                           "SBATCH_ARRAY_INX=", "SBATCH_WAIT=", "SBATCH_ERROR="});
}

// A file in memory. Unlike two pipes, two of these cannot block the child.
class Capture {
 public:
  Capture() : descriptor_(::memfd_create("capture", MFD_CLOEXEC)) {
    if (descriptor_ < 0)
      throw std::system_error(errno, std::generic_category(), "cannot capture SLURM's output");
  }
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;
  ~Capture() { ::close(descriptor_); }

  int descriptor() const { return descriptor_; }
  std::string text() const {
    std::string all;
    std::array<char, 4096> piece{};
    for (ssize_t count = 0;
         (count = ::pread(descriptor_, piece.data(), piece.size(), std::ssize(all))) > 0;) {
      all.append(piece.data(), static_cast<std::size_t>(count));
    }
    return all.erase(all.find_last_not_of('\n') + 1);
  }

 private:
  int descriptor_;
};

pid_t spawn_tool(std::vector<std::string> words, const Capture& output, const Capture& complaints) {
  std::vector<char*> arguments(words.size() + 1, nullptr);
  std::transform(words.begin(), words.end(), arguments.begin(),
                 [](std::string& word) { return word.data(); });
  std::vector<char*> variables;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    if (is_passed_on(*variable)) variables.push_back(*variable);
  }
  variables.push_back(nullptr);
  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_addopen(&streams, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&streams, output.descriptor(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&streams, complaints.descriptor(), STDERR_FILENO);
  pid_t child = 0;
  const int error = posix_spawnp(&child, arguments[0], &streams, nullptr, arguments.data(), variables.data());
  posix_spawn_file_actions_destroy(&streams);
  if (error == 0) return child;
  throw SlurmError(
      fmt::format("cannot start {}: {}. Use a machine with SLURM's commands on the PATH, or 'pathmill run'.",
                  words[0], std::generic_category().message(error)));
}

}  // namespace

std::string run_tool(const std::vector<std::string>& words) {
  const Capture output;
  const Capture complaints;
  const pid_t child = spawn_tool(words, output, complaints);
  int status = -1;
  while (::waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (status != 0) throw SlurmError(fmt::format("{} failed: {}", words[0], complaints.text()));
  return output.text();
}

}  // namespace pathmill::slurm
