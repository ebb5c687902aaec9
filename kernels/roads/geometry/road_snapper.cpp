#include "kernels/roads/geometry/road_snapper.hpp"

#include <algorithm>
#include <cmath>
#include <compare>
#include <tuple>

#include "kernels/base/strong_components.hpp"
#include "kernels/base/topology.hpp"
#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

// Clears the rows whose cell is a number above 0, or a text that `is_meant`.
template <class IsMeant>
void strike_out(const NamedColumn* column, IsMeant is_meant, IdVector<RowId, std::uint8_t>& may_stop) {
  if (column == nullptr) return;
  IdVector<TextId, std::uint8_t> is_struck;
  for (const std::string& text : column->dictionary) is_struck.push_back(is_meant(text) ? 1 : 0);
  for (const RowId row : may_stop.ids()) {
    const std::size_t index = index_of(row);
    if (column->is_blank(index)) continue;
    if (column->is_text() ? is_struck[column->codes[index]] != 0 : column->numbers[index] > 0)
      may_stop[row] = 0;
  }
}

// All rows but loops if there is no other.
std::vector<RowId> rows_to_stop_on(const EdgeTable& edges) {
  IdVector<RowId, std::uint8_t> may_stop(edges.size(), 1);
  const NamedColumn* highway = edges.columns.find("highway");
  strike_out(
      highway != nullptr && highway->is_text() ? highway : nullptr,
      [](std::string_view text) { return text == "motorway" || text == "motorway_link"; }, may_stop);
  for (const char* const name : {"tunnel", "ferry"}) {
    strike_out(
        edges.columns.find(name),
        [](std::string_view text) { return text != "no" && text != "0" && text != "building_passage"; },
        may_stop);
  }
  const bool has_any = std::find(may_stop.begin(), may_stop.end(), 1) != may_stop.end();
  std::vector<RowId> rows;
  for (const RowId row : may_stop.ids()) {
    if ((may_stop[row] != 0 || !has_any) && edges.source[row] != edges.target[row]) rows.push_back(row);
  }
  return rows;
}

// The sizes of the strongly connected components that places belong to, up to `large_component`.
class PlaceRatings {
 public:
  explicit PlaceRatings(const Network& network) : network_(network) {
    ArrayStore scratch;
    topology_ = topology_of(network, scratch);
    std::vector<std::uint32_t> first, heads;
    for (const ArcId arc : topology_.out.first) first.push_back(static_cast<std::uint32_t>(arc));
    for (const VertexId head : topology_.out.head) heads.push_back(static_cast<std::uint32_t>(head));
    components_ = strong_components(first, heads);
    if (topology_.impassable.size() == 0) return;
    largest_ahead_ = largest_sizes_along(topology_.in);
    largest_behind_ = largest_sizes_along(topology_.out);
  }

  // A vertex that may not be passed, such as a zone's centroid, is in no component. It is rated by the
  // largest ones that it leads to and that lead to it.
  std::uint32_t of_vertex(VertexId vertex) const {
    if (network_.vertices.is_passable(vertex)) return size_of(vertex);
    return std::min(largest_ahead_[vertex], largest_behind_[topology_.arrival(vertex)]);
  }

  std::uint32_t of_stretch(VertexId from, VertexId to, bool is_two_way) const {
    if (is_two_way) return std::max(size_of(from), size_of(to));
    return are_together(from, to) ? size_of(from) : 1;
  }

 private:
  bool are_together(VertexId a, VertexId b) const {
    return components_.of[index_of(a)] == components_.of[index_of(b)];
  }
  std::uint32_t size_of(VertexId vertex) const {
    return std::min(large_component, components_.size[components_.of[index_of(vertex)]]);
  }

  // For each vertex, the size of the largest component from which `arcs` lead to it.
  IdVector<VertexId, std::uint32_t> largest_sizes_along(const Adjacency& arcs) const {
    IdVector<VertexId, std::uint32_t> largest(topology_.vertex_count());
    std::vector<VertexId> by_size;
    for (const VertexId vertex : largest.ids()) by_size.push_back(vertex);
    std::stable_sort(by_size.begin(), by_size.end(),
                     [&](VertexId a, VertexId b) { return size_of(a) > size_of(b); });
    std::vector<VertexId> stack;
    for (const VertexId start : by_size) {
      for (stack.push_back(start); !stack.empty();) {
        const VertexId vertex = stack.back();
        stack.pop_back();
        if (largest[vertex] != 0) continue;
        largest[vertex] = size_of(start);
        for (const ArcId arc : arcs.arcs(vertex)) stack.push_back(arcs.head[arc]);
      }
    }
    return largest;
  }

