// Who may read what pathmill writes. Contacts are personal data, so nothing that is made from them is more
// open than the files that they came from.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace pathmill {

// The most that a file may grant to others than its owner. The default sets no limit.
class FileAccess {
 public:
  // What this file grants. No limit if it is absent, or is no regular file.
  static FileAccess of(const std::filesystem::path& file);
  static FileAccess of_all(const std::vector<std::string>& files);

  FileAccess operator&(const FileAccess& other) const;  // what both grant
  mode_t mode() const { return mode_; }

  // Takes from a file or folder what it grants beyond this. Returns whether it granted more. A file system
  // without permissions, or a file of another user, is left as it is.
  bool restrict(const std::filesystem::path& path) const;
  void restrict_with_contents(const std::filesystem::path& folder) const;

 private:
  mode_t mode_ = 0777;
  std::optional<gid_t> group_;  // set if this group may read and others may not
};

// What a file that is replaced hands on.
struct Permissions {
  static std::optional<Permissions> of(const std::filesystem::path& file);  // nothing if it is absent
  void give_to(const std::filesystem::path& file) const;

  uid_t owner;
  gid_t group;
  mode_t mode;
};

// For a process that runs one command, whose inputs grant `inputs`. Once it has read personal data, every
// file and folder that it or its jobs create is held to that. Without this call the next one does nothing.
void guard_personal_data(FileAccess inputs);
void note_personal_data(FileAccess source);
bool has_read_personal_data();
FileAccess access_for_outputs();

}  // namespace pathmill
