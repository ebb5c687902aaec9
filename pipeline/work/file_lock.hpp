// The lock on a work folder.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "pipeline/work/lease.hpp"

namespace pathmill {

// Keeps two processes from the same work. It ends with its process, however that ends. On a file system
// without locks it is a Lease, which a stalled holder can lose. So it may save work, but nothing's
// correctness may rest on it.
class FileLock {
 public:
  // Makes the file and its folder. If another holds it for some seconds, throws IoError with `refusal`.
  FileLock(std::filesystem::path path, const std::string& refusal);
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock();  // removes the file

  static bool is_held(const std::filesystem::path& path);

 private:
  bool try_to_take();

  std::filesystem::path path_;
  int descriptor_ = -1;
  std::unique_ptr<Lease> lease_;
};

}  // namespace pathmill
