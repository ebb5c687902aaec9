// The bytes of a text table, before unpacking and decoding.
#pragma once

#include <cstddef>
#include <cstdio>
#include <memory>
#include <optional>
#include <string>

namespace pathmill {

// A file, a pipe or a string that can be read any number of times. What comes from a pipe is kept in memory
// for that.
class RawInput {
 public:
  explicit RawInput(const std::string& file);  // "-" is standard input
  RawInput(std::string label, std::string bytes);

  const std::string& label() const { return label_; }
  // Of a pipe, what has come so far.
  std::size_t known_size() const { return file_size_.value_or(kept_->size()); }
  bool is_open_pipe() const { return stream_ && !file_size_ && std::feof(stream_.get()) == 0; }

  // Copies up to `count` bytes, and fewer only at the end.
  std::size_t read(std::size_t offset, char* bytes, std::size_t count) const;

 private:
  std::string label_;
  std::shared_ptr<std::FILE> stream_;
  std::optional<std::size_t> file_size_;  // of a regular file
  std::shared_ptr<std::string> kept_;
};

}  // namespace pathmill
