// Finds, names and removes the checkpoints of a run.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/work/file_lock.hpp"
#include "pipeline/work/work_folder.hpp"

namespace pathmill {

// The checkpoints that a run found and removed.
struct Unusable {
  std::vector<std::filesystem::path> damaged;
  std::size_t stale_count = 0;  // of other inputs or options
};

// One run's saved work: files that are each written once under a fresh name, and never changed.
class CheckpointFolder {
 public:
  // Throws IoError if the folder cannot be written, or if another run is using it.
  CheckpointFolder(const WorkFolder& work, std::optional<Shard> shard, const std::string& command_line);
  CheckpointFolder(const CheckpointFolder&) = delete;
  CheckpointFolder& operator=(const CheckpointFolder&) = delete;
  ~CheckpointFolder();  // leaves no trace unless some work is saved

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path fresh_name() const;
  std::filesystem::path attempts_file() const { return path_ / "attempts"; }

  // The folder is made before the inputs are read. Afterwards, this closes it as far as they ask.
  void restrict(const WorkFolder& work) const;

  // Offers to `adopt` each checkpoint of this very work. Removes those of other work, and those for which
  // `adopt` throws InputError. Throws InputError for one that a newer release wrote.
  Unusable resume(const WorkIdentity& work,
                  const std::function<void(const std::filesystem::path&)>& adopt) const;
  void discard_all() const;

 private:
  std::filesystem::path path_;
  Shard shard_;
  std::vector<std::filesystem::path> new_parents_;  // of the work folder, innermost first
  std::optional<FileLock> lock_;
};

// A checkpoint folder as an onlooker sees it.
struct SavedWork {
  bool is_running = false;
  std::size_t checkpoint_count = 0;
  std::string command_line;  // of the last run; empty if none left a trace
};

SavedWork look_at_checkpoints(const std::filesystem::path& folder);

}  // namespace pathmill
