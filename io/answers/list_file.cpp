#include "io/answers/list_file.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "io/answers/table_answer_writer.hpp"

namespace pathmill {
namespace {

std::vector<std::string> list_file_names(List list, bool repeats_id) {
  std::vector<std::string> names{"query"};
  if (repeats_id) names.emplace_back("id");
  for (const ListColumn& column : spec_of(list).columns) names.emplace_back(column.name);
  return names;
}

bool has_id_column(const auto& columns) {
  return std::any_of(columns.begin(), columns.end(), [](const auto& column) { return column.name == "id"; });
}

}  // namespace

ListFile::ListFile(List list, const std::filesystem::path& path, const AnswerLayout& layout)
    : list_(list),
      repeats_id_(has_id_column(layout.columns) && !has_id_column(spec_of(list).columns)),
      file_(path, list_file_names(list, repeats_id_)) {}

void ListFile::append(const AnswerRows& rows) {
  const std::optional<ListView> entries = rows.find_list(list_);
  if (!entries) return;
  std::vector<AnswerCells> columns;
  for (const ListColumn& column : spec_of(list_).columns) columns.push_back(entries->cells(column.name));
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t entry = entries->first(row); entry < entries->first(row + 1); ++entry) {
      file_.count(rows.query(row));
      if (repeats_id_) write_cell(file_, rows.cells("id"), row);
      for (const AnswerCells& cells : columns) write_cell(file_, cells, entry);
      file_.end_row();
    }
  }
}

}  // namespace pathmill
