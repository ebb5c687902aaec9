// Reads compressed files and archives through libarchive.
#pragma once

#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/formats/text/decompressor.hpp"
#include "io/tables/formats/text/raw_input.hpp"

struct archive;

namespace pathmill {

// The files in a tar or zip archive, or the one file that any other input is, compressed or not.
class Unpacker {
 public:
  explicit Unpacker(RawInput input);
  Unpacker(const Unpacker&) = delete;
  Unpacker& operator=(const Unpacker&) = delete;

  // Moves to the next file and returns its name, as in "/days/monday.csv". It is empty outside an archive.
  std::optional<std::string> next_file();
  // The file's next bytes, valid until the next call. Empty at its end.
  std::string_view read();
  // Reads on to the end, where a compressed archive has its checksum.
  void check_rest();

 private:
  std::string_view read_packed();
  std::string_view next_piece();
  void check(long status) const;
  [[noreturn]] void refuse_damaged(const char* cause) const;

  RawInput input_;
  std::size_t offset_ = 0;
  std::size_t unpacked_ = 0;
  std::vector<char> packed_, inflated_, piece_;
  std::unique_ptr<Decompressor> decompressor_;
  std::string_view unread_;     // by it, of `packed_`
  std::exception_ptr failure_;  // of a callback, since it may not pass through C
  std::unique_ptr<archive, int (*)(archive*)> archive_;
};

// The names that next_file gives.
std::vector<std::string> files_in(const RawInput& input);

// All files of an archive, in memory and in the order of their names.
std::vector<RawInput> unpack_files(const RawInput& input);

}  // namespace pathmill
