#include "io/tables/ids/likeness.hpp"

#include <absl/container/flat_hash_map.h>
#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>
#include <fmt/format.h>
#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>

#include <algorithm>
#include <iterator>
#include <stdexcept>

#include "io/files/encoding.hpp"
#include "io/tables/table.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// Unicode's NFKC_Casefold, which also drops invisible characters and makes every space a plain one.
std::string folded(std::string_view text) {
  UErrorCode error = U_ZERO_ERROR;
  const icu::Normalizer2* const normalizer = icu::Normalizer2::getNFKCCasefoldInstance(error);
  if (normalizer == nullptr) throw std::runtime_error(std::string("ICU has failed: ") + u_errorName(error));
  std::string result;
  icu::StringByteSink<std::string> sink(&result);
  normalizer->normalizeUTF8(0, {text.data(), static_cast<std::int32_t>(text.size())}, sink, nullptr, error);
  return result;
}

// What tells apart "Ward 12" and "Ward 13", or "ICU-A" and "ICU-B": the digits, and a last letter on its own.
std::string numbering_of(std::string_view text) {
  std::string numbering;
  std::copy_if(text.begin(), text.end(), std::back_inserter(numbering), is_digit);
  if (text.size() < 2 || !is_letter(text.back())) return numbering;
  const char before = text[text.size() - 2];
  const bool is_new_word = (!is_letter(before) && (before & 0x80) == 0) ||
                           (before == lower_case(before) && text.back() != lower_case(text.back()));
  return is_new_word ? numbering + lower_case(text.back()) : numbering;
}

}  // namespace

std::string loose_id(std::string_view id) {
  std::string loose = is_ascii(id) ? lower_case(trimmed(id)) : folded(trimmed(id));
  std::erase_if(loose, [](char letter) { return absl::ascii_isspace(static_cast<unsigned char>(letter)); });
  if (loose.size() > 1 && loose.back() == '.') loose.pop_back();
  if (loose.size() > 1 && std::all_of(loose.begin(), loose.end(), is_digit))
    loose.erase(0, std::min(loose.find_first_not_of('0'), loose.size() - 1));
  return loose;
}

bool nearly_equals(std::string_view tested, std::string_view cell) {
  const std::string one = loose_id(tested);
  const std::string other = loose_id(cell);
  if (one == other) return true;
  if (tested.find_first_of(",;/") != std::string_view::npos) {
    const std::vector<std::string> pieces = absl::StrSplit(one, absl::ByAnyChar(",;/"));
    if (std::count(pieces.begin(), pieces.end(), other) > 0) return true;
  }
  if (std::max(one.size(), other.size()) < 5 || !is_one_slip_from(one, other)) return false;
  return numbering_of(tested) == numbering_of(cell);
}

bool nearly_contains(std::string_view cell, std::string_view tested) {
  const auto plain = [](std::string_view text) { return is_ascii(text) ? lower_case(text) : folded(text); };
  return plain(cell).find(plain(tested)) != std::string::npos;
}

std::string near_miss_problem(std::string_view tested, std::string_view cell, std::string_view column) {
  return fmt::format(
      "{} does not find {} in the column {}; spell it as the cell does, or put it in quotes if it "
      "is meant as it stands",
      in_quotes(tested), in_quotes(cell), in_quotes(column));
}

}  // namespace pathmill
