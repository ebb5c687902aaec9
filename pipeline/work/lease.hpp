// The stand-in for a file lock on cluster file systems without locking.
#pragma once

#include <filesystem>
#include <future>
#include <memory>

namespace pathmill {

// A lock for file systems that have none: a file that names its holder, who touches it every few seconds.
class Lease {
 public:
  // Nothing if another process holds it. If that one ran on another machine, this may wait half a minute
  // for a sign of life.
  static std::unique_ptr<Lease> take(const std::filesystem::path& path);
  static bool is_held(const std::filesystem::path& path);

  explicit Lease(std::filesystem::path path);
  ~Lease();  // removes the file

 private:
  std::filesystem::path path_;
  std::promise<void> end_;
  std::future<void> renewer_;
};

}  // namespace pathmill
