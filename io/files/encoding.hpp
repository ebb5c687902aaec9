// Turns text in a known encoding into UTF-8. Nothing here guesses an encoding.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace pathmill {

// What `--encoding` says: NAME for all tables, and FILE=NAME for one.
class Encodings {
 public:
  Encodings() = default;
  // Throws InputError for a name that iconv does not know, or a file that does not exist.
  explicit Encodings(const std::vector<std::string>& typed);

  // The encoding of a file, or of a `member` such as "/link.csv" of an archive. Without a FILE=NAME for it,
  // that is the one that the file itself has `declared`, or else the one for all tables. Empty means UTF-8.
  std::string of(const std::string& file, const std::string& member = {},
                 const std::string& declared = {}) const;

 private:
  std::string for_all_;
  std::vector<std::pair<std::string, std::string>> by_path_;
};

// Converts a stream piece by piece.
class Decoder {
 public:
  // `encoding` is a name that iconv knows, or empty for UTF-8. Throws InputError for any other.
  explicit Decoder(const std::string& encoding = {});

  // Appends `bytes` to `text` and returns how many it took: a letter that is cut in two waits for the next
  // call. Returns nothing if they are not in the encoding; `text` then ends before the first bad byte.
  std::optional<std::size_t> append(std::string_view bytes, bool is_last, std::string& text);

 private:
  std::unique_ptr<void, int (*)(void*)> converter_;
  bool is_utf8_;
};

bool is_ascii(std::string_view bytes);

// A whole text, such as a string of an HDF5 file. Nothing if it is not in the encoding.
std::optional<std::string> decode(std::string_view bytes, const std::string& encoding = {});

// The cause and the remedy, for a message about text that is not in `encoding`.
std::string wrong_encoding(const std::string& file, const std::string& encoding);

// For showing bytes of any origin, such as a file's name: each that is not UTF-8 becomes U+FFFD.
std::string as_utf8(std::string_view bytes);

}  // namespace pathmill
