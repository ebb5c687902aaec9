#include "pipeline/work/checkpoint_folder.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <random>

#include "io/files/hdf5/attributes.hpp"
#include "io/files/text_file.hpp"

namespace pathmill {
namespace {

constexpr std::string_view lock_name = "lock";
constexpr std::string_view command_name = "command";

std::vector<std::filesystem::path> checkpoints_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files = entries_of(folder);
  std::erase_if(files, [](const std::filesystem::path& file) { return file.extension() != ".h5"; });
  return files;
}

// Such a file is no garbage: the pathmill that wrote it can go on from it.
void refuse_newer_checkpoint(const std::filesystem::path& path) {
  h5::Object file;
  try {
    file = open_own_file(path);
    h5::number_attribute(file, "format_version");  // damage is for the caller to find
  } catch (const InputError&) {
    return;
  }
  h5::refuse_newer_format(file);
}

}  // namespace

CheckpointFolder::CheckpointFolder(const WorkFolder& work, std::optional<Shard> shard,
                                   const std::string& command_line)
    : path_(work.checkpoint_folder(shard)), shard_(shard.value_or(Shard{})) {
  std::error_code ignored;
  for (auto above = work.root().parent_path();
       above.has_relative_path() && !std::filesystem::exists(above, ignored); above = above.parent_path())
    new_parents_.push_back(above);
  lock_.emplace(path_ / lock_name,
                work.product(shard).string() +
                    ": another pathmill is writing it. Wait for that one, or give -o another name.");
  remove_temporaries(path_);
  TextFile note(path_ / command_name, path_ / command_name);
  note.write(command_line);
  note.close();
}

CheckpointFolder::~CheckpointFolder() {
  std::error_code ignored;
  if (!checkpoints_in(path_).empty() || std::filesystem::exists(attempts_file(), ignored)) return;
  ::unlink((path_ / command_name).c_str());
  lock_.reset();
  ::rmdir(path_.c_str());
  ::rmdir(path_.parent_path().c_str());
  for (const std::filesystem::path& parent : new_parents_) ::rmdir(parent.c_str());
}

std::filesystem::path CheckpointFolder::fresh_name() const {
  std::random_device random;
  return path_ / fmt::format("checkpoint-{:08x}{:08x}.h5", random(), random());
}

void CheckpointFolder::restrict(const WorkFolder& work) const {
  restrict_work_folder(work).restrict_with_contents(path_);
}

Unusable CheckpointFolder::resume(const WorkIdentity& work,
                                  const std::function<void(const std::filesystem::path&)>& adopt) const {
  Unusable dropped;
  for (const std::filesystem::path& file : checkpoints_in(path_)) {
    refuse_newer_checkpoint(file);
    try {
      const Provenance saved = read_provenance(open_own_file(file));
      if (saved.work == work && saved.shard == shard_) {
        adopt(file);
        continue;
      }
      ++dropped.stale_count;
    } catch (const InputError&) {
      dropped.damaged.push_back(file);
    }
    ::unlink(file.c_str());
  }
  return dropped;
}

void CheckpointFolder::discard_all() const {
  ::unlink(attempts_file().c_str());
  for (const std::filesystem::path& file : checkpoints_in(path_)) ::unlink(file.c_str());
}

SavedWork look_at_checkpoints(const std::filesystem::path& folder) {
  return {FileLock::is_held(folder / lock_name), checkpoints_in(folder).size(),
          read_tail(folder / command_name).value_or("")};
}

}  // namespace pathmill
