// Unpacks and decodes a text file.
#pragma once

#include <string>

#include "io/files/encoding.hpp"
#include "io/tables/formats/text/unpacker.hpp"

namespace pathmill {

// One file of an input as UTF-8, piece by piece. A byte-order mark goes before `encoding`.
class TextStream {
 public:
  TextStream(const RawInput& input, const std::string& file, std::string encoding);

  // Appends the next piece. False if that was the last.
  bool append_to(std::string& buffer);

 private:
  std::string label_;
  std::string encoding_;
  Unpacker unpacker_;
  Decoder decoder_;
  std::string pending_;
};

}  // namespace pathmill
