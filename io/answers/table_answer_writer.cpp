#include "io/answers/table_answer_writer.hpp"

#include <fmt/format.h>

#include "io/answers/answer_writer.hpp"
#include "io/files/errors.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// The spelling of the times shows their form.
bool is_shown_in_tables(const AnswerColumn& column) { return column.name != "time_form"; }

class TableAnswerWriter final : public AnswerWriter {
 public:
  TableAnswerWriter(const std::filesystem::path& path, const std::filesystem::path& shown_as,
                    const AnswerLayout& layout)
      : writer_(path, shown_as, answer_column_names(layout)) {}

  void append(const AnswerRows& rows) override {
    const AnswerRowWriter cells(rows);
    for (std::size_t row = 0; row < rows.size(); ++row) cells.write(writer_, row).end_row();
  }

  void close(std::string_view /*format*/, const Provenance& /*provenance*/) override { writer_.close(); }

 private:
  TableWriter writer_;
};

}  // namespace

TableWriter& write_cell(TableWriter& writer, const AnswerCells& cells, std::size_t row) {
  const AnswerColumn& column = cells.column();
  if (column.type == AnswerType::real) return writer.number(cells.number(row));
  if (column.type == AnswerType::name) {
    const auto code = static_cast<std::size_t>(cells.integer(row));
    if (code < column.names.size()) return writer.text(column.names[code]);
  }
  if (column.type != AnswerType::integer && column.type != AnswerType::unsigned_integer)
    return writer.text(cells.text(row));
  const std::int64_t bits = cells.integer(row);
  if (bits == -1 && column.minus_one_is_blank) return writer.blank();
  return writer.integer(bits,
                        column.type == AnswerType::integer ? CellType::integer : CellType::unsigned_integer);
}

std::vector<std::string> answer_column_names(const AnswerLayout& layout) {
  std::vector<std::string> names;
  for (const AnswerColumn& column : layout.columns) {
    if (is_shown_in_tables(column)) names.push_back(column.name);
  }
  return names;
}

AnswerRowWriter::AnswerRowWriter(const AnswerRows& rows)
    : layout_(rows.layout), forms_(rows.find("time_form")) {
  for (std::size_t place = 0; place < layout_->columns.size(); ++place) {
    const AnswerColumn& column = layout_->columns[place];
    if (!is_shown_in_tables(column)) continue;
    columns_.push_back(rows.cells_at(place));
    are_instants_.push_back(column.type == AnswerType::real && is_one_of(column.name, "depart arrive"));
  }
}

TableWriter& AnswerRowWriter::write(TableWriter& writer, std::size_t row) const {
  const TimeForm form = forms_ ? static_cast<TimeForm>(forms_->integer(row)) : layout_->time_form;
  for (std::size_t place = 0; place < columns_.size(); ++place) {
    are_instants_[place] ? writer.instant({columns_[place].number(row)}, form, layout_->time_frame)
                         : write_cell(writer, columns_[place], row);
  }
  return writer;
}

std::unique_ptr<AnswerWriter> make_table_answer_writer(const std::filesystem::path& path,
                                                       const std::filesystem::path& shown_as,
                                                       const AnswerLayout& layout) {
  return std::make_unique<TableAnswerWriter>(path, shown_as, layout);
}

bool names_table_of_answers(const std::filesystem::path& path) {
  if (path == "-" || is_one_of(lower_case_ending(path), ".gz .zip .tsv .txt .html .xls .xlsm")) {
    throw InputError(
        fmt::format("{}: answers go to an HDF5 file or a table. Give -o a name that ends in .h5, .csv, "
                    ".xlsx, .parquet or .gpkg.",
                    path.string()));
  }
  if (names_a_table(path)) require_table_name(path);
  return names_a_table(path);
}

void refuse_map_of_shards(const std::filesystem::path& path) {
  if (!names_a_map(path)) return;
  throw InputError(
      fmt::format("{}: a map needs the routes' places. Give -o a name that ends in .h5, and make "
                  "the map with 'pathmill export'.",
                  path.string()));
}

}  // namespace pathmill
