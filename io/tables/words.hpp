// Small operations on ASCII text that do not depend on the locale.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace pathmill {

constexpr bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
constexpr char lower_case(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}
constexpr bool is_letter(char letter) { return lower_case(letter) >= 'a' && lower_case(letter) <= 'z'; }

inline std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& letter : result) letter = lower_case(letter);
  return result;
}

constexpr std::string_view trimmed(std::string_view text) {
  const auto is_padding = [](char letter) { return letter == ' ' || letter == '\t' || letter == '\0'; };
  while (!text.empty() && is_padding(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_padding(text.back())) text.remove_suffix(1);
  return text;
}

// The trimmed pieces of `text` between separators.
std::vector<std::string> split_list(std::string_view text, char separator);

// Whether `word` is in a list such as "yes true on".
bool is_one_of(std::string_view word, std::string_view list);

// One letter is wrong, missing or extra, or two have changed places.
bool is_one_slip_from(std::string_view one, std::string_view other);

std::string listed(const std::vector<std::string>& pieces, const std::string& separator = ", ");

// How R, pandas, databases and spreadsheets write an empty cell.
inline bool is_missing_word(std::string_view cell) {
  return cell.size() <= 4 && is_one_of(cell, "NA N/A n/a NULL null NaN nan NaT #N/A \\N <NA>");
}

inline bool is_spreadsheet_error(std::string_view cell) {
  return cell.starts_with('#') && is_one_of(cell, "#N/A #REF! #VALUE! #DIV/0! #NAME? #NUM! #NULL!");
}

}  // namespace pathmill
