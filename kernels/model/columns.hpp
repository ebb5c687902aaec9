// The further columns of a network's edges, contacts or vertices, which tests and sums refer to by name.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "kernels/model/ids.hpp"

namespace pathmill {

enum class TextId : std::uint32_t {};  // an entry of one column's dictionary

// Numbers, or text that is coded by a dictionary. Only the members of its own sort are filled.
struct NamedColumn {
  std::string name;
  std::vector<double> numbers;               // NaN for an empty cell
  std::vector<TextId> codes;                 // no_id for an empty cell
  IdVector<TextId, std::string> dictionary;  // distinct, and none of them empty

  bool is_text() const { return !codes.empty(); }
  std::size_t size() const { return is_text() ? codes.size() : numbers.size(); }
  bool is_blank(std::size_t row) const {
    return is_text() ? codes[row] == no_id<TextId> : std::isnan(numbers[row]);
  }
  std::string_view text(std::size_t row) const {
    return codes[row] == no_id<TextId> ? std::string_view() : dictionary[codes[row]];
  }
};

NamedColumn number_column(std::string name, std::vector<double> numbers);

// Collects a column of text, cell by cell.
class TextColumnBuilder {
 public:
  explicit TextColumnBuilder(std::string name) { column_.name = std::move(name); }

  // The code of `text`, to append for many rows. An empty text is an empty cell.
  TextId code_of(std::string_view text);
  void append(TextId code) { column_.codes.push_back(code); }
  void append(std::string_view text) { append(code_of(text)); }
  NamedColumn finish() && { return std::move(column_); }

 private:
  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  NamedColumn column_;
  std::unordered_map<std::string, TextId, Hash, std::equal_to<>> codes_;
};

// Stands for a row that has no counterpart, in `select_rows`.
inline constexpr std::size_t no_row = static_cast<std::size_t>(-1);

// The column whose row i is row rows[i] of `column`, and empty where that is no_row.
NamedColumn select_rows(const NamedColumn& column, std::span<const std::size_t> rows);

// Of the cells in their order, and neither of the name nor of how the text is coded.
std::uint64_t hash_of(const NamedColumn& column);

// Whether two names differ at most in case, spaces, punctuation and a unit, as "Toll (EUR)" and "toll" do.
bool is_same_column_name(std::string_view one, std::string_view other);

// The columns of one table, in the order in which they were set. Copies share the cells.
class Columns {
 public:
  using Shared = std::shared_ptr<const NamedColumn>;

  // The column of exactly that name, else the first whose name is the same but for its style, else null.
  const NamedColumn* find(std::string_view name) const;
  // As `find`, for changing the cells, which it first copies if they are shared.
  NamedColumn* edit(std::string_view name);
  // Adds a column, or replaces the one of exactly that name.
  void set(NamedColumn column);
  // Adds a column whose name is new.
  void add(NamedColumn column) { columns_.push_back(std::make_shared<NamedColumn>(std::move(column))); }
  void erase(std::string_view name);
  Columns select_rows(std::span<const std::size_t> rows) const;

  bool empty() const { return columns_.empty(); }
  std::size_t size() const { return columns_.size(); }
  auto begin() const { return columns_.begin(); }
  auto end() const { return columns_.end(); }

 private:
  std::vector<Shared> columns_;
};

}  // namespace pathmill
