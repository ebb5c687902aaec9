#include "pipeline/work/work_folder.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <utility>

#include "io/files/outputs/pending_file.hpp"
#include "io/files/text_file.hpp"

namespace pathmill {

WorkFolder::WorkFolder(std::filesystem::path output) : output_(std::move(output)) {
  if (!output_.has_filename()) output_ = output_.parent_path();
  root_ = output_.string() + ".work";
  // An output that is a folder holds its own work if nothing can be put beside it.
  std::error_code ignored;
  if (std::filesystem::is_directory(output_, ignored) &&
      (output_.filename() == "." || output_.filename() == ".." ||
       ::access((output_ / "..").c_str(), W_OK) != 0))
    root_ = output_ / ".work";
}

std::filesystem::path WorkFolder::absolute_root() const {
  return std::filesystem::weakly_canonical(std::filesystem::absolute(root_));
}

std::filesystem::path WorkFolder::shard_file(Shard shard) const {
  return root_ / fmt::format("shard-{}-of-{}.h5", shard.index, shard.count);
}

std::filesystem::path WorkFolder::product(std::optional<Shard> shard) const {
  return shard ? shard_file(*shard) : output_;
}

std::filesystem::path WorkFolder::checkpoint_folder(std::optional<Shard> shard) const {
  return shard ? shard_file(*shard).replace_extension(".checkpoints") : root_ / "checkpoints";
}

std::optional<Shard> shard_named(const std::filesystem::path& path) {
  Shard shard;
  const bool is_read =
      std::sscanf(path.filename().c_str(), "shard-%7u-of-%7u.", &shard.index, &shard.count) == 2;
  return is_read && shard.index < shard.count ? std::optional(shard) : std::nullopt;
}

std::vector<std::filesystem::path> entries_of(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> entries;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    entries.push_back(entry->path());
  }
  std::sort(entries.begin(), entries.end());
  return entries;
}

void remove_bulky_files(const WorkFolder& work) {
  std::error_code ignored;
  for (const std::filesystem::path& entry : entries_of(work.root())) {
    if (shard_named(entry) || entry == work.index_file() || entry == work.digest_file())
      std::filesystem::remove_all(entry, ignored);
  }
  remove_temporaries(work.root());
}

FileAccess restrict_work_folder(const WorkFolder& work) {
  const FileAccess access = access_for_outputs() & FileAccess::of(work.output());
  if (access.restrict(work.root())) access.restrict_with_contents(work.root());
  return access;
}

void make_folder(const std::filesystem::path& folder) {
  std::error_code error;
  // A run that ends removes the empty folders above its own, perhaps between our two steps.
  for (int attempt = 0; attempt < 5; ++attempt) {
    std::filesystem::create_directories(folder, error);
    if (error != std::errc::no_such_file_or_directory) break;
  }
  if (error) fail_to_write(folder, error.value());
}

void remove_temporaries(const std::filesystem::path& folder) {
  std::error_code ignored;
  for (const std::filesystem::path& entry : entries_of(folder)) {
    if (entry.extension() == temporary_suffix) std::filesystem::remove(entry, ignored);
  }
}

}  // namespace pathmill
