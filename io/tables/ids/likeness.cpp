#include "io/tables/ids/likeness.hpp"

#include <absl/container/flat_hash_map.h>
#include <absl/strings/ascii.h>
#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>

#include <algorithm>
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

}  // namespace

std::string loose_id(std::string_view id) {
  std::string loose = is_ascii(id) ? lower_case(trimmed(id)) : folded(trimmed(id));
  std::erase_if(loose, [](char letter) { return absl::ascii_isspace(static_cast<unsigned char>(letter)); });
  if (loose.size() > 1 && loose.back() == '.') loose.pop_back();
  if (loose.size() > 1 && std::all_of(loose.begin(), loose.end(), is_digit))
    loose.erase(0, std::min(loose.find_first_not_of('0'), loose.size() - 1));
  return loose;
}

bool is_one_slip_from(std::string_view one, std::string_view other) {
  for (; !one.empty() && !other.empty() && one.front() == other.front(); other.remove_prefix(1))
    one.remove_prefix(1);
  for (; !one.empty() && !other.empty() && one.back() == other.back(); other.remove_suffix(1))
    one.remove_suffix(1);
  const bool are_swapped = one.size() == 2 && other.size() == 2 && one[0] == other[1] && one[1] == other[0];
  return are_swapped || std::max(one.size(), other.size()) == 1;
}

}  // namespace pathmill
