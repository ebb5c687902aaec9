#include "io/queries/place_column.hpp"

#include <algorithm>
#include <cmath>

namespace pathmill {

PlaceColumn::PlaceColumn(const Table& table, const NamedNetwork& named, const QueryOptions& options,
                         std::optional<std::size_t> id, std::optional<std::size_t> lon,
                         std::optional<std::size_t> lat)
    : named_(&named), id_(id) {
  if (lon.has_value() != lat.has_value()) {
    table.refuse("the column " + in_quotes(table.names[lon ? *lon : *lat]) +
                 " lacks its other coordinate; add it");
  }
  if (!lon || !lat) return;
  if (named.network.vertices.lon.empty() && !id) {
    table.refuse("it gives coordinates, and the network's vertices have none; add them with --vertices");
  }
  lon_.emplace(table, *lon, options.text).expect_degrees();
  lat_.emplace(table, *lat, options.text).expect_degrees();
}

// The usual column of a large table.
bool PlaceColumn::append_plain_integers(const Block& block) {
  if (!id_ || lon_ || fallback_ || block.columns[*id_].type != CellType::integer) return false;
  const std::span<const std::int64_t> ids(block.columns[*id_].integers.data(), block.size);
  if (std::find(ids.begin(), ids.end(), missing_integer) != ids.end()) return false;
  const std::size_t first = vertices_.size();
  vertices_.reserve(block.total_rows);
  vertices_.resize(first + ids.size());
  faults_.resize(first + ids.size(), PlaceFault::none);
  for (std::size_t row = 0; row < ids.size(); ++row) {
    vertices_[first + row] = named_->vertex_ids.find(ids[row]);
    if (vertices_[first + row] == no_id<VertexId>) faults_[first + row] = PlaceFault::unknown_id;
  }
  ids_.add_integers(ids, block.total_rows);
  return true;
}

void PlaceColumn::append(const Block& block) {
  if (append_plain_integers(block)) return;
  for (std::size_t row = 0; (exists() || fallback_) && row < block.size; ++row) {
    VertexId& vertex = vertices_.emplace_back(no_id<VertexId>);
    PlaceFault& fault = faults_.emplace_back(PlaceFault::none);
    const bool has_id = id_ && !block.columns[*id_].is_blank(row);
    if (has_id) {
      const Cells& cells = block.columns[*id_];
      ids_.add(cells, row);
      const auto integer = integer_id(cells, row);
      if (id_defect(cells, row).empty())
        vertex = integer ? named_->vertex_ids.find(*integer) : named_->vertex_ids.find(cells.spelling(row));
      if (vertex == no_id<VertexId>) fault = PlaceFault::unknown_id;
    } else {
      ids_.add_blank();
    }
    if (!lon_ && !fallback_) continue;
    const Value lon = has_id || !lon_ ? Value{} : lon_->read(block, row);
    const Value lat = has_id || !lat_ ? Value{} : lat_->read(block, row);
    const bool is_empty = !has_id && lon.form == Value::Form::blank && lat.form == lon.form;
    coordinates_.push_back(is_empty && fallback_ ? *fallback_ : LonLat{not_given, not_given});
    if (lon.form == Value::Form::number && lat.form == lon.form)
      coordinates_.back() = {lon.number, lat.number};
    if (!is_on_globe(coordinates_.back()) && (lon.form != Value::Form::blank || lat.form != lon.form))
      fault = PlaceFault::bad_coordinates;
  }
}

LocatedPlaces PlaceColumn::finish(PlaceSnapper& snapper, SnapUse use) {
  IdColumn given = ids_.finish();
  LocatedPlaces places{{}, std::move(vertices_), std::move(faults_), {}};
  if (!lon_ && !fallback_ && given.form == IdForm::integer &&
      named_->vertex_ids.column().form == IdForm::integer) {
    places.ids = std::move(given);
    return places;
  }
  if (lon_ || fallback_) {
    for (const auto [place, metres] : snapper.snap(coordinates_, use)) {
      const std::size_t row = places.snaps.size();
      places.snaps.push_back(std::isnan(metres) ? not_given : metres);
      if (!is_on_globe(coordinates_[row])) continue;
      places.vertices[row] = place;
      if (place == no_id<VertexId>) places.faults[row] = PlaceFault::too_far;
    }
  }
  IdColumnBuilder ids;
  for (std::size_t row = 0; row < places.vertices.size(); ++row) {
    const VertexId vertex = snapper.vertex_near(places.vertices[row]);
    vertex == no_id<VertexId> ? ids.add(given, row) : ids.add(named_->vertex_ids.column(), index_of(vertex));
  }
  places.ids = ids.finish_as(named_->vertex_ids.column().form);
  return places;
}

}  // namespace pathmill
