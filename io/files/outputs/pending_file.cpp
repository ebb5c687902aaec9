#include "io/files/outputs/pending_file.hpp"

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstdio>
#include <random>
#include <system_error>
#include <utility>
#include <vector>

#include "io/files/checksum.hpp"
#include "io/files/errors.hpp"
#include "io/files/hdf5/provenance.hpp"
#include "io/files/processes.hpp"
#include "io/files/text_file.hpp"

namespace pathmill {
namespace {

namespace fs = std::filesystem;

fs::path folder_of(const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

// Renaming onto a symbolic link would replace the link, not the file that it names.
fs::path behind_links(const fs::path& path) {
  std::error_code error;
  if (!fs::is_symlink(path, error)) return path;
  const fs::path target = fs::weakly_canonical(folder_of(path) / fs::read_symlink(path, error), error);
  return error ? path : target;
}

bool share_a_device(const fs::path& one, const fs::path& other) {
  struct stat first {};
  struct stat second {};
  return ::stat(one.c_str(), &first) == 0 && ::stat(other.c_str(), &second) == 0 &&
         first.st_dev == second.st_dev;
}

// The error number, or 0. Some file systems cannot sync, which is no failure to write.
int sync_to_disk(const fs::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return errno;
  const int error = ::fsync(descriptor) == 0 ? 0 : errno;
  ::close(descriptor);
  return error == EINVAL || error == ENOTSUP ? 0 : error;
}

// A temporary file is called .NAME.SPACE-PROCESS-RANDOM.tmp, so that a later run can tell if its writer
// lives.
std::string own_space_name() {
  Checksum sum;
  sum.add(process_space());
  return hash_text(sum.value());
}

bool is_abandoned(const fs::path& temporary, const std::string& writer) {
  const std::vector<std::string> parts = absl::StrSplit(writer, '-');
  if (parts.size() == 3 && parts[0] == own_space_name()) return start_of_process(parts[1]).empty();
  // A writer on another machine cannot be seen, and shows only in that it writes.
  std::error_code error;
  const auto written = fs::last_write_time(temporary, error);
  return !error && fs::file_time_type::clock::now() - written > std::chrono::hours(6);
}

void remove_abandoned(const fs::path& folder, const std::string& prefix) {
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    const std::string stem = entry->path().stem().string();
    if (entry->path().extension() != temporary_suffix || !stem.starts_with(prefix)) continue;
    const std::string writer = stem.substr(prefix.size());
    if (writer.size() >= 16 && writer.find_first_not_of("0123456789abcdef-") == std::string::npos &&
        is_abandoned(entry->path(), writer))
      ::unlink(entry->path().c_str());
  }
}

}  // namespace

PendingFile::PendingFile(fs::path destination, const PendingOptions& options)
    : destination_(std::move(destination)), access_(options.access), permissions_(options.permissions) {
  refuse_other_sort(destination_, options.format);
  const fs::path target = behind_links(destination_);
  const std::string prefix = fmt::format(".{:.100}.", target.filename().string());
  const fs::path folder =
      share_a_device(options.scratch_folder, folder_of(target)) ? options.scratch_folder : folder_of(target);
  remove_abandoned(folder, prefix);
  temporary_ = folder / fmt::format("{}{}-{}-{:08x}{}", prefix, own_space_name(), ::getpid(),
                                    std::random_device()(), temporary_suffix);
  const FileAccess access = access_ & access_for_outputs() & FileAccess::of(target);
  const int descriptor = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                                permissions_ ? 0600 : 0666 & access.mode());
  if (descriptor < 0) fail_to_write(destination_, errno);
  ::close(descriptor);
  access.restrict(temporary_);
}

PendingFile::~PendingFile() {
  if (!is_published_) ::unlink(temporary_.c_str());
}

void PendingFile::start_syncing() const {
  const int descriptor = ::open(temporary_.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return;
  ::sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);  // publishing reports any failure
  ::close(descriptor);
}

void PendingFile::sync() const {
  if (const int error = sync_to_disk(temporary_)) fail_to_write(destination_, error);
}

bool PendingFile::can_publish_as(const fs::path& destination) const {
  return share_a_device(folder_of(temporary_), folder_of(behind_links(destination)));
}

void PendingFile::publish_as(const fs::path& destination) {
  const fs::path target = behind_links(destination);
  if (const int error = sync_to_disk(temporary_)) fail_to_write(destination, error);
  if (const auto older = permissions_ ? permissions_ : Permissions::of(target)) older->give_to(temporary_);
  (access_ & access_for_outputs()).restrict(temporary_);
  if (std::rename(temporary_.c_str(), target.c_str()) != 0) fail_to_write(destination, errno);
  is_published_ = true;
  sync_to_disk(folder_of(target));
}

void publish_text(const fs::path& destination, std::string_view text, const PendingOptions& options) {
  PendingFile pending(destination, options);
  TextFile file(pending.temporary(), destination);
  file.write(text);
  file.close();
  pending.publish();
}

std::string lower_case_ending(const std::filesystem::path& path) {
  return absl::AsciiStrToLower(path.extension().string());
}

void refuse_other_sort(const fs::path& output, std::string_view format) {
  if (format == any_format || !h5::is_hdf5(output)) return;
  std::string cause = "that pathmill did not write";
  try {
    const std::string found = format_of(h5::Object::open_file(output));
    if (!found.empty() && found == format) return;
    if (found.starts_with("pathmill-")) cause = fmt::format("of another sort ({})", found);
  } catch (const InputError&) {
    cause = "that is damaged or in use";
  }
  throw InputError(fmt::format(
      "{}: the output would overwrite an HDF5 file {}. Give the output another name, or remove that file.",
      output.string(), cause));
}

void check_output(const fs::path& output, std::span<const fs::path> inputs) {
  const auto refuse = [&](std::string_view cause) {
    throw InputError(fmt::format("{}: {}. Give another name to -o.", output.string(), cause));
  };
  std::error_code ignored;
  for (const fs::path& input : inputs) {
    if (fs::equivalent(input, output, ignored))
      refuse("the output would overwrite the input " + input.string());
  }
  if (!output.has_filename() || (fs::exists(output, ignored) && !fs::is_regular_file(output, ignored))) {
    refuse("the output must be a regular file");
  }
  if (!fs::is_directory(folder_of(output), ignored)) {
    refuse(fmt::format("the folder {} does not exist", folder_of(output).string()));
  }
}

}  // namespace pathmill
