#include "io/tables/table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/files/errors.hpp"

namespace pathmill {

void Block::keep(const std::vector<std::size_t>& rows) {
  const auto keep_of = [&](auto& values) {
    if (values.size() < size) return;
    for (std::size_t i = 0; i < rows.size(); ++i) values[i] = values[rows[i]];
    values.resize(rows.size());
  };
  for (std::size_t row = places.size(); row < size; ++row) places.push_back(first_place + row);
  keep_of(places);
  for (Cells& cells : columns) {
    keep_of(cells.integers);
    keep_of(cells.reals);
    keep_of(cells.utc_offsets);
    keep_of(cells.texts);
  }
  size = rows.size();
}

std::string Table::locate(const Block& block, std::size_t row) const {
  return fmt::format("{}, {} {}", label, row_word, block.place(row) % second_pass);
}

void Table::refuse(std::string_view problem) const {
  throw InputError(fmt::format("{}: {}", label, problem));
}

void Table::refuse(const Block& block, std::size_t row, std::string_view problem) const {
  throw InputError(fmt::format("{}: {}", locate(block, row), problem));
}

void Table::refuse(const Block& block, std::size_t row, std::size_t column, std::string_view problem) const {
  const std::string name = names[column].empty() ? std::to_string(column + 1) : in_quotes(names[column]);
  throw InputError(fmt::format("{}, column {}: {}", locate(block, row), name, problem));
}

std::string in_quotes(std::string_view text) {
  std::size_t shown = std::min<std::size_t>(text.size(), 60);
  const auto continues_letter = [&](std::size_t at) { return (text[at] & 0xC0) == 0x80; };
  while (shown > 0 && shown < text.size() && continues_letter(shown)) --shown;
  std::string result = "'";
  for (const char letter : text.substr(0, shown)) {
    result += static_cast<unsigned char>(letter) < ' ' ? '?' : letter;
  }
  return result + (shown < text.size() ? "...'" : "'");
}

}  // namespace pathmill
