#include <algorithm>
#include <utility>

#include "io/answers/answer_decoder.hpp"
#include "io/answers/answer_writer.hpp"
#include "io/tables/counts.hpp"
#include "io/tables/words.hpp"
#include "reports/export/exports.hpp"
#include "reports/export/routes_on_network.hpp"

namespace pathmill {
namespace {

// The same bytes as `run -o answers.csv` writes.
Exported export_answers_as_csv(const ExportTask& task) {
  PendingFile pending(task.output);
  const auto writer = make_csv_answer_writer(pending.temporary(), task.output, task.answers.layout());
  while (task.answers.next()) writer->append(task.answers.rows());
  writer->close(answers_format, task.answers.provenance());
  pending.publish();
  return {task.answers.row_count()};
}

// A line for each row, but one area for all rows of a `reach` on roads.
class AnswerMap {
 public:
  explicit AnswerMap(const ExportTask& task)
      : task_(task),
        names_(shown_columns(task.answers.layout())),
        writer_(task.output, names_, task.coordinates()) {}

  Exported write() {
    while (task_.answers.next()) {
      const AnswerView view(task_.answers.rows());
      const bool has_paths = view.rows.layout->has_paths();
      const std::vector<Answer> routes =
          has_paths ? routes_on_network(view, *task_.network) : decode_answers(view.rows, *task_.network);
      for (std::size_t row = 0; row < routes.size(); ++row) {
        const Answer& route = routes[row];
        if (route.query != area_query_) end_area();
        if (view.has_kind(row, Kind::reach) && !view.is_on_contacts(row) && task_.network->network.edges) {
          add_to_area(route, cells_of(view, row));
        } else if (has_paths || !view.has_path(row)) {
          writer_.add(cells_of(view, row), vertices_along(route), LineTrim::of(route, 0, route.steps.size()));
        } else {
          throw InputError(task_.answers.file_name() +
                           ": these answers have no paths. Run again without --no-paths.");
        }
      }
    }
    end_area();
    return finish_export(writer_);
  }

 private:
  static std::vector<std::string> shown_columns(const AnswerLayout& layout) {
    std::vector<std::string> names;
    for (const AnswerColumn& column : layout.columns) {
      if (column.name != "time_form") names.push_back(column.name);
    }
    return names;
  }

  std::vector<ExportCell> cells_of(const AnswerView& view, std::size_t row) const {
    std::vector<ExportCell> cells;
    for (const std::string& name : names_) {
      const AnswerCells column = view.rows.cells(name);
      cells.push_back(name == "depart" || name == "arrive"
                          ? ExportCell::of_instant(view, row, column.number(row))
                          : ExportCell::of_answers(column, row));
    }
    return cells;
  }

  // The area keeps the cells that all its rows share, the last row's status, and the longest time.
  void add_to_area(const Answer& route, std::vector<ExportCell> cells) {
    for (std::size_t index = 0; index < area_cells_.size(); ++index) {
      const std::string& name = names_[index];
      if (name == "time" && cells[index].spelling.empty()) cells[index] = area_cells_[index];
      if (!is_one_of(name, "status reason time") && cells[index].spelling != area_cells_[index].spelling)
        cells[index].spelling.clear();
    }
    area_cells_ = std::move(cells);
    area_query_ = route.query;
    for (const VertexId end : {route.source, route.target}) {
      if (end != no_id<VertexId>) reached_.push_back(end);
    }
  }

  void end_area() {
    if (area_cells_.empty()) return;
    if (!drawer_) drawer_.emplace(task_.network->network);
    std::sort(reached_.begin(), reached_.end());
    reached_.erase(std::unique(reached_.begin(), reached_.end()), reached_.end());
    writer_.add_area(std::exchange(area_cells_, {}), drawer_->draw(std::exchange(reached_, {})));
  }

  const ExportTask& task_;
  std::vector<std::string> names_;
  FeatureWriter writer_;
  QueryId area_query_{};
  std::vector<ExportCell> area_cells_;
  std::vector<VertexId> reached_;
  std::optional<IsochroneDrawer> drawer_;
};

}  // namespace

Exported export_answers(const ExportTask& task) {
  return task.is_map ? AnswerMap(task).write() : export_answers_as_csv(task);
}

Exported finish_export(FeatureWriter& writer) {
  writer.publish();
  Exported exported{writer.row_count()};
  if (writer.incomplete_line_count() > 0) {
    exported.warnings.push_back(counted(writer.incomplete_line_count(), "line skips", "lines skip") +
                                " a vertex that has no coordinates");
  }
  return exported;
}

}  // namespace pathmill
