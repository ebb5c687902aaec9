#include "io/networks/import/edge_lines.hpp"

#include <absl/container/flat_hash_map.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "io/tables/limits.hpp"
#include "io/tables/map_places.hpp"
#include "io/tables/memory_table.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// Ends meet if they agree to about a centimetre, since converting coordinates leaves noise below that.
class Junctions {
 public:
  // 0 if no end lies there.
  std::int64_t find(MapPoint point) const {
    const auto [x, y] = cell_of(point);
    for (const std::int64_t east : {0, -1, 1}) {
      for (const std::int64_t north : {0, -1, 1}) {
        if (const auto found = numbers_.find({x + east, y + north}); found != numbers_.end())
          return found->second;
      }
    }
    return 0;
  }

  std::int64_t number(MapPoint point) {
    const std::int64_t known = find(point);
    return known != 0 ? known : numbers_.try_emplace(cell_of(point), std::ssize(numbers_) + 1).first->second;
  }

 private:
  using Cell = std::pair<std::int64_t, std::int64_t>;
  static Cell cell_of(MapPoint point) {
    return {std::llround(point.lon * 2e7), std::llround(point.lat * 2e7)};
  }

  absl::flat_hash_map<Cell, std::int64_t> numbers_;
};

void join_lines(Importer& importer, MemoryTable& table) {
  const Polylines& lines = *table.lines;
  Junctions junctions;
  std::vector<std::int64_t> sources, targets;
  for (std::size_t row = 0; row < lines.size(); ++row) {
    if (lines[row].empty()) table.refuse(Block{}, row, "it has no line, and no source and target; remove it");
    sources.push_back(junctions.number(lines[row].front()));
    targets.push_back(junctions.number(lines[row].back()));
  }
  for (std::size_t row = 0; row < lines.size() && !importer.options.joins_only_ends; ++row) {
    for (const MapPoint bend : lines.bends(row)) {
      const std::int64_t junction = junctions.find(bend);
      if (junction == 0 || junction == sources[row] || junction == targets[row]) continue;
      table.refuse(Block{}, row,
                   fmt::format("another line ends on this one at {:.6f}, {:.6f}, which may be a junction or "
                               "a bridge; split the "
                               "lines at their junctions, as QGIS's 'Split with lines' does, or join only "
                               "their ends with --ends-only",
                               bend.lon, bend.lat));
    }
  }
  table.add("source", std::move(sources));
  table.add("target", std::move(targets));
  if (!ColumnFinder(table, &importer.roles).has("directed")) table.directed = false;
  importer.note(table.label + ": its lines are joined where their ends meet");
}

// Lines may be drawn against their rows' direction. A vertex lies at that end of its first line which is
// nearer to its other lines.
void place_vertices(Network& network, const EdgeTable& edges,
                    const std::vector<std::span<const MapPoint>>& lines) {
  struct Candidates {
    std::array<MapPoint, 2> ends{};  // first the one that the row's direction suggests
    std::array<double, 2> misfits{};
    VertexId neighbour = no_id<VertexId>;
  };
  IdVector<VertexId, Candidates> all(network.vertex_count);
  const auto add = [&](VertexId vertex, VertexId neighbour, MapPoint near, MapPoint far) {
    Candidates& own = all[vertex];
    if (own.neighbour == no_id<VertexId>) own = {{near, far}, {}, neighbour};
    for (std::size_t end = 0; end < 2 && neighbour != own.neighbour; ++end)
      own.misfits[end] += std::min(metres_between(own.ends[end], near), metres_between(own.ends[end], far));
  };
  for (const RowId row : edges.source.ids()) {
    const std::span<const MapPoint> line = lines[index_of(row)];
    if (line.empty()) continue;
    add(edges.source[row], edges.target[row], line.front(), line.back());
    add(edges.target[row], edges.source[row], line.back(), line.front());
  }
  auto& lon = network.vertices.lon;
  auto& lat = network.vertices.lat;
  lon.resize(network.vertex_count, NAN);
  lat.resize(network.vertex_count, NAN);
  for (const bool takes_dead_ends : {false, true}) {
    for (const VertexId vertex : all.ids()) {
      const auto& [ends, misfits, neighbour] = all[vertex];
      const bool is_dead_end = misfits[0] == misfits[1];
      if (neighbour == no_id<VertexId> || !std::isnan(lon[vertex]) || is_dead_end != takes_dead_ends)
        continue;
      const MapPoint other{lon[neighbour], lat[neighbour]};
      const bool is_turned = is_dead_end ? metres_between(other, ends[0]) < metres_between(other, ends[1])
                                         : misfits[1] < misfits[0];
      lon[vertex] = ends[is_turned ? 1 : 0].lon;
      lat[vertex] = ends[is_turned ? 1 : 0].lat;
    }
  }
}

}  // namespace

