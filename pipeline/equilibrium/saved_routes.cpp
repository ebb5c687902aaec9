#include "pipeline/equilibrium/saved_routes.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "io/files/hdf5/attributes.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/files/outputs/state_file.hpp"

namespace pathmill {
namespace {

// The layout of the file, which later releases must go on reading: the ids of all vertices, the ends of all
// carriageways, the names of the classes, the number of origins, and then a SavedOrigin for each.
struct SavedOrigin {
  std::uint32_t traffic_class = 0;
  VertexId origin{};
  std::vector<VertexId> destinations;  // of each pair
  RouteSet set;

  void transfer(auto& archive) { archive(traffic_class, origin, destinations, set); }
};

struct SavedHeader {
  std::vector<std::string> vertex_ids;
  std::vector<std::array<VertexId, 2>> ends;
  std::vector<std::string> class_names;
  std::uint64_t origin_count = 0;

  void transfer(auto& archive) { archive(vertex_ids, ends, class_names, origin_count); }
};

std::vector<std::array<VertexId, 2>> ends_of_carriageways(const EdgeTable& edges) {
  std::vector<std::array<VertexId, 2>> ends;
  for (const RowId row : edges.source.ids()) {
    ends.push_back({edges.source[row], edges.target[row]});
    if (!edges.directed) ends.push_back({edges.target[row], edges.source[row]});
  }
  return ends;
}

// Brings the routes of a file onto this run's network and demand.
class RouteTranslator {
 public:
  RouteTranslator(const SavedHeader& header, const AssignInputs& inputs, const EquilibriumJob& job)
      : inputs_(inputs), job_(job) {
    for (const std::string& id : header.vertex_ids) vertex_of_.push_back(inputs.named().vertex_ids.find(id));
    // Parallel edges are matched in their order.
    std::multimap<std::array<VertexId, 2>, CarriagewayId> unmatched;
    for (const auto& ends : ends_of_carriageways(inputs.edges()))
      unmatched.emplace(ends, id_at<CarriagewayId>(unmatched.size()));
    for (const auto& [tail, head] : header.ends) {
      const std::array ends{vertex_of_.at(index_of(tail)), vertex_of_.at(index_of(head))};
      const auto found = unmatched.lower_bound(ends);
      const bool is_found = found != unmatched.end() && found->first == ends;
      road_of_.push_back(is_found ? unmatched.extract(found).mapped() : no_id<CarriagewayId>);
    }
    // A class is matched by its name, or else by its place, since its file may have been renamed.
    for (const std::string& name : header.class_names) {
      const auto found = std::find_if(inputs.classes.begin(), inputs.classes.end(),
                                      [&](const TrafficClass& each) { return each.name == name; });
      class_of_.push_back(found == inputs.classes.end()
                              ? class_of_.size()
                              : static_cast<std::size_t>(found - inputs.classes.begin()));
    }
    for (const ZoneTrips& trips : inputs.trips)
      place_of_.emplace(std::pair(trips.traffic_class, trips.origin), place_of_.size());
  }

  void translate(const SavedOrigin& saved, std::vector<RouteSet>& sets) const {
    const auto place =
        place_of_.find({class_of_.at(saved.traffic_class), vertex_of_.at(index_of(saved.origin))});
    if (place == place_of_.end()) return;
    const auto& to = inputs_.trips[place->second].to;
    RouteSet& set = sets[place->second] = {};
    std::vector<double> saved_trips(to.size());
    std::vector<CarriagewayId> steps;
    for (const UsedRoute& route : saved.set.routes) {
      const VertexId destination = vertex_of_.at(index_of(saved.destinations.at(route.pair)));
      const auto found = std::lower_bound(to.begin(), to.end(), std::pair(destination, 0.0));
      if (route.trips == 0 || found == to.end() || found->first != destination) continue;
      steps.clear();
      for (const CarriagewayId road : saved.set.steps_of(route)) steps.push_back(road_of_.at(index_of(road)));
      if (std::find(steps.begin(), steps.end(), no_id<CarriagewayId>) != steps.end()) continue;
      const auto pair = static_cast<std::uint32_t>(found - to.begin());
      const std::optional<double> fixed_cost = job_.fixed_cost_along(place->second, pair, steps);
      if (!fixed_cost) continue;
      set.routes.push_back({route.trips, *fixed_cost, pair, route.step_count, set.steps.size()});
      set.steps.insert(set.steps.end(), steps.begin(), steps.end());
      saved_trips[pair] += route.trips;
    }
    for (UsedRoute& route : set.routes)
      route.trips = route.trips / saved_trips[route.pair] * to[route.pair].second;
    std::stable_sort(set.routes.begin(), set.routes.end(),
                     [](const UsedRoute& a, const UsedRoute& b) { return a.pair < b.pair; });
  }

 private:
  const AssignInputs& inputs_;
  const EquilibriumJob& job_;
  std::vector<VertexId> vertex_of_;
  std::vector<CarriagewayId> road_of_;
  std::vector<std::size_t> class_of_;
  std::map<std::pair<std::size_t, VertexId>, std::size_t> place_of_;
};

}  // namespace

void save_routes(const std::filesystem::path& path, const AssignInputs& inputs, const EquilibriumJob& job,
                 const Provenance& provenance) {
  refuse_other_sort(path, routes_format);
  write_state(path, routes_format, provenance, [&](StateArchive& archive) {
    SavedHeader header{{}, ends_of_carriageways(inputs.edges()), {}, inputs.trips.size()};
    for (const VertexId vertex : IdRange<VertexId>(inputs.named().network.vertex_count))
      header.vertex_ids.push_back(inputs.named().vertex_ids.text(vertex));
    for (const TrafficClass& each : inputs.classes) header.class_names.push_back(each.name);
    archive(header);
    for (std::size_t place = 0; place < inputs.trips.size(); ++place) {
      const ZoneTrips& trips = inputs.trips[place];
      SavedOrigin saved{
          static_cast<std::uint32_t>(trips.traffic_class), trips.origin, {}, job.solver().routes()[place]};
      for (const auto& [destination, weight] : trips.to) saved.destinations.push_back(destination);
      archive(saved);
    }
  });
}

std::size_t start_from_routes(const std::filesystem::path& path, const AssignInputs& inputs,
                              EquilibriumJob& job) {
  {
    const h5::Object file = open_own_file(path);
    if (format_of(file) != routes_format)
      throw InputError(path.string() +
                       ": this file holds no routes. Name one that 'pathmill assign --save-state' wrote.");
    h5::refuse_newer_format(file);
  }
  std::vector<RouteSet> sets(inputs.trips.size());
  read_state(path, [&](StateArchive& archive) {
    SavedHeader header;
    archive(header);
    const RouteTranslator translator(header, inputs, job);
    SavedOrigin saved;
    for (std::uint64_t count = 0; count < header.origin_count; ++count) {
      archive(saved);
      translator.translate(saved, sets);
    }
  });
  std::size_t pair_count = 0;
  for (const RouteSet& set : sets) {
    for (std::size_t at = 0; at < set.routes.size(); ++at)
      pair_count += at == 0 || set.routes[at].pair != set.routes[at - 1].pair ? 1U : 0U;
  }
  job.solver().start_from(std::move(sets));
  return pair_count;
}

}  // namespace pathmill
