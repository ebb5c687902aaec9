#include "io/answers/answer_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "io/files/errors.hpp"
#include "io/tables/cells/csv_cell.hpp"
#include "io/tables/hasher.hpp"

namespace pathmill {
namespace {

template <class T>
T cell_as(std::span<const std::byte> bytes, std::size_t row) {
  T value;
  std::memcpy(&value, bytes.data() + row * sizeof(T), sizeof(T));
  return value;
}

std::optional<AnswerCells> find_cells(const std::vector<AnswerColumn>& columns,
                                      const std::vector<CellBytes>& bytes, std::string_view name) {
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].name == name) return AnswerCells(columns[i], bytes[i]);
  }
  return std::nullopt;
}

AnswerCells present_cells(const std::optional<AnswerCells>& found, std::string_view table,
                          std::string_view name) {
  if (found) return *found;
  throw InputError(
      fmt::format("the answers lack /{}/{}. Name a file that 'pathmill run' wrote.", table, name));
}

void append_cells(const std::vector<AnswerColumn>& columns, const std::vector<CellBytes>& from,
                  std::size_t first, std::size_t last, std::vector<CellBytes>& to) {
  for (std::size_t i = 0; i < columns.size(); ++i) {
    to[i].insert(to[i].end(), from[i].data() + first * columns[i].width,
                 from[i].data() + last * columns[i].width);
  }
}

bool is_toll_paid(const AnswerColumn& column) {
  return !column.is_kept && column.name == figure_names[index_of(Figure::toll_paid)];
}

void append_offsets(const std::vector<std::uint64_t>& from, std::size_t first, std::size_t last,
                    std::vector<std::uint64_t>& to) {
  for (std::size_t row = first; row < last; ++row) to.push_back(to.back() + from[row + 1] - from[row]);
}

std::size_t width_of_all(const std::vector<AnswerColumn>& columns) {
  std::size_t width = 0;
  for (const AnswerColumn& column : columns) width += column.width;
  return width;
}

}  // namespace

bool AnswerLayout::has_list(List list) const {
  return std::any_of(lists.begin(), lists.end(),
                     [&](const ListLayout& own) { return own.name == name_of(list); });
}

bool AnswerLayout::has_columns_of(const AnswerLayout& other) const {
  std::vector<AnswerColumn> older_columns = other.columns;
  std::erase_if(older_columns, is_toll_paid);
  std::vector<ListLayout> older_lists = other.lists;
  std::erase_if(older_lists, [](const ListLayout& list) { return list.name == name_of(List::fringe); });
  return (columns == other.columns || columns == older_columns) && step_columns == other.step_columns &&
         (lists == other.lists || lists == older_lists);
}

std::size_t AnswerLayout::row_bytes() const { return width_of_all(columns); }
std::size_t AnswerLayout::step_bytes() const { return width_of_all(step_columns); }

std::size_t ListLayout::entry_bytes() const { return width_of_all(columns); }

AnswerCells ListView::cells(std::string_view name) const {
  return present_cells(find_cells(layout->columns, entries->columns, name), layout->name, name);
}

std::int64_t AnswerCells::integer(std::size_t row) const {
  if (column_->width == 1) return cell_as<std::uint8_t>(bytes_, row);
  if (column_->width == 4) return cell_as<std::int32_t>(bytes_, row);
  return column_->width == 8 ? cell_as<std::int64_t>(bytes_, row) : -1;
}

double AnswerCells::number(std::size_t row) const {
  return column_->type == AnswerType::real ? cell_as<double>(bytes_, row) : static_cast<double>(integer(row));
}

std::string AnswerCells::text(std::size_t row) const {
  std::string formatted;
  if (column_->type == AnswerType::real) {
    append_csv_number(formatted, number(row));
  } else if (column_->type == AnswerType::long_text) {
    formatted = (*long_texts_)[row];
  } else if (column_->type == AnswerType::text) {
    const auto* start = reinterpret_cast<const char*>(bytes_.data()) + row * column_->width;
    formatted.assign(start, strnlen(start, column_->width));
  } else if (const std::int64_t value = integer(row); value != -1 || !column_->minus_one_is_blank) {
    const auto bits = static_cast<std::uint64_t>(value);
    if (bits < column_->names.size()) return column_->names[bits];
    formatted = column_->type == AnswerType::integer ? std::to_string(value) : std::to_string(bits);
  }
  return formatted;
}