  const Network& network_;
  Topology topology_;
  StrongComponents components_;
  IdVector<VertexId, std::uint32_t> largest_ahead_;  // both are empty if every vertex may be passed
  IdVector<VertexId, std::uint32_t> largest_behind_;
};

}  // namespace

RoadSnapper::RoadSnapper(const Network& network, Onto onto, const Polylines& lines) {
  const VertexTable& vertices = network.vertices;
  IdVector<VertexId, std::uint8_t> is_on_road(vertices.lon.size(), network.edges ? 0 : 1);
  std::optional<PlaceRatings> ratings;
  if (network.edges && !vertices.lon.empty()) {
    ratings.emplace(network);
    std::vector<RowId> rows = rows_to_stop_on(*network.edges);
    for (const RowId row : rows)
      is_on_road[network.edges->source[row]] = is_on_road[network.edges->target[row]] = 1;
    if (onto == Onto::edges) add_stretches(*network.edges, std::move(rows), lines);
  }
  const auto is_placed = [&](VertexId vertex) {
    return std::isfinite(vertices.lon[vertex] + vertices.lat[vertex]);
  };
  std::erase_if(stretches_,
                [&](const Stretch& stretch) { return !is_placed(stretch.from) || !is_placed(stretch.to); });
  // A stretch stands for its ends. A centroid is also a place of its own, since its connectors may rate
  // lower.
  for (const Stretch& stretch : stretches_) {
    for (const VertexId end : {stretch.from, stretch.to}) is_on_road[end] = vertices.is_passable(end) ? 0 : 1;
  }
  for (const VertexId vertex : is_on_road.ids()) {
    if (is_on_road[vertex] != 0 && is_placed(vertex)) stretches_.push_back({vertex, vertex, 0, 0});
  }

  std::vector<RatedSegment> segments(stretches_.size());
  parallel_for(segments.size(), [&](std::size_t number) {
    const Stretch& stretch = stretches_[number];
    const auto is_driven_from = [&](VertexId end) {
      const EdgeTable& edges = network.edges.value();
      return !edges.directed || std::any_of(rows_.data() + stretch.first_row, rows_.data() + stretch.last_row,
                                            [&](RowId row) { return edges.source[row] == end; });
    };
    const std::uint32_t rating =
        !ratings ? 1
        : stretch.from == stretch.to
            ? ratings->of_vertex(stretch.from)
            : ratings->of_stretch(stretch.from, stretch.to,
                                  is_driven_from(stretch.from) && is_driven_from(stretch.to));
    segments[number] = {on_unit_sphere(vertices.lon[stretch.from], vertices.lat[stretch.from]),
                        on_unit_sphere(vertices.lon[stretch.to], vertices.lat[stretch.to]), rating,
                        static_cast<std::uint32_t>(number)};
  });
  tree_ = SegmentTree(lines.empty() ? std::move(segments) : cut_at_bends(segments, network, lines));
}

RoadSnapper::RoadSnapper(const Network& network, SnapUse use) {
  IdVector<VertexId, std::uint8_t> is_left(network.vertex_count, network.edges ? 0 : 1);
  IdVector<VertexId, std::uint8_t> is_entered = is_left;
  if (const auto& edges = network.edges) {
    for (const RowId row : edges->source.ids()) {
      if (!edges->is_open(row) || edges->source[row] == edges->target[row]) continue;
      is_left[edges->source[row]] = is_entered[edges->target[row]] = 1;
      if (!edges->directed) is_entered[edges->source[row]] = is_left[edges->target[row]] = 1;
    }
  }
  const VertexTable& vertices = network.vertices;
  std::vector<RatedSegment> segments;
  for (const VertexId vertex : vertices.lon.ids()) {
    const bool suits = (use == SnapUse::arrival || is_left[vertex] != 0) &&
                       (use == SnapUse::departure || is_entered[vertex] != 0);
    if (!suits || !std::isfinite(vertices.lon[vertex] + vertices.lat[vertex])) continue;
    const SpherePoint point = on_unit_sphere(vertices.lon[vertex], vertices.lat[vertex]);
    segments.push_back({point, point, large_component, static_cast<std::uint32_t>(stretches_.size())});
    stretches_.push_back({vertex, vertex, 0, 0});
  }
  tree_ = SegmentTree(std::move(segments));
}

