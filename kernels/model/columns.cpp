#include "kernels/model/columns.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "kernels/model/support/random.hpp"

namespace pathmill {
namespace {

std::uint64_t with_cell(std::uint64_t hash, std::uint64_t cell) { return Random(hash ^ cell).bits(); }

std::string bare_column_name(std::string_view name) {
  const std::size_t unit = name.find_last_of("([");
  if (unit != 0 && (name.ends_with(')') || name.ends_with(']'))) name = name.substr(0, unit);
  std::string bare;
  for (const char letter : name) {
    const bool is_kept = (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9') ||
                         static_cast<unsigned char>(letter) >= 0x80;
    if (is_kept) bare += letter;
    if (letter >= 'A' && letter <= 'Z') bare += static_cast<char>(letter - 'A' + 'a');
  }
  return bare;
}

}  // namespace

NamedColumn number_column(std::string name, std::vector<double> numbers) {
  return {std::move(name), std::move(numbers), {}, {}};
}

TextId TextColumnBuilder::code_of(std::string_view text) {
  if (text.empty()) return no_id<TextId>;
  if (const auto known = codes_.find(text); known != codes_.end()) return known->second;
  const auto code = id_at<TextId>(column_.dictionary.size());
  column_.dictionary.emplace_back(text);
  codes_.emplace(text, code);
  return code;
}

NamedColumn select_rows(const NamedColumn& column, std::span<const std::size_t> rows) {
  NamedColumn selected{column.name, {}, {}, column.dictionary};
  if (column.is_text()) {
    selected.codes.reserve(rows.size());
    for (const std::size_t row : rows)
      selected.codes.push_back(row == no_row ? no_id<TextId> : column.codes[row]);
  } else {
    selected.numbers.reserve(rows.size());
    for (const std::size_t row : rows) selected.numbers.push_back(row == no_row ? NAN : column.numbers[row]);
  }
  return selected;
}

std::uint64_t hash_of(const NamedColumn& column) {
  constexpr std::uint64_t of_blank = ~std::uint64_t{0};
  IdVector<TextId, std::uint64_t> of_text;
  for (const std::string& text : column.dictionary) {
    std::uint64_t hash = text.size();
    for (const char letter : text) hash = with_cell(hash, static_cast<unsigned char>(letter));
    of_text.push_back(hash);
  }
  std::uint64_t hash = column.size();
  for (const TextId code : column.codes)
    hash = with_cell(hash, code == no_id<TextId> ? of_blank : of_text[code]);
  for (const double number : column.numbers)  // adding 0 turns -0 into 0
    hash = with_cell(hash, std::isnan(number) ? of_blank : std::bit_cast<std::uint64_t>(number + 0.0));
  return hash;
}

bool is_same_column_name(std::string_view one, std::string_view other) {
  const std::string bare = bare_column_name(one);
  return one == other || (!bare.empty() && bare == bare_column_name(other));
}

const NamedColumn* Columns::find(std::string_view name) const {
  for (const Shared& column : columns_) {
    if (column->name == name) return column.get();
  }
  for (const Shared& column : columns_) {
    if (is_same_column_name(column->name, name)) return column.get();
  }
  return nullptr;
}

NamedColumn* Columns::edit(std::string_view name) {
  const NamedColumn* found = find(name);
  for (Shared& column : columns_) {
    if (column.get() != found) continue;
    if (column.use_count() > 1) column = std::make_shared<NamedColumn>(*column);
    return std::const_pointer_cast<NamedColumn>(column).get();
  }
  return nullptr;
}

void Columns::set(NamedColumn column) {
  const auto known = std::find_if(columns_.begin(), columns_.end(),
                                  [&](const Shared& other) { return other->name == column.name; });
  Shared& place = known == columns_.end() ? columns_.emplace_back() : *known;
  place = std::make_shared<NamedColumn>(std::move(column));
}

void Columns::erase(std::string_view name) {
  const NamedColumn* unwanted = find(name);
  std::erase_if(columns_, [&](const Shared& column) { return column.get() == unwanted; });
}

Columns Columns::select_rows(std::span<const std::size_t> rows) const {
  Columns selected;
  for (const Shared& column : columns_) selected.add(pathmill::select_rows(*column, rows));
  return selected;
}

}  // namespace pathmill
