#include "io/networks/osm/osm_tables.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "io/networks/osm/sites.hpp"
#include "io/tables/memory_table.hpp"
#include "io/tables/table_view.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

std::unique_ptr<MemoryTable> empty_table(const std::string& label) {
  auto table = std::make_unique<MemoryTable>();
  table->label = label;
  return table;
}

// Keeps a column as text even where the map has no name, or only numbers for `ref`.
class WithTagsAsText : public TableView {
 public:
  explicit WithTagsAsText(std::unique_ptr<Table> edges) : TableView(std::move(edges)) {}

  std::vector<std::string> scan(const std::vector<std::size_t>& columns,
                                const Visitor& visit) const override {
    return table_->scan(columns, visit);
  }
  bool may_hold_numbers(std::size_t column) const override {
    return !is_one_of(names[column], "highway name ref");
  }
};

const Passage& rules_at(const OsmMap& map, std::size_t node) {
  static const Passage free;
  const auto found = map.node_rules.find(node);
  return found == map.node_rules.end() ? free : found->second;
}

// The rows of /banned_sequences or /closures.
class SequenceRows {
 public:
  SequenceRows(const OsmMap& map, const OsmEdges& edges) : map_(map), edges_(edges) {}

  void add(const std::vector<RowId>& sequence, const std::string& rule) {
    const std::int64_t number = numbers_.empty() ? 0 : numbers_.back() + 1;
    for (const RowId row : sequence) {
      numbers_.push_back(number);
      rows_.push_back(static_cast<std::int64_t>(row));
      vertices_.push_back(map_.node_ids[edges_.rows[row].target]);
      rules_.push_back(rule);
    }
  }

  // Null if there are none.
  std::unique_ptr<Table> table(const std::string& label) && {
    if (numbers_.empty()) return nullptr;
    auto table = empty_table(label);
    table->add("sequence", std::move(numbers_));
    table->add("row", std::move(rows_));
    table->add("vertex", std::move(vertices_));
    table->add("rule", std::move(rules_));
    return table;
  }

 private:
  const OsmMap& map_;
  const OsmEdges& edges_;
  std::vector<std::int64_t> numbers_, rows_, vertices_;
  TextColumn rules_;
};

}  // namespace

std::unique_ptr<Table> edge_table(const std::string& path, const OsmMap& map, const OsmEdges& edges,
                                  const std::vector<std::string>& kept_tags) {
  auto table = empty_table(path);
  const auto column = [&]<class T>(const std::function<T(const OsmEdge&)>& value_of) {
    std::vector<T> values(edges.rows.size());
    std::transform(edges.rows.begin(), edges.rows.end(), values.begin(), value_of);
    return values;
  };
  const auto add_ids = [&](const char* name, const std::function<OsmId(const OsmEdge&)>& id) {
    table->add(name, column(id));
  };
  const auto add_numbers = [&](const char* name, const std::function<double(const OsmEdge&)>& number,
                               const char* unit = "") { table->add(name, column(number), unit); };
  const auto add_flags = [&](const char* name, bool WayRules::*flag) {
    add_numbers(name, [&](const OsmEdge& edge) { return map.ways[edge.way].rules.*flag ? 1 : 0; });
  };
  const auto add_texts = [&](const char* name, std::string OsmWay::*text) {
    TextColumn texts;
    for (const OsmEdge& edge : edges.rows) texts.push_back(map.ways[edge.way].*text);
    table->add(name, std::move(texts));
  };
  add_ids("source", [&](const OsmEdge& edge) { return map.node_ids[edge.source]; });
  add_ids("target", [&](const OsmEdge& edge) { return map.node_ids[edge.target]; });
  add_ids("id", [&](const OsmEdge& edge) { return map.ways[edge.way].id; });
  add_numbers("length", &OsmEdge::metres, "m");
  add_numbers("travel_time", &OsmEdge::seconds, "s");
  add_numbers("speed_kph", &OsmEdge::kmh);
  add_numbers("toll", [&](const OsmEdge& edge) {
    return rules_of(map, edge).has_toll || rules_at(map, edge.target).has_toll ? 1 : 0;
  });
  add_texts("highway", &OsmWay::highway);
  add_texts("name", &OsmWay::name);
  add_texts("ref", &OsmWay::ref);
  add_flags("ferry", &WayRules::is_ferry);
  add_flags("tunnel", &WayRules::is_tunnel);
  add_numbers("destination_only", [](const OsmEdge& edge) { return edge.is_destination_only ? 1 : 0; });
  for (const DimensionNames& names : dimensions) {
    add_numbers(std::string(names.column).c_str(), [&](const OsmEdge& edge) {
      const Dimension dimension = names.dimension;
      return std::fmin(rules_of(map, edge).limits[dimension],
                       std::fmin(rules_at(map, edge.source).limits[dimension],
                                 rules_at(map, edge.target).limits[dimension]));
    });
  }
  for (std::size_t tag = 0; tag < kept_tags.size(); ++tag) {
    const std::string& key = kept_tags[tag];
    if (is_one_of(key, "highway name ref")) continue;
    const bool is_taken = ColumnFinder(*table).lookup(key) ||
                          is_one_of(name_key(key), "cost time directed duration distance weight");
    TextColumn texts;
    for (const OsmEdge& edge : edges.rows) texts.push_back(map.ways[edge.way].kept_tags[tag]);
    table->add(is_taken ? "tag_" + key : key, std::move(texts), false);
  }
  return std::make_unique<WithTagsAsText>(std::move(table));
}

