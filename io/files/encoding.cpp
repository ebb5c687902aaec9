#include "io/files/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <unicode/unistr.h>

#include <cerrno>
#include <cstdint>
#include <filesystem>

#include "io/files/errors.hpp"

namespace pathmill {
namespace {

iconv_t open_converter(const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.empty() ? "UTF-8" : encoding.c_str());
  // A suffix such as //IGNORE would drop letters.
  if (reinterpret_cast<std::intptr_t>(converter) != -1) {
    if (encoding.find('/') == std::string::npos) return converter;
    iconv_close(converter);
  }
  throw InputError(fmt::format(
      "the encoding '{}' is unknown; give --encoding a name that `iconv -l` lists, such as latin1",
      encoding));
}

bool names_same_file(const std::string& one, const std::string& other) {
  std::error_code ignored;
  return one == other || std::filesystem::equivalent(one, other, ignored);
}

}  // namespace

Encodings::Encodings(const std::vector<std::string>& typed) {
  for (const std::string& text : typed) {
    const std::size_t sign = text.rfind('=');
    const std::string name = text.substr(sign + 1);
    const Decoder checks_the_name(name);
    if (sign == std::string::npos) {
      if (!for_all_.empty() && for_all_ != name) {
        throw InputError(fmt::format(
            "--encoding gives both {} and {} for all tables; write --encoding FILE=NAME", for_all_, name));
      }
      for_all_ = name;
      continue;
    }
    const std::string path = text.substr(0, sign);
    std::error_code ignored;
    if (path != "-" && !std::filesystem::exists(path.substr(0, path.rfind(":/")), ignored))
      throw InputError(fmt::format("--encoding {}: there is no file '{}'; correct its name", text, path));
    by_path_.emplace_back(path, name);
  }
}

std::string Encodings::of(const std::string& file, const std::string& member,
                          const std::string& declared) const {
  std::string result = declared.empty() ? for_all_ : declared;
  for (const auto& [path, name] : by_path_) {
    const std::size_t colon = path.rfind(":/");
    if (colon != std::string::npos && path.substr(colon + 1) == member &&
        names_same_file(path.substr(0, colon), file))
      return name;
    const std::string folder = std::filesystem::path(file).parent_path().string();
    if (names_same_file(path, file) || names_same_file(path, folder)) result = name;
  }
  return result;
}

Decoder::Decoder(const std::string& encoding)
    : converter_(open_converter(encoding), iconv_close), is_utf8_(encoding.empty()) {}

std::optional<std::size_t> Decoder::append(std::string_view bytes, bool is_last, std::string& text) {
  if (is_utf8_ && is_ascii(bytes)) {
    text += bytes;
    return bytes.size();
  }
  char* from = const_cast<char*>(bytes.data());  // iconv only reads them
  std::size_t left = bytes.size();
  std::size_t room = 4 * left + 16;
  text.resize(text.size() + room);
  char* to = text.data() + text.size() - room;
  iconv(converter_.get(), &from, &left, &to, &room);
  const bool is_valid = left == 0 || (errno == EINVAL && !is_last);
  if (is_last) iconv(converter_.get(), nullptr, nullptr, &to, &room);  // a letter that waits for its accent
  text.resize(text.size() - room);
  return is_valid ? std::optional(bytes.size() - left) : std::nullopt;
}

bool is_ascii(std::string_view bytes) {
  unsigned char all = 0;
  const std::size_t size = bytes.size();
#pragma omp simd reduction(| : all)
  for (std::size_t i = 0; i < size; ++i) all |= static_cast<unsigned char>(bytes[i]);
  return all < 0x80;
}

std::optional<std::string> decode(std::string_view bytes, const std::string& encoding) {
  if (is_ascii(bytes)) return std::string(bytes);
  std::string text;
  if (!Decoder(encoding).append(bytes, true, text)) return std::nullopt;
  return text;
}

std::string wrong_encoding(const std::string& file, const std::string& encoding) {
  if (!encoding.empty()) {
    return fmt::format("the text is not {}, or is cut short; name its encoding with --encoding {}=NAME",
                       encoding, file);
  }
  return fmt::format(
      "the text is not UTF-8; save it as UTF-8, or name its encoding, as in --encoding windows-1252 for all "
      "tables or --encoding {}=windows-1252 for this one",
      file);
}

std::string as_utf8(std::string_view bytes) {
  if (is_ascii(bytes)) return std::string(bytes);
  std::string text;
  icu::UnicodeString::fromUTF8({bytes.data(), static_cast<std::int32_t>(bytes.size())}).toUTF8String(text);
  return text;
}

}  // namespace pathmill
