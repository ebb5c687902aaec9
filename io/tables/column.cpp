#include "io/tables/column.hpp"

#include <array>
#include <charconv>

namespace pathmill {

std::string format_real(double number) {
  std::array<char, 64> digits;
  const bool is_ordinary = number == 0 || (std::abs(number) >= 1e-5 && std::abs(number) < 1e19);
  const auto format = is_ordinary ? std::chars_format::fixed : std::chars_format::scientific;
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number, format).ptr};
}

std::string format_integer(std::int64_t bits, CellType type) {
  return type == CellType::integer ? std::to_string(bits) : std::to_string(static_cast<std::uint64_t>(bits));
}

// A column of nothing but blanks has no type yet.
bool Column::takes(CellType wanted) {
  if (type == wanted) return true;
  const std::size_t blanks = size();
  const bool is_untyped = type == CellType::text && !is_declared_text && texts.characters().empty();
  if (!is_untyped || (wanted == CellType::unsigned_integer && blanks > 0)) return false;
  type = wanted;
  texts = {};
  wanted == CellType::real ? reals.assign(blanks, NAN) : integers.assign(blanks, missing_integer);
  return true;
}

void Column::turn_to_text() {
  if (type == CellType::text) return;
  for (std::size_t row = 0; row < size(); ++row) texts.push_back(spelling(row));
  type = CellType::text;
  integers.clear();
  reals.clear();
}

void Column::add_blank() {
  if (type == CellType::integer) return integers.push_back(missing_integer);
  if (type == CellType::real) return reals.push_back(NAN);
  turn_to_text();  // no bit pattern of an unsigned integer is free for a blank
  texts.push_back("");
}

void Column::add_integer(std::int64_t bits, CellType as) {
  takes(as) ? integers.push_back(bits) : add_text(format_integer(bits, as));
}

void Column::add_real(double number) {
  takes(CellType::real) ? reals.push_back(number) : add_text(std::isnan(number) ? "" : format_real(number));
}

void Column::add_text(std::string_view text) {
  turn_to_text();
  is_declared_text = true;
  texts.push_back(text);
}

void Column::add_cell(const Column& other, std::size_t row) {
  if (other.is_blank(row)) return add_blank();
  if (other.type == CellType::text) return add_text(other.texts[row]);
  other.type == CellType::real ? add_real(other.reals[row]) : add_integer(other.integers[row], other.type);
}

void Column::clear() {
  integers.clear();
  reals.clear();
  texts.clear();
  utc_offsets.clear();
}

void Column::show(std::size_t first, std::size_t count, Cells& part) const {
  static_cast<CellFormat&>(part) = *this;
  const auto copy = [&](const auto& all, auto& some) {
    if (!all.empty()) some.assign(all.data() + first, all.data() + first + count);
  };
  copy(integers, part.integers);
  copy(reals, part.reals);
  copy(utc_offsets, part.utc_offsets);
  part.texts.resize(type == CellType::text ? count : 0);
  for (std::size_t row = 0; row < part.texts.size(); ++row) part.texts[row] = texts[first + row];
}

}  // namespace pathmill
