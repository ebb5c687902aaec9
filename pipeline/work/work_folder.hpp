// OUTPUT.work/, where unfinished work lives, whatever it will produce.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/files/hdf5/provenance.hpp"
#include "io/files/permissions.hpp"

namespace pathmill {

// Names alone. Nothing here changes the disk.
class WorkFolder {
 public:
  explicit WorkFolder(std::filesystem::path output);

  const std::filesystem::path& output() const { return output_; }
  const std::filesystem::path& root() const { return root_; }
  std::filesystem::path absolute_root() const;  // the same however the output is spelled
  std::filesystem::path shard_file(Shard shard) const;
  // What a run produces: its shard, or without one the output.
  std::filesystem::path product(std::optional<Shard> shard) const;
  std::filesystem::path checkpoint_folder(std::optional<Shard> shard) const;

  std::filesystem::path digest_file() const { return root_ / "queries.digest"; }

  // A submission's own files.
  std::filesystem::path index_file() const { return root_ / "index.h5"; }
  std::filesystem::path log_folder() const { return root_ / "logs"; }
  std::filesystem::path record_file() const { return root_ / "submission"; }
  std::filesystem::path receipt_file() const { return root_ / "merged"; }

 private:
  std::filesystem::path output_;
  std::filesystem::path root_;
};

// The shard that a file or folder of this name belongs to.
std::optional<Shard> shard_named(const std::filesystem::path& path);

// By name. Empty if the folder cannot be read.
std::vector<std::filesystem::path> entries_of(const std::filesystem::path& folder);

// Removes a submission's shards, checkpoints, index and digest. Its logs and its record stay.
void remove_bulky_files(const WorkFolder& work);

// Makes the folder no more open than the output will be, and returns what that grants.
FileAccess restrict_work_folder(const WorkFolder& work);

// Throws IoError.
void make_folder(const std::filesystem::path& folder);

// Removes the temporary files that killed writers left.
void remove_temporaries(const std::filesystem::path& folder);

}  // namespace pathmill
