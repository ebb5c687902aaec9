#include "reports/export/answer_map.hpp"

#include <algorithm>
#include <utility>

#include "io/answers/answer_decoder.hpp"
#include "io/answers/table_answer_writer.hpp"
#include "io/files/errors.hpp"
#include "io/tables/words.hpp"
#include "reports/export/routes_on_network.hpp"

namespace pathmill {
namespace {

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

class MapAnswerWriter final : public AnswerWriter {
 public:
  MapAnswerWriter(const std::filesystem::path& path, const std::filesystem::path& destination,
                  const AnswerLayout& layout, const NamedNetwork& named)
      : writer_(path, destination, answer_column_names(layout)),
        map_(named, layout, writer_, destination.string()) {}

  void append(const AnswerRows& rows) override { map_.append(rows); }

  void close(std::string_view /*format*/, const Provenance& /*provenance*/) override {
    map_.finish();
    writer_.close();
  }

 private:
  TableWriter writer_;
  AnswerMap map_;
};

}  // namespace

AnswerMap::AnswerMap(const NamedNetwork& named, const AnswerLayout& layout, TableWriter& writer,
                     std::string label)
    : named_(named),
      names_(answer_column_names(layout)),
      writer_(writer),
      label_(std::move(label)),
      lines_(named),
      area_rows_(names_) {}

void AnswerMap::append(const AnswerRows& rows) {
  const AnswerView view(rows);
  const AnswerRowWriter cells(rows);
  const bool has_paths = rows.layout->has_paths();
  const std::vector<Answer> routes =
      has_paths ? routes_on_network(view, named_) : decode_answers(rows, named_);
  for (std::size_t row = 0; row < routes.size(); ++row) {
    const Answer& route = routes[row];
    if (route.query != area_query_) end_area();
    if (view.has_kind(row, Kind::reach) && !view.is_on_contacts(row) && named_.network.edges) {
      cells.write(area_rows_, row).end_row();
      add_to_area(view, row, route);
    } else if (has_paths || !view.has_path(row)) {
      cells.write(writer_, row).end_row(lines_.draw(route, 0, route.steps.size()));
    } else {
      throw InputError(label_ + ": these answers have no paths. Run again without --no-paths.");
    }
  }
}

Exported AnswerMap::finish() {
  end_area();
  return finish_export(writer_, lines_);
}

void AnswerMap::add_to_area(const AnswerView& view, std::size_t row, const Answer& route) {
  area_query_ = route.query;
  if (const std::optional<ListView> fringe = view.rows.find_list(List::fringe)) add_parts(*fringe, row);
  // A route from a point along an edge names the vertex behind it, and one to such a point the vertex
  // ahead.
  const double end = route.hops == 1 ? route.source_offset + route.source_share : route.target_share;
  if (route.hops == 0 && (!parts_.empty() || !reached_.empty())) return;
  if (route.source != no_id<VertexId> && route.source_offset == 0) reached_.push_back(route.source);
  if (route.target != no_id<VertexId> && end > 1 - 1e-9) reached_.push_back(route.target);
}

void AnswerMap::add_parts(const ListView& fringe, std::size_t row) {
  for (std::size_t entry = fringe.first(row); entry < fringe.first(row + 1); ++entry) {
    const auto edge = static_cast<std::size_t>(fringe.cells("row").integer(entry));
    const VertexId tail = named_.vertex_ids.find(fringe.cells("vertex").text(entry));
    if (edge >= named_.network.edges.value().size() || tail == no_id<VertexId>)
      throw InputError(label_ + ": /fringe does not fit --network. Give the network of that run.");
    parts_.push_back(
        {id_at<RowId>(edge), tail, fringe.cells("start").number(entry), fringe.cells("end").number(entry)});
  }
}

// An area keeps the cells that all its rows share, the last row's status, and the longest time.
void AnswerMap::write_area_cell(const Column& column) {
  std::size_t last = column.size() - 1;
  while (column.name == "time" && last > 0 && column.is_blank(last)) --last;
  const std::string spelling = column.spelling(last);
  for (std::size_t row = 0; row < last && !is_one_of(column.name, "status reason time"); ++row) {
    if (column.spelling(row) != spelling) return void(writer_.blank());
  }
  writer_.cell(column, last);
}

void AnswerMap::end_area() {
  if (area_rows_.row_count() == 0) return;
  const TableRows rows = std::exchange(area_rows_, TableWriter(names_)).take();
  for (const Column& column : rows.columns) write_area_cell(column);
  if (!drawer_) drawer_.emplace(named_.network, named_.lines);
  std::sort(reached_.begin(), reached_.end());
  reached_.erase(std::unique(reached_.begin(), reached_.end()), reached_.end());
  writer_.end_row(shape_of_areas(drawer_->draw(std::exchange(reached_, {}), std::exchange(parts_, {}))));
}

std::unique_ptr<AnswerWriter> make_map_answer_writer(const std::filesystem::path& path,
                                                     const std::filesystem::path& destination,
                                                     const AnswerLayout& layout, const NamedNetwork& named) {
  return std::make_unique<MapAnswerWriter>(path, destination, layout, named);
}

}  // namespace pathmill
