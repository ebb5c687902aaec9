// Answers as files hold them: columns of fixed width, with the user's own ids. In this form they are
// copied, merged and printed without the network.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/cells/time_frame.hpp"
#include "io/tables/text_column.hpp"
#include "kernels/model/answer.hpp"

namespace pathmill {

enum class AnswerType : std::uint8_t {
  integer,
  unsigned_integer,
  real,
  text,
  name,
  // Texts of which a few are far longer than the rest. They lie in AnswerRows::long_texts, and each cell
  // holds the hash of its text, so that checksums cover them.
  long_text,
};

struct AnswerColumn {
  std::string name;
  AnswerType type = AnswerType::real;
  std::size_t width = 8;             // bytes: 4 or 8 for an integer, 8 for a real, 1 for a name
  std::vector<std::string> names{};  // of an enumeration, by code
  bool minus_one_is_blank = false;   // for integer ids
  bool is_kept = false;              // a copy from the query table

  // The names do not count, since a later release may append some.
  bool operator==(const AnswerColumn& other) const {
    return name == other.name && type == other.type && width == other.width;
  }
};

// A table in which each row of /answers has any number of entries.
struct ListLayout {
  std::string name;
  std::vector<AnswerColumn> columns;

  std::size_t entry_bytes() const;
  bool operator==(const ListLayout&) const = default;
};

// What all files of one batch have in common.
struct AnswerLayout {
  std::vector<AnswerColumn> columns;       // of /answers; the first is `query`
  std::vector<AnswerColumn> step_columns;  // of /paths, but for `offset`; empty if there are no paths
  std::uint64_t query_count = 0;           // in the whole batch
  TimeFrame time_frame;
  TimeForm time_form = TimeForm::number;        // unless there is a column `time_form`
  std::map<std::string, std::string> defaults;  // the command line's query options, as typed
  std::string cost_unit;  // that of a length, or `time` if the cost is the time; empty if unknown
  std::vector<ListLayout> lists;
  bool has_all_people = false;  // and not only those most at risk

  bool has_paths() const { return !step_columns.empty(); }
  bool has_list(List list) const;
  std::size_t row_bytes() const;
  std::size_t step_bytes() const;
  // Work that was saved before 1.2 may lack `toll_paid` and /fringe.
  bool has_columns_of(const AnswerLayout& other) const;
};

using CellBytes = std::vector<std::byte>;

// A view of one column's cells.
class AnswerCells {
 public:
  AnswerCells(const AnswerColumn& column, const CellBytes& bytes, const TextColumn* long_texts = nullptr)
      : column_(&column), bytes_(bytes), long_texts_(long_texts) {}

  const AnswerColumn& column() const { return *column_; }
  std::int64_t integer(std::size_t row) const;  // also a name's code
  double number(std::size_t row) const;
  std::string text(std::size_t row) const;  // of any type; empty for a blank

 private:
  const AnswerColumn* column_;
  std::span<const std::byte> bytes_;
  const TextColumn* long_texts_;
};

struct ListCells {
  std::vector<CellBytes> columns;
  std::vector<std::uint64_t> offsets{0};  // as those of the steps
};

struct ListView {
  std::size_t first(std::size_t row) const { return entries->offsets[row]; }
  AnswerCells cells(std::string_view name) const;  // throws InputError if the column is absent

  const ListLayout* layout;
  const ListCells* entries;
};

// Consecutive rows of /answers with their paths. The layout must outlive them.
struct AnswerRows {
  explicit AnswerRows(const AnswerLayout& shared_layout);

  std::size_t size() const { return offsets.size() - 1; }
  std::size_t step_count() const { return offsets.back(); }
  std::size_t bytes() const;
  std::uint64_t query(std::size_t row) const;
  AnswerCells cells_at(std::size_t place) const {
    return {layout->columns[place], columns[place], &long_texts[place]};
  }
  std::optional<AnswerCells> find(std::string_view name) const;
  std::optional<AnswerCells> find_figure(Figure figure) const;  // and not a kept column of that name
  std::optional<AnswerCells> find_steps(std::string_view name) const;
  std::optional<ListView> find_list(List list) const;
  // These throw InputError if the column is absent.
  AnswerCells cells(std::string_view name) const;
  AnswerCells step_cells(std::string_view name) const;

  // What `other` lacks by has_columns_of() is left empty.
  void append(const AnswerRows& other, std::size_t first, std::size_t last);
  void add_long_text(std::size_t place, std::string_view text);
  void clear();

  const AnswerLayout* layout;
  std::vector<CellBytes> columns;
  std::vector<TextColumn> long_texts;  // one for each column, and mostly empty
  std::vector<CellBytes> step_columns;
  std::vector<std::uint64_t> offsets{0};  // row i has the steps from offsets[i] up to offsets[i + 1]
  std::vector<ListCells> lists;
};

}  // namespace pathmill
