#include "io/tables/formats/text/text_stream.hpp"

#include <fmt/format.h>

#include <utility>

#include "io/files/errors.hpp"
#include "io/tables/table.hpp"

namespace pathmill {

TextStream::TextStream(const RawInput& input, const std::string& file, std::string encoding)
    : label_(input.label()), encoding_(std::move(encoding)), unpacker_(input) {
  while (unpacker_.next_file().value_or(file) != file) continue;
  pending_ = unpacker_.read();
  const auto drop = [&](std::string_view mark) {
    const bool is_there = pending_.starts_with(mark);
    if (is_there) pending_.erase(0, mark.size());
    return is_there;
  };
  if (drop("\xEF\xBB\xBF")) {
    encoding_.clear();
  } else if (drop({"\xFF\xFE\0\0", 4})) {
    encoding_ = "UTF-32LE";
  } else if (drop("\xFF\xFE")) {
    encoding_ = "UTF-16LE";
  } else if (drop("\xFE\xFF")) {
    encoding_ = "UTF-16BE";
  }
  decoder_ = Decoder(encoding_);
}

bool TextStream::append_to(std::string& buffer) {
  const std::string_view next = unpacker_.read();
  const auto used = decoder_.append(pending_, next.empty(), buffer);
  if (!used) {
    const std::size_t line_end = buffer.find_last_of("\r\n");
    const std::string line = buffer.substr(line_end + 1);
    throw InputError(
        fmt::format("{}, {}: {}", label_,
                    line.empty() ? "at the start of a line" : "in the line that starts " + in_quotes(line),
                    wrong_encoding(label_, encoding_)));
  }
  pending_.erase(0, *used).append(next);
  return !next.empty();
}

}  // namespace pathmill