void RoadSnapper::add_stretches(const EdgeTable& edges, std::vector<RowId> rows, const Polylines& lines) {
  const auto key = [&](RowId row) {
    return std::tuple(std::min(edges.source[row], edges.target[row]),
                      std::max(edges.source[row], edges.target[row]), row);
  };
  // Two edges between the same vertices are one road only if they take the same course.
  const auto compare_courses = [&](RowId a, RowId b) {
    if (lines.empty() ||
        std::minmax(edges.source[a], edges.target[a]) != std::minmax(edges.source[b], edges.target[b]))
      return std::partial_ordering::equivalent;
    const VertexId start = std::min(edges.source[a], edges.target[a]);
    return bends_from(start, a, edges, lines) <=> bends_from(start, b, edges, lines);
  };
  std::sort(rows.begin(), rows.end(), [&](RowId a, RowId b) {
    const std::partial_ordering courses = compare_courses(a, b);
    return std::is_eq(courses) ? key(a) < key(b) : std::is_lt(courses);
  });
  for (std::uint32_t place = 0; place < rows.size(); ++place) {
    const auto [from, to, row] = key(rows[place]);
    if (stretches_.empty() || stretches_.back().from != from || stretches_.back().to != to ||
        std::is_neq(compare_courses(rows[place - 1], row)))
      stretches_.push_back({from, to, place, place});
    ++stretches_.back().last_row;
  }
  rows_ = std::move(rows);
}

std::vector<RatedSegment> RoadSnapper::cut_at_bends(const std::vector<RatedSegment>& straight,
                                                    const Network& network, const Polylines& lines) {
  const VertexTable& vertices = network.vertices;
  std::vector<RatedSegment> segments;
  for (const RatedSegment& whole : straight) {
    const auto [from, to, first_row, last_row] = stretches_[whole.number];
    MapLine line =
        first_row == last_row ? MapLine() : bends_from(from, rows_[first_row], network.edges.value(), lines);
    line.insert(line.begin(), {vertices.lon[from], vertices.lat[from]});
    line.push_back({vertices.lon[to], vertices.lat[to]});
    const std::vector<double> metres = metres_along(line);
    const double length = metres.back() > 0 ? metres.back() : 1;
    for (std::size_t at = 1; at < line.size(); ++at) {
      segments.push_back({on_unit_sphere(line[at - 1].lon, line[at - 1].lat),
                          on_unit_sphere(line[at].lon, line[at].lat), whole.rating,
                          static_cast<std::uint32_t>(pieces_.size())});
      pieces_.push_back({whole.number, metres[at - 1] / length, metres[at] / length});
    }
  }
  return segments;
}

std::optional<RoadSnapper::Hit> RoadSnapper::find(double lon, double lat) const {
  const SpherePoint point = on_unit_sphere(lon, lat);
  std::optional<SegmentHit> best = tree_.nearest(point, 0, INFINITY);
  if (!best) return std::nullopt;
  // From afar, a car park is no better a choice than the road that passes it.
  const double radius = best->metres <= near_metres ? near_metres : best->metres + near_metres;
  while (best->rating < large_component) {
    const std::optional<SegmentHit> larger = tree_.nearest(point, best->rating + 1, radius);
    if (!larger) break;
    best = larger;
  }
  const Piece piece = pieces_.empty() ? Piece{best->number, 0, 1} : pieces_[best->number];
  const double position = std::lerp(piece.start, piece.end, best->position);
  return Hit{piece.stretch, static_cast<std::uint32_t>(std::lround(position * steps_in_an_edge)),
             best->metres};
}

VertexId RoadSnapper::vertex_at(const Hit& hit) const {
  const Stretch& stretch = stretches_[hit.number];
  return hit.steps == 0 ? stretch.from : hit.steps == steps_in_an_edge ? stretch.to : no_id<VertexId>;
}

EdgePoint RoadSnapper::point_at(const Hit& hit) const {
  const Stretch& stretch = stretches_[hit.number];
  return {stretch.from,
          stretch.to,
          static_cast<double>(hit.steps) / steps_in_an_edge,
          {rows_.data() + stretch.first_row, rows_.data() + stretch.last_row}};
}

double diagonal_metres(const VertexTable& vertices) {
  struct Range {
    double low = INFINITY;
    double high = -HUGE_VAL;

    void add(double value) { *this = {std::min(low, value), std::max(high, value)}; }
  };
  Range lat, lon, lon_from_greenwich;
  for (const VertexId vertex : vertices.lon.ids()) {
    if (std::isnan(vertices.lon[vertex] + vertices.lat[vertex])) continue;
    lat.add(vertices.lat[vertex]);
    lon.add(vertices.lon[vertex]);
    lon_from_greenwich.add(vertices.lon[vertex] + (vertices.lon[vertex] < 0 ? 360 : 0));
  }
  if (lat.low > lat.high) return 0;
  const double width =
      std::min({lon.high - lon.low, lon_from_greenwich.high - lon_from_greenwich.low, 180.0});
  const SpherePoint one = on_unit_sphere(0, lat.low);
  const SpherePoint other = on_unit_sphere(width, lat.high);
  const double chord = std::hypot(one[0] - other[0], one[1] - other[1], one[2] - other[2]);
  return metres_of_chord(chord * chord);
}

}  // namespace pathmill
