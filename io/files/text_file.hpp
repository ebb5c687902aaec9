// Writes text files, so that a full disk cannot go unnoticed.
#pragma once

#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace pathmill {

// A text file being written, with every call checked. Failures throw IoError, and call the file `shown_as`.
class TextFile {
 public:
  TextFile(const std::filesystem::path& path, std::filesystem::path shown_as);
  TextFile(const TextFile&) = delete;
  TextFile& operator=(const TextFile&) = delete;
  ~TextFile();

  void write(std::string_view text);
  void close();  // the file is whole only after this

 private:
  std::filesystem::path shown_as_;
  std::FILE* file_;
};

// Throws IoError for the error number `error`.
[[noreturn]] void fail_to_write(const std::filesystem::path& path, int error);

// The last `most_bytes` of a small file such as a log. Nothing if it cannot be read.
std::optional<std::string> read_tail(const std::filesystem::path& path, long most_bytes = 1L << 24);

}  // namespace pathmill
