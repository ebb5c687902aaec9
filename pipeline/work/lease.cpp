#include "pipeline/work/lease.hpp"

#include <absl/strings/str_split.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <optional>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "io/files/processes.hpp"
#include "io/files/text_file.hpp"
#include "pipeline/work/stopwatch.hpp"

namespace pathmill {
namespace {

constexpr std::chrono::seconds renewal_period{5};
constexpr std::chrono::seconds lease_term{30};

// Nothing unless the holder ran where we can see it.
std::optional<bool> is_holder_alive(const std::filesystem::path& path) {
  const std::vector<std::string> holder = absl::StrSplit(read_tail(path).value_or(""), '\n');
  if (holder.size() != 4 || holder[0] != process_space()) return std::nullopt;
  return start_of_process(holder[1]) == holder[2];
}

// Opening the file makes NFS ask its server.
std::optional<std::filesystem::file_time_type> last_renewal(const std::filesystem::path& path) {
  std::error_code error;
  read_tail(path);
  const auto time = std::filesystem::last_write_time(path, error);
  return error ? std::nullopt : std::optional(time);
}

// Needs no two clocks to agree.
bool shows_life(const std::filesystem::path& path) {
  const auto first = last_renewal(path);
  for (const Stopwatch watch; first && watch.elapsed() < lease_term.count();) {
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
    if (const auto latest = last_renewal(path); latest != first) return latest.has_value();
  }
  return false;
}

}  // namespace

std::unique_ptr<Lease> Lease::take(const std::filesystem::path& path) {
  while (true) {
    const int descriptor = ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor >= 0) {
      ::close(descriptor);
      break;
    }
    if (errno == ENOENT) return nullptr;
    if (errno != EEXIST) fail_to_write(path, errno);
    const std::optional<bool> is_alive = is_holder_alive(path);
    if (is_alive ? *is_alive : is_held(path) && shows_life(path)) return nullptr;
    if (::unlink(path.c_str()) != 0 && errno != ENOENT) fail_to_write(path, errno);
  }
  auto lease = std::make_unique<Lease>(path);
  const std::string id = std::to_string(::getpid());
  TextFile holder(path, path);
  holder.write(fmt::format("{}\n{}\n{}\n", process_space(), id, start_of_process(id)));
  holder.close();
  return lease;
}

// Twice the term leaves room for clocks that differ.
bool Lease::is_held(const std::filesystem::path& path) {
  const auto renewal = last_renewal(path);
  return renewal && is_holder_alive(path).value_or(std::filesystem::file_time_type::clock::now() - *renewal <
                                                   2 * lease_term);
}

Lease::Lease(std::filesystem::path path)
    : path_(std::move(path)), renewer_(std::async(std::launch::async, [this, end = end_.get_future()] {
        while (end.wait_for(renewal_period) == std::future_status::timeout)
          ::utimensat(AT_FDCWD, path_.c_str(), nullptr, 0);
      })) {}

Lease::~Lease() {
  end_.set_value();
  renewer_.wait();
  ::unlink(path_.c_str());
}

}  // namespace pathmill