void complete_table_of_lines(Importer& importer, Table& table) {
  auto* const rows = dynamic_cast<MemoryTable*>(&table);
  if (rows == nullptr || !table.lines) return;
  for (std::string& name : table.names) {
    if (is_one_of(name_key(name), line_end_keys)) name.clear();
  }
  const ColumnFinder finder(table, &importer.roles);
  const bool has_ends = finder.has("source", usual::source) || finder.has("target", usual::target);
  const bool has_length = finder.lookup("length") || finder.lookup("distance");
  const bool needs_length = !finder.has("cost", usual::cost) || finder.has("speed", usual::speed);
  if (!has_ends) join_lines(importer, *rows);
  if (has_length || !needs_length) return;
  std::vector<double> metres;
  for (std::size_t row = 0; row < table.lines->size(); ++row) {
    const std::span<const MapPoint> line = (*table.lines)[row];
    metres.push_back(line.empty() ? NAN : std::round(metres_along(line).back() * 100) / 100);
  }
  rows->add("length", std::move(metres), "m");
  importer.note(table.label + ": its lines are measured, in metres, for the column 'length'");
}

void apply_lines(Importer& importer, const Polylines& lines) {
  Network& network = importer.named.network;
  const EdgeTable& edges = importer.edges();
  std::vector<std::span<const MapPoint>> of_edges;
  of_edges.reserve(importer.line_rows.size());
  for (const std::uint32_t row : importer.line_rows) of_edges.push_back(lines[row]);
  place_vertices(network, edges, of_edges);
  const auto place_of = [&](VertexId vertex) {
    return MapPoint{network.vertices.lon[vertex], network.vertices.lat[vertex]};
  };
  MapLine line;
  for (const RowId row : edges.source.ids()) {
    const std::span<const MapPoint> drawn = of_edges[index_of(row)];
    line.assign(drawn.begin(), drawn.size() > 2 ? drawn.end() : drawn.begin());
    const MapPoint source = place_of(edges.source[row]);
    const MapPoint target = place_of(edges.target[row]);
    if (!line.empty() && metres_between(source, line.back()) + metres_between(target, line.front()) <
                             metres_between(source, line.front()) + metres_between(target, line.back()))
      std::reverse(line.begin(), line.end());
    importer.named.lines.push_back(line);
  }
}

void apply_stored_lines(Importer& importer, const Table& table) {
  ColumnFinder finder(table);
  NumberColumn rows = importer.numbers(table, finder.require("row"), Measure::plain);
  NumberColumn lon = importer.numbers(table, finder.require("lon"), Measure::plain);
  NumberColumn lat = importer.numbers(table, finder.require("lat"), Measure::plain);
  Polylines lines;
  // --where may have left out some of the stored rows.
  const std::vector<std::uint32_t>& kept = importer.file_rows;
  const auto stored_count =
      static_cast<double>(kept.empty() ? importer.edges().size() : std::ranges::max(kept) + 1);
  MapLine line;
  table.scan(finder.taken(), [&](const Block& block) {
    constexpr std::string_view remedy = "import the network again";
    const auto owners = rows.read_within(block, static_cast<double>(lines.size()), max_table_rows, remedy);
    const auto east = lon.read_within(block, -360, 360, remedy);
    const auto north = lat.read_within(block, -90, 90, remedy);
    for (std::size_t at = 0; at < block.size; ++at) {
      if (owners[at] >= stored_count) continue;
      while (static_cast<double>(lines.size()) < owners[at]) lines.push_back(std::exchange(line, {}));
      line.push_back({east[at], north[at]});
    }
    return true;
  });
  lines.push_back(line);
  importer.line_rows = kept;
  if (kept.empty()) {
    importer.named.lines = std::move(lines);
  } else {
    apply_lines(importer, lines);
  }
}

}  // namespace pathmill
