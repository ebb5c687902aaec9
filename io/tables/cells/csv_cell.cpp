#include "io/tables/cells/csv_cell.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "io/tables/ids/id_cell.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// Text that already starts with apostrophes is guarded too, so that taking one off is always right.
bool needs_guard(std::string_view text) {
  const std::size_t first = text.find_first_not_of("' ");
  if (first == std::string_view::npos || short_integer(text)) return false;
  return std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
}

bool needs_quotes(std::string_view text) {
  return text.find_first_of(",;\t\"\r\n") != std::string_view::npos || trimmed(text) != text ||
         is_missing_word(text) || text.starts_with('#') || text.starts_with('%') || text.starts_with('`');
}

}  // namespace

void append_csv_text(std::string& line, std::string_view text) {
  const bool is_quoted = needs_quotes(text);
  if (is_quoted) line += '"';
  if (needs_guard(text)) line += '\'';
  for (const char letter : text) line.append(letter == '"' ? 2 : 1, letter);
  if (is_quoted) line += '"';
}

void append_csv_number(std::string& line, double value) {
  if (std::isnan(value)) return;
  std::array<char, 64> digits;
  // Most costs and times are whole, and the search for the shortest digits takes several times as long.
  if (value >= 1 && value < 1e15 && static_cast<double>(static_cast<std::int64_t>(value)) == value) {
    const auto whole = static_cast<std::int64_t>(value);
    const char* const end = std::to_chars(digits.data(), digits.data() + digits.size(), whole).ptr;
    line.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
    return;
  }
  const bool is_ordinary = value == 0 || (std::abs(value) >= 1e-5 && std::abs(value) < 1e19);
  const auto format = is_ordinary ? std::chars_format::fixed : std::chars_format::scientific;
  line.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value, format).ptr);
}

std::string_view without_formula_guard(std::string_view cell) {
  return cell.starts_with('\'') && needs_guard(cell.substr(1)) ? cell.substr(1) : cell;
}

}  // namespace pathmill
