#include "pipeline/batch/link_tours.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <string>
#include <vector>

#include "io/files/errors.hpp"
#include "io/tables/table.hpp"
#include "io/tables/words.hpp"
#include "jobs/catalogue.hpp"
#include "jobs/roads/itinerary/vehicle_rules.hpp"

namespace pathmill {
namespace {

// Sets the stop's side, or returns why its cells give none.
std::string read_side(const Query& query, const Network& network, TourStop& stop) {
  const std::string approach = lower_case(query.text(Field::approach));
  const std::string side = lower_case(query.text(Field::drive_on));
  if (!side.empty() && !is_one_of(side, "left right")) return "drive_on must be left or right";
  if (approach.empty() || approach == "any") return {};
  if (!is_one_of(approach, "kerb curb")) return "approach must be any or kerb";
  if (std::isnan(stop.lon + stop.lat) || network.vertices.lon.empty())
    return "approach 'kerb' needs the stop's lon and lat, and those of the vertices";
  stop.side = side == "left" ? Side::left : Side::right;
  return {};
}

}  // namespace

void link_tours(NamedQueries& queries, const NamedNetwork& named) {
  if (!queries.tours) return;
  QueryTable& table = queries.table;
  table.source.assign(table.row_count, no_id<VertexId>);
  std::set<std::string> causes;
  const auto spoil = [&](QueryId row, const std::string& cause) {
    table.defect[row] = Reason::bad_value;
    if (causes.insert(cause).second)
      queries.warnings.push_back(fmt::format("{}: {}, so the row is invalid", queries.locate(row), cause));
  };
  const auto start_of = [&](QueryId row) {
    return queries.to_file(row, Instant{std::fmax(queries.number(row, Field::depart), -1e18)});
  };
  const auto origin_of = [&](QueryId row) {
    return table.clock_origin.empty() ? 0 : std::fmax(table.clock_origin[row], -1e18);
  };
  const auto shares_clock = [&](QueryId row, QueryId first) {
    return start_of(row) == start_of(first) && origin_of(row) == origin_of(first) &&
           queries.to_file(row, {}) == queries.to_file(first, {});
  };
  for (const QueryId row : table.tour_of.ids()) {
    const Query query = file_query(named.network, table, queries.defaults, row).query;
    if (query.defect != Reason::none) continue;
    std::vector<TourStop>& stops = table.tours[table.tour_of[row]].stops;
    const Fields& fields = query.fields;
    TourStop stop{row,
                  query.target,
                  fields.duration_or(Field::service, {}),
                  fields.instant_or(Field::arrive_after, Instant::always()),
                  fields.instant_or(Field::arrive_by, Instant::never()),
                  Side::either,
                  queries.tours->lon[row],
                  queries.tours->lat[row]};
    if (stops.empty() && queries.tours->stop[row] > 0) {
      spoil(row, "the first row of its tour is invalid");
    } else if (!stops.empty() && !shares_clock(row, stops.front().row)) {
      spoil(row, "it has a date, and its tour's depart has none");
    } else if (const std::string fault = stops.empty() ? "" : read_side(query, named.network, stop);
               !fault.empty()) {
      spoil(row, fault);
    } else {
      table.source[row] = stops.empty() ? stop.place : stops.back().place;
      stops.push_back(stop);
    }
  }
}

void refuse_free_energy(const NamedQueries& queries, const NamedNetwork& named) {
  const auto has_battery = [](const Question& question) { return contains(question.fields, Field::battery); };
  if (!queries.is_given(Field::battery) || std::ranges::none_of(queries.table.question, has_battery)) return;
  const std::vector<RowId> cycle = cycle_that_gains_energy(named.network);
  if (cycle.empty()) return;
  constexpr std::size_t most_named = 12;
  const EdgeTable& edges = named.network.edges.value();
  const auto name_of_vertex = [&](VertexId vertex) { return in_quotes(named.vertex_ids.text(vertex)); };
  std::string vertices = name_of_vertex(edges.source[cycle.front()]);
  for (std::size_t step = 0; step < std::min(cycle.size(), most_named); ++step)
    vertices += " to " + name_of_vertex(edges.target[cycle[step]]);
  if (cycle.size() > most_named || !edges.directed) vertices += edges.directed ? " and on" : " and back";
  throw InputError(
      fmt::format("the cycle from {} gains energy, so a battery could be filled by driving round it. Correct "
                  "the edges' 'energy'{}.",
                  vertices, edges.directed ? "" : ", and give a slope a row for each direction"));
}

}  // namespace pathmill
