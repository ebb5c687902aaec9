#include "pipeline/equilibrium/assign_inputs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/files/errors.hpp"
#include "io/queries/settle_expression.hpp"
#include "io/tables/hasher.hpp"

namespace pathmill {
namespace {

std::vector<TrafficClass> settled_classes(const AssignOptions& options, const NamedNetwork& named) {
  std::vector<TrafficClass> classes = options.classes;
  ExpressionSettler settler(named);
  for (std::size_t each = 0; each < classes.size(); ++each) {
    MatrixViewOptions& view = classes[each].view;
    view.vehicle = read_default_fields(options.vehicle_sizes.at(each), named, Family::timed).fields;
    view.avoid = settler.settle_option(view.avoid, ExpressionUse::avoid_edges, "--avoid");
    view.sum = settler.settle_option(view.sum, ExpressionUse::minimise, "--minimise");
    if (const std::string fault = view.fault_on(named.network); !fault.empty()) throw InputError(fault + ".");
    if (const std::string fault = fault_of_weights(view.sum); !fault.empty()) throw InputError(fault);
  }
  return classes;
}

EdgeDelays checked_delays(const NamedNetwork& named, const AssignOptions& options) {
  const EdgeTable& edges = named.network.edges.value();
  if (named.has_one_weight && !named.possible_times.empty()) {
    throw InputError(
        fmt::format("an equilibrium needs the edges' time, and the network has no column of that name, but "
                    "{}; give --time NAME",
                    named.possible_times));
  }
  EdgeDelays delays = delays_of(
      edges, {options.b, options.power, options.is_capacity_per_lane.value_or(named.is_capacity_per_lane)});
  if (delays.fault.empty()) return delays;
  const RowId row = delays.faulty_edge;
  if (row == no_id<RowId>) throw InputError(delays.fault);
  throw InputError(
      fmt::format("edge row {}{}, from {} to {}: {}", index_of(row),
                  named.edge_ids.empty() ? "" : " (" + in_quotes(named.edge_ids.text(index_of(row))) + ")",
                  in_quotes(named.vertex_ids.text(edges.source[row])),
                  in_quotes(named.vertex_ids.text(edges.target[row])), delays.fault));
}

// Trips within a zone load no edge, and those of a pair that is listed twice add up.
std::vector<std::pair<VertexId, double>> distinct_trips(const std::vector<Demand::Trips>& listed,
                                                        const Zones& zones, VertexId origin) {
  std::vector<std::pair<VertexId, double>> all;
  all.reserve(listed.size());
  for (const auto [column, weight] : listed) {
    if (zones.vertices[column] != origin) all.emplace_back(zones.vertices[column], weight);
  }
  if (!std::is_sorted(all.begin(), all.end())) std::sort(all.begin(), all.end());
  std::size_t count = 0;
  for (const auto& trips : all) {
    if (count > 0 && all[count - 1].first == trips.first) {
      all[count - 1].second += trips.second;
    } else {
      all[count++] = trips;
    }
  }
  all.resize(count);
  return all;
}

}  // namespace

AssignInputs::AssignInputs(LoadedNetwork loaded, const AssignOptions& options, Observer& observer)
    : network(std::move(loaded)) {
  if (!named().network.edges)
    throw InputError("an equilibrium needs edges, and this network has only contacts. Name one of roads.");
  classes = settled_classes(options, named());
  delays = checked_delays(named(), options);
  ZoneDemand demand = read_zone_demand(options.demands, named(), options.zones);
  zones = std::move(demand.zones);

  Hasher hasher;
  hasher.add(delays.of_edge);
  for (std::size_t each = 0; each < classes.size(); ++each) {
    observer.warn_all(demand.by_class[each].warnings);
    hasher.add(
        fmt::format("{} {} | {}", classes[each].car_units, classes[each].view.sum, classes[each].view.avoid));
    for (const std::string& size : options.vehicle_sizes[each].defaults) hasher.add(size + ',');
    for (std::size_t zone = 0; zone < zones.vertices.size(); ++zone) {
      const VertexId origin = zones.vertices[zone];
      ZoneTrips from_one{
          each, origin,
          distinct_trips(std::exchange(demand.by_class[each].by_origin[zone], {}), zones, origin)};
      if (from_one.to.empty()) continue;
      std::vector<double> words{static_cast<double>(index_of(origin))};
      for (const auto& [destination, weight] : from_one.to) {
        words.insert(words.end(), {static_cast<double>(index_of(destination)), weight});
        trip_count += weight;
      }
      hasher.add(words);
      pair_count += from_one.to.size();
      trips.push_back(std::move(from_one));
    }
  }
  hash = hasher.hash();
}

}  // namespace pathmill
