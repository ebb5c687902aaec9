// Atomic publishing: a file appears whole under its name or not at all, whenever the machine stops.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "io/files/permissions.hpp"

namespace pathmill {

inline constexpr std::string_view any_format = "*";

struct PendingOptions {
  // The attribute `format` of the HDF5 file that is written. No HDF5 file of another sort is replaced.
  std::string_view format = {};
  // Where the temporary file lies, if that is on the destination's file system. Else it lies beside that.
  std::filesystem::path scratch_folder = {};
  FileAccess access = {};
  std::optional<Permissions> permissions = {};  // of an older file that has been removed already
};

// Write and close temporary(), then publish(). Otherwise the temporary file is removed, and an older
// file at the destination stays as it was. A file that is replaced hands on its permissions. Failures throw
// IoError.
class PendingFile {
 public:
  // Also removes the temporary files that killed writers of this destination left.
  explicit PendingFile(std::filesystem::path destination, const PendingOptions& options = {});
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  const std::filesystem::path& temporary() const { return temporary_; }
  const std::filesystem::path& destination() const { return destination_; }

  // Lets the disk take what is written so far while the rest is made, so that publishing waits less.
  void start_syncing() const;
  void sync() const;  // and this waits for it

  void publish() { publish_as(destination_); }
  bool can_publish_as(const std::filesystem::path& destination) const;  // not across file systems
  void publish_as(const std::filesystem::path& destination);

 private:
  std::filesystem::path destination_;
  std::filesystem::path temporary_;
  FileAccess access_;
  std::optional<Permissions> permissions_;
  bool is_published_ = false;
};

inline constexpr std::string_view temporary_suffix = ".tmp";

void publish_text(const std::filesystem::path& destination, std::string_view text,
                  const PendingOptions& options = {});

std::string lower_case_ending(const std::filesystem::path& path);  // as in ".csv"

// Throws InputError if `output` is an HDF5 file whose attribute `format` is not this one.
void refuse_other_sort(const std::filesystem::path& output, std::string_view format);

// Throws InputError if `output` is one of the inputs under any name, is no regular file, or has no folder.
void check_output(const std::filesystem::path& output, std::span<const std::filesystem::path> inputs);

}  // namespace pathmill
