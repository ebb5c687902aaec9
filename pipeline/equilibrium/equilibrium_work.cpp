#include "pipeline/equilibrium/equilibrium_work.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/tables/counts.hpp"
#include "pipeline/engine/optional_structures.hpp"
#include "pipeline/equilibrium/congested_skims.hpp"
#include "pipeline/equilibrium/saved_routes.hpp"
#include "pipeline/matrix/unrouted_demand.hpp"
#include "reports/equilibrium/equilibrium_page.hpp"

namespace pathmill {
namespace {

constexpr std::size_t iterations_without_gain = 100;

// A route has about as many edges as lie across the network.
std::size_t bytes_of_first_routes(const AssignInputs& inputs) {
  const auto edges_across = static_cast<std::size_t>(std::sqrt(inputs.named().network.vertex_count));
  return inputs.pair_count * (sizeof(UsedRoute) + edges_across * sizeof(CarriagewayId));
}

}  // namespace

EquilibriumWork::EquilibriumWork(LoadedNetwork network, AssignOptions options, Observer& observer)
    : options_(std::move(options)), inputs_(std::move(network), options_, observer) {
  if (!options_.flows.empty()) {
    require_table_name(options_.flows);
    if (names_a_map(options_.flows) && inputs_.named().network.vertices.lon.empty())
      throw InputError(
          options_.flows.string() +
          ": a map needs the vertices' coordinates. Give --vertices, or a name that ends in .csv.");
    refuse_other_sort(options_.flows, {});
  }
  if (!options_.skims.empty()) {
    check_matrix_name(options_.skims);
    refuse_other_sort(options_.skims, matrix_format);
    if (inputs_.zones.vertices.empty())
      throw InputError("the demand names no zone, so there is no matrix. Leave out -o.");
  }
  refuse_other_sort(options_.saved_state, routes_format);
  refuse_other_sort(options_.report, {});
  if (!options_.against.empty())
    earlier_ = read_earlier_flows(options_.against, inputs_.named(), options_.zones.text);
}

WorkIdentity EquilibriumWork::identity() const {
  return {hash_text(inputs_.named().hash), hash_text(inputs_.hash),
          fmt::format("gap={} start={}{}", options_.gap, options_.start_from.string(),
                      identity_of_columns(inputs_.named()))};
}

SearchBudget EquilibriumWork::prepare(const Machine& machine, Observer& observer) {
  constexpr std::size_t search_bytes_for_a_vertex = 96;
  machine_ = machine;
  omit_what_does_not_fit(inputs_.network, machine, bytes_of_first_routes(inputs_), false, observer);
  const NamedNetwork& named = inputs_.named();
  EquilibriumJob& job = job_.emplace(named.network, inputs_.delays, inputs_.classes, inputs_.trips,
                                     named.has_one_weight, options_.gap, inputs_.network.store);
  observer.note(fmt::format("assigning {:.12g} trips of {} between {} on {}", inputs_.trip_count,
                            counted(inputs_.classes.size(), "class", "classes"),
                            counted(inputs_.zones.vertices.size(), "zone"),
                            counted(static_cast<std::uint64_t>(machine.threads), "thread")));
  if (!options_.start_from.empty()) {
    observer.note(fmt::format("{} has routes for {} of {}", options_.start_from.string(),
                              with_commas(start_from_routes(options_.start_from, inputs_, job)),
                              counted(inputs_.pair_count, "pair")));
  }
  return {.threads = machine.threads,
          .scratch = search_bytes_for_a_vertex * job.problem().topology.vertex_count()};
}

std::optional<Round> EquilibriumWork::round() const {
  if (is_finished_) return std::nullopt;
  // The first iteration about doubles the routes, and later ones drop as many as they add.
  const std::size_t new_route_sets = !gaps_.empty() || !options_.start_from.empty() ? 0 : is_loaded_ ? 1 : 2;
  return Round{.piece_count = job().solver().block_count(),
               .growth = new_route_sets * bytes_of_first_routes(inputs_)};
}

PieceSolver EquilibriumWork::make_solver() {
  Equilibrium& solver = job_.value().solver();
  return [&solver, search = std::make_shared<Equilibrium::Search>(solver.make_search())](
             std::uint64_t piece, const Limits& /*limits*/) { return solver.search(*search, piece); };
}

std::string EquilibriumWork::why_it_stops() const {
  if (gaps_.size() >= options_.max_iterations) return "raise --max-iterations";
  const auto best = std::min_element(gaps_.begin(), gaps_.end());
  return static_cast<std::size_t>(gaps_.end() - best) > iterations_without_gain
             ? "it has stopped falling, so raise --gap"
             : "";
}

void EquilibriumWork::end_round(Observer& observer) {
  Equilibrium& solver = job_.value().solver();
  const std::optional<double> gap = solver.end_searches();
  is_loaded_ = true;
  if (gap) {
    gaps_.push_back(*gap);
    observer.iteration(gaps_.size(), *gap);
    is_finished_ = has_converged() || !why_it_stops().empty();
    if (!is_finished_) solver.balance();
  }
  const Carriageways& roads = solver.carriageways();
  constexpr double longest_time = 1e150;  // so that no sum of products overflows
  const auto endless = std::find_if(roads.begin(), roads.end(),
                                    [](const Carriageway& road) { return !(road.time() < longest_time); });
  if (endless == roads.end()) return;
  throw InputError(
      fmt::format("edge row {}: its time under a flow of {:g} is too large to compute with. Check its "
                  "capacity and power.",
                  (endless - roads.begin()) / (inputs_.edges().directed ? 1 : 2), endless->flow()));
}

void EquilibriumWork::transfer(StateArchive& archive) { archive(gaps_, is_loaded_, job_.value().solver()); }

double EquilibriumWork::seconds_to_publish() const {
  const auto zones = static_cast<double>(inputs_.zones.vertices.size());
  const auto edges = static_cast<double>(inputs_.edges().size());
  const double skim_seconds = options_.skims.empty() ? 0
                                                     : static_cast<double>(inputs_.classes.size()) *
                                                           (2e-8 * zones * edges + 3e-6 * edges);
  return 3e-6 * edges + 2e-8 * static_cast<double>(bytes_of_first_routes(inputs_)) + skim_seconds;
}

LoadedEdges EquilibriumWork::loaded_edges() const {
  const EdgeTable& edges = inputs_.edges();
  const std::size_t ways = edges.directed ? 1 : 2;
  LoadedEdges loaded{std::vector<LoadedWay>(ways * edges.size()), {}};
  for (std::size_t each = 0; each < inputs_.classes.size(); ++each) {
    const IdVector<CarriagewayId, double> trips = job().solver().trips_of_class(each);
    LoadedEdges::Class& own = loaded.classes.emplace_back(
        LoadedEdges::Class{inputs_.classes[each].name, std::vector<double>(edges.size())});
    for (const CarriagewayId road : trips.ids()) {
      own.trips[index_of(road) / ways] += trips[road];
      loaded.ways[index_of(road)].flow += inputs_.classes[each].car_units * trips[road];
    }
  }
  for (std::size_t way = 0; way < loaded.ways.size(); ++way) {
    const auto row = id_at<RowId>(way / ways);
    Carriageway road(inputs_.delays.of_edge[row]);
    road.set_flow(loaded.ways[way].flow);
    loaded.ways[way].time = edges.is_open(row) ? road.time() : not_given;
    loaded.ways[way].load = road.flow() / inputs_.delays.capacity[row];
  }
  return loaded;
}

bool EquilibriumWork::warn_of_unrouted_demand(Observer& observer) const {
  UnroutedDemand unrouted;
  for (std::size_t place = 0; place < inputs_.trips.size(); ++place) {
    const ZoneTrips& trips = inputs_.trips[place];
    std::vector<bool> has_route(trips.to.size());
    for (const UsedRoute& route : job().solver().routes()[place].routes) has_route[route.pair] = true;
    for (std::size_t pair = 0; pair < trips.to.size(); ++pair) {
      if (!has_route[pair])
        unrouted.add({1, trips.to[pair].second, {index_of(trips.origin), index_of(trips.to[pair].first)}});
    }
  }
  const IdColumn& ids = inputs_.named().vertex_ids.column();
  if (unrouted.pair_count > 0) observer.warn(unrouted.warning(ids, ids));
  return unrouted.pair_count > 0;
}

Summary EquilibriumWork::publish(const Provenance& provenance, Observer& observer) {
  WarningList heard;
  const bool has_unrouted_demand = warn_of_unrouted_demand(heard);
  const std::string progress = gaps_.empty() ? "no gap was measured"
                                             : fmt::format("the gap is {:.2g} after {}", gaps_.back(),
                                                           counted(gaps_.size(), "iteration"));
  if (!has_converged()) {
    heard.warn(fmt::format(
        "the flows are no equilibrium yet: {}, and {:g} was asked; {}", progress, options_.gap,
        is_finished_ ? why_it_stops() : "give the same command again to go on, or raise --time-limit"));
  }
  observer.warn_all(heard.warnings);
  Provenance whole = provenance;
  whole.warnings.insert(whole.warnings.end(), heard.warnings.begin(), heard.warnings.end());

  const LoadedEdges loaded = loaded_edges();
  if (!options_.saved_state.empty()) save_routes(options_.saved_state, inputs_, job(), whole);
  if (!options_.skims.empty()) write_skims(options_.skims, inputs_, job(), machine_, whole);
  if (!options_.report.empty()) {
    publish_text(options_.report,
                 report::equilibrium_page({inputs_.named(), loaded, gaps_, options_.gap, inputs_.trip_count,
                                           earlier_ ? &*earlier_ : nullptr, whole.command, whole.warnings}));
  }
  if (!options_.flows.empty())
    observer.warn_all(write_loaded_edges(inputs_.named(), loaded, options_.flows).warnings);
  const std::size_t edge_count = inputs_.edges().size();
  const std::string written =
      options_.flows.empty() ? "the congested matrix" : "the flows on " + counted(edge_count, "edge");
  return {.is_finished = true,
          .path = options_.flows.empty() ? options_.skims : options_.flows,
          .tally = {edge_count},
          .outcome = Outcome{{written, progress}, has_unrouted_demand, !has_converged(), gaps_}};
}

}  // namespace pathmill
