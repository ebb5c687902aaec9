#include <algorithm>
#include <utility>

#include "io/answers/answer_decoder.hpp"
#include "io/answers/table_answer_writer.hpp"
#include "io/files/errors.hpp"
#include "io/tables/counts.hpp"
#include "io/tables/words.hpp"
#include "kernels/roads/geometry/isochrone.hpp"
#include "reports/export/exports.hpp"
#include "reports/export/routes_on_network.hpp"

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

Shape shape_of_areas(const std::vector<Polygon>& polygons) {
  Shape shape;
  for (const Polygon& polygon : polygons) {
    std::vector<MapLine>& area = shape.areas.emplace_back();
    for (const Ring& ring : polygon) {
      MapLine& line = area.emplace_back();
      for (const auto& [lon, lat] : ring) line.push_back({lon, lat});
    }
  }
  return shape;
}

// A line for each row, but one area for all rows of a `reach` on roads.
class AnswerMap {
 public:
  explicit AnswerMap(const ExportTask& task)
      : task_(task),
        names_(answer_column_names(task.answers.layout())),
        writer_(task.open(names_)),
        lines_(*task.network),
        area_rows_(names_) {}

  Exported write() {
    while (task_.answers.next()) {
      const AnswerView view(task_.answers.rows());
      const AnswerRowWriter cells(view.rows);
      const bool has_paths = view.rows.layout->has_paths();
      const std::vector<Answer> routes =
          has_paths ? routes_on_network(view, *task_.network) : decode_answers(view.rows, *task_.network);
      for (std::size_t row = 0; row < routes.size(); ++row) {
        const Answer& route = routes[row];
        if (route.query != area_query_) end_area();
        if (view.has_kind(row, Kind::reach) && !view.is_on_contacts(row) && task_.network->network.edges) {
          cells.write(area_rows_, row).end_row();
          add_to_area(route);
        } else if (has_paths || !view.has_path(row)) {
          cells.write(writer_, row).end_row(lines_.draw(route, 0, route.steps.size()));
        } else {
          throw InputError(task_.answers.file_name() +
                           ": these answers have no paths. Run again without --no-paths.");
        }
      }
    }
    end_area();
    return finish_export(writer_, lines_);
  }

 private:
  void add_to_area(const Answer& route) {
    area_query_ = route.query;
    for (const VertexId end : {route.source, route.target}) {
      if (end != no_id<VertexId>) reached_.push_back(end);
    }
  }

  // An area keeps the cells that all its rows share, the last row's status, and the longest time.
  void write_area_cell(const Column& column) {
    std::size_t last = column.size() - 1;
    while (column.name == "time" && last > 0 && column.is_blank(last)) --last;
    const std::string spelling = column.spelling(last);
    for (std::size_t row = 0; row < last && !is_one_of(column.name, "status reason time"); ++row) {
      if (column.spelling(row) != spelling) return void(writer_.blank());
    }
    writer_.cell(column, last);
  }

  void end_area() {
    if (area_rows_.row_count() == 0) return;
    const TableRows rows = std::exchange(area_rows_, TableWriter(names_)).take();
    for (const Column& column : rows.columns) write_area_cell(column);
    if (!drawer_) drawer_.emplace(task_.network->network);
    std::sort(reached_.begin(), reached_.end());
    reached_.erase(std::unique(reached_.begin(), reached_.end()), reached_.end());
    writer_.end_row(shape_of_areas(drawer_->draw(std::exchange(reached_, {}))));
  }

  const ExportTask& task_;
  std::vector<std::string> names_;
  TableWriter& writer_;
  LineDrawer lines_;
  QueryId area_query_{};
  TableWriter area_rows_;
  std::vector<VertexId> reached_;
  std::optional<IsochroneDrawer> drawer_;
};

}  // namespace

Exported export_answers(const ExportTask& task) {
  return task.is_map ? AnswerMap(task).write() : export_rows(task);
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