std::unique_ptr<Table> vertex_table(const std::string& path, const OsmMap& map, const OsmEdges& edges) {
  std::vector<bool> is_used(map.nodes.size());
  for (const OsmEdge& edge : edges.rows) is_used[edge.source] = is_used[edge.target] = true;
  std::vector<std::int64_t> ids, through;
  std::vector<double> lon, lat, stop, kilowatts;
  const SiteColumns sites = place_sites(map, edges);
  for (std::size_t node = 0; node < is_used.size(); ++node) {
    if (!is_used[node]) continue;
    ids.push_back(map.node_ids[node]);
    through.push_back(map.nodes[node].access == Access::no ? 0 : 1);
    lon.push_back(map.nodes[node].lon);
    lat.push_back(map.nodes[node].lat);
    stop.push_back(sites.stop[node]);
    kilowatts.push_back(sites.kilowatts[node]);
  }
  auto table = empty_table(path);
  table->add("id", std::move(ids));
  table->add("lon", std::move(lon));
  table->add("lat", std::move(lat));
  table->add("through", std::move(through));
  table->add("stop", std::move(stop));
  if (std::ranges::any_of(kilowatts, [](double power) { return power > 0; }))
    table->add("charger (kW)", std::move(kilowatts), "kW");
  return table;
}

void add_turn_tables(const std::string& path, const OsmMap& map, const OsmEdges& edges, const OsmBans& bans,
                     double turn_seconds, TurnTables& tables) {
  SequenceRows always(map, edges);
  SequenceRows closures(map, edges);
  std::map<std::pair<RowId, RowId>, double> seconds;
  for (const std::vector<RowId>& turn : turn_seconds > 0 ? sharp_turns(map, edges) : EdgeSequences())
    seconds[{turn[0], turn[1]}] = turn_seconds;
  for (const RowId row : edges.rows.ids()) {
    for (const std::string& rule : rules_of(map, edges.rows[row]).closures) closures.add({row}, rule);
    // A gate is passed at the moment at which the next edge is entered.
    for (const std::string& rule : rules_at(map, edges.rows[row].source).closures) closures.add({row}, rule);
  }
  for (const auto& [rule, sequences] : bans.by_rule) {
    for (const std::vector<RowId>& sequence : sequences) {
      if (rule.empty() && sequence.size() == 2) {
        seconds[{sequence[0], sequence[1]}] = INFINITY;
      } else {
        (rule.empty() ? always : closures).add(sequence, rule);
      }
    }
  }
  tables.sequences = std::move(always).table(path);
  tables.closures = std::move(closures).table(path);
  if (seconds.empty()) return;
  std::vector<std::int64_t> from_rows, vias, to_rows;
  std::vector<double> times;
  for (const auto& [turn, time] : seconds) {
    from_rows.push_back(static_cast<std::int64_t>(turn.first));
    vias.push_back(map.node_ids[edges.rows[turn.first].target]);
    to_rows.push_back(static_cast<std::int64_t>(turn.second));
    times.push_back(time);
  }
  auto turns = empty_table(path);
  turns->add("time", std::move(times), "s");
  turns->add("from_row", std::move(from_rows));
  turns->add("via", std::move(vias));
  turns->add("to_row", std::move(to_rows));
  tables.turns = std::move(turns);
}

}  // namespace pathmill
