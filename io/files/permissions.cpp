#include "io/files/permissions.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <mutex>

namespace pathmill {
namespace {

constexpr mode_t permission_bits = 07777;
constexpr auto same_owner = static_cast<uid_t>(-1);

// The members of another group then get what everybody gets.
mode_t without_group_rights(mode_t mode) {
  return (mode & ~mode_t{S_IRWXG}) | (mode & ((mode & S_IRWXO) << 3));
}

struct PersonalDataGuard {
  std::mutex mutex;
  std::optional<FileAccess> inputs;
  bool has_read = false;
};

// Never destroyed, since the summary is written while the process ends.
PersonalDataGuard& personal_data_guard() {
  static auto* const one = new PersonalDataGuard;
  return *one;
}

}  // namespace

FileAccess FileAccess::of(const std::filesystem::path& file) {
  struct stat status {};
  FileAccess access;
  if (::stat(file.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return access;
  const mode_t reading = status.st_mode & (S_IRGRP | S_IROTH);
  // Whoever may read a file may also enter a folder.
  access.mode_ = S_IRWXU | (status.st_mode & (S_IWGRP | S_IWOTH)) | reading | reading >> 2;
  if (reading == S_IRGRP) access.group_ = status.st_gid;
  return access;
}

FileAccess FileAccess::of_all(const std::vector<std::string>& files) {
  FileAccess access;
  for (const std::string& file : files) access = access & of(file);
  return access;
}

FileAccess FileAccess::operator&(const FileAccess& other) const {
  FileAccess both;
  both.mode_ = mode_ & other.mode_;
  if (group_ && other.group_ && group_ != other.group_) both.mode_ = without_group_rights(both.mode_);
  if ((both.mode_ & S_IRGRP) != 0) both.group_ = group_ ? group_ : other.group_;
  return both;
}

bool FileAccess::restrict(const std::filesystem::path& path) const {
  struct stat status {};
  if (::lstat(path.c_str(), &status) != 0 || S_ISLNK(status.st_mode)) return false;
  const mode_t before = status.st_mode & permission_bits;
  mode_t mode = before & (mode_ | ~mode_t{0777});
  const bool has_other_group = group_ && status.st_gid != *group_ && (mode & S_IRWXG) != 0;
  if (has_other_group && ::chown(path.c_str(), same_owner, *group_) != 0) mode = without_group_rights(mode);
  if (mode != before) ::chmod(path.c_str(), mode);
  return mode != before || has_other_group;
}

void FileAccess::restrict_with_contents(const std::filesystem::path& folder) const {
  restrict(folder);
  std::error_code error;
  for (std::filesystem::recursive_directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error))
    restrict(entry->path());
}

std::optional<Permissions> Permissions::of(const std::filesystem::path& file) {
  struct stat status {};
  if (::stat(file.c_str(), &status) != 0) return std::nullopt;
  return Permissions{status.st_uid, status.st_gid, status.st_mode & 0777};
}

void Permissions::give_to(const std::filesystem::path& file) const {
  // Only root can keep the owner too.
  const bool has_group =
      ::chown(file.c_str(), owner, group) == 0 || ::chown(file.c_str(), same_owner, group) == 0;
  ::chmod(file.c_str(), has_group ? mode : without_group_rights(mode));
}

void guard_personal_data(FileAccess inputs) {
  PersonalDataGuard& guard = personal_data_guard();
  const std::lock_guard lock(guard.mutex);
  guard.inputs = inputs;
}

void note_personal_data(FileAccess source) {
  PersonalDataGuard& guard = personal_data_guard();
  const std::lock_guard lock(guard.mutex);
  if (!guard.inputs) return;
  guard.inputs = *guard.inputs & source;
  guard.has_read = true;
  // SLURM hands the mask on to the jobs, and so to their logs.
  ::umask(::umask(0077) | (0777 & ~guard.inputs->mode()));
}

bool has_read_personal_data() {
  PersonalDataGuard& guard = personal_data_guard();
  const std::lock_guard lock(guard.mutex);
  return guard.has_read;
}

FileAccess access_for_outputs() {
  PersonalDataGuard& guard = personal_data_guard();
  const std::lock_guard lock(guard.mutex);
  return guard.has_read ? guard.inputs.value_or(FileAccess()) : FileAccess();
}

}  // namespace pathmill