AnswerRows::AnswerRows(const AnswerLayout& shared_layout)
    : layout(&shared_layout),
      columns(layout->columns.size()),
      long_texts(columns.size()),
      step_columns(layout->step_columns.size()) {
  for (const ListLayout& list : layout->lists) lists.push_back({std::vector<CellBytes>(list.columns.size())});
}

std::size_t AnswerRows::bytes() const {
  std::size_t total = size() * layout->row_bytes() + step_count() * layout->step_bytes();
  for (const TextColumn& texts : long_texts) total += texts.characters().size();
  for (std::size_t i = 0; i < lists.size(); ++i)
    total += lists[i].offsets.back() * layout->lists[i].entry_bytes();
  return total;
}

std::uint64_t AnswerRows::query(std::size_t row) const {
  return cell_as<std::uint64_t>(columns.front(), row);
}

std::optional<AnswerCells> AnswerRows::find(std::string_view name) const {
  for (std::size_t place = 0; place < columns.size(); ++place) {
    if (layout->columns[place].name == name) return cells_at(place);
  }
  return std::nullopt;
}

std::optional<AnswerCells> AnswerRows::find_figure(Figure figure) const {
  std::optional<AnswerCells> found = find(figure_names[index_of(figure)]);
  return found && !found->column().is_kept ? found : std::nullopt;
}

std::optional<AnswerCells> AnswerRows::find_steps(std::string_view name) const {
  return find_cells(layout->step_columns, step_columns, name);
}

std::optional<ListView> AnswerRows::find_list(List list) const {
  for (std::size_t i = 0; i < lists.size(); ++i) {
    if (layout->lists[i].name == name_of(list)) return ListView{&layout->lists[i], &lists[i]};
  }
  return std::nullopt;
}

AnswerCells AnswerRows::cells(std::string_view name) const {
  return present_cells(find(name), "answers", name);
}

AnswerCells AnswerRows::step_cells(std::string_view name) const {
  return present_cells(find_steps(name), "paths", name);
}

void AnswerRows::append(const AnswerRows& other, std::size_t first, std::size_t last) {
  for (std::size_t place = 0, from = 0; place < columns.size(); ++place) {
    const AnswerColumn& column = layout->columns[place];
    CellBytes& cells = columns[place];
    if (other.columns.size() < columns.size() && is_toll_paid(column)) {
      const auto blank = std::as_bytes(std::span(&not_given, 1));
      for (std::size_t row = first; row < last; ++row) cells.insert(cells.end(), blank.begin(), blank.end());
      continue;
    }
    cells.insert(cells.end(), other.columns[from].data() + first * column.width,
                 other.columns[from].data() + last * column.width);
    for (std::size_t row = first; row < last && column.type == AnswerType::long_text; ++row)
      long_texts[place].push_back(other.long_texts[from][row]);
    ++from;
  }
  append_cells(layout->step_columns, other.step_columns, other.offsets[first], other.offsets[last],
               step_columns);
  append_offsets(other.offsets, first, last, offsets);
  for (std::size_t i = 0, next = 0; i < lists.size(); ++i) {
    if (other.lists.size() < lists.size() && layout->lists[i].name == name_of(List::fringe)) {
      lists[i].offsets.resize(lists[i].offsets.size() + last - first, lists[i].offsets.back());
      continue;
    }
    const ListCells& from = other.lists[next++];
    append_cells(layout->lists[i].columns, from.columns, from.offsets[first], from.offsets[last],
                 lists[i].columns);
    append_offsets(from.offsets, first, last, lists[i].offsets);
  }
}

void AnswerRows::add_long_text(std::size_t place, std::string_view text) {
  text = text.substr(0, text.find('\0'));  // where HDF5 ends it
  long_texts[place].push_back(text);
  const std::uint64_t hash = hash_bytes(text.data(), text.size());
  const auto bytes = std::as_bytes(std::span(&hash, 1));
  columns[place].insert(columns[place].end(), bytes.begin(), bytes.end());
}

void AnswerRows::clear() {
  for (TextColumn& texts : long_texts) texts.clear();
  for (CellBytes& bytes : columns) bytes.clear();
  for (CellBytes& bytes : step_columns) bytes.clear();
  offsets.resize(1);
  for (ListCells& list : lists) list = {std::vector<CellBytes>(list.columns.size())};
}

}  // namespace pathmill
