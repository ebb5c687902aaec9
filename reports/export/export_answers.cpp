#include "io/answers/table_answer_writer.hpp"
#include "io/tables/counts.hpp"
#include "reports/export/answer_map.hpp"
#include "reports/export/exports.hpp"

namespace pathmill {
namespace {

// The same table as `run -o` writes.
Exported export_rows(const ExportTask& task) {
  TableWriter& writer = task.open(answer_column_names(task.answers.layout()));
  while (task.answers.next()) {
    const AnswerRowWriter cells(task.answers.rows());
    for (std::size_t row = 0; row < task.answers.rows().size(); ++row) cells.write(writer, row).end_row();
  }
  return {writer.row_count()};
}

}  // namespace

Exported export_answers(const ExportTask& task) {
  if (!task.is_map) return export_rows(task);
  AnswerMap map(*task.network, task.answers.layout(), task.open(answer_column_names(task.answers.layout())),
                task.answers.file_name());
  while (task.answers.next()) map.append(task.answers.rows());
  return map.finish();
}

Exported finish_export(const TableWriter& writer, const std::optional<LineDrawer>& drawer) {
  Exported exported{writer.row_count()};
  if (drawer && drawer->incomplete_line_count() > 0) {
    exported.warnings.push_back(counted(drawer->incomplete_line_count(), "line skips", "lines skip") +
                                " a vertex that has no coordinates");
  }
  return exported;
}

}  // namespace pathmill
