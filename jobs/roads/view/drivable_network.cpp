#include "jobs/roads/view/drivable_network.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "jobs/roads/view/edge_values.hpp"
#include "jobs/roads/view/road_view.hpp"
#include "kernels/roads/timed/model/loose_u_turns.hpp"
#include "kernels/roads/turns/derived_columns.hpp"
#include "kernels/roads/turns/derived_order.hpp"

namespace pathmill {
namespace {

using EdgeEnds = std::pair<VertexId, VertexId>;

// Nothing for a vertex of the network, or for none at all.
std::optional<EdgeEnds> edge_under(const Network& network, std::span<const EdgePoint> points,
                                   VertexId place) {
  const EdgePoint* point = point_at(place, network.vertex_count, points);
  return point != nullptr ? std::optional<EdgeEnds>(std::minmax(point->from, point->to)) : std::nullopt;
}

// Under it an index holds the structures of the split network.
std::string name_of_split(Clock clock, UTurnScope scope) {
  if (clock == Clock::ignored) return "turns/";
  return scope == UTurnScope::everywhere ? "timed_turns/" : "timed_near_turns/";
}

void close_edges(Network& network, const ViewSpec& spec) {
  const EdgeFilter filter(network, spec);
  IdVector<RowId, Cost>& costs = network.edges.value().cost;
  for (const RowId row : costs.ids()) {
    if (filter.closes(row)) costs[row] = Cost::infinite();
  }
}

// With the edges closed that `closing` closes, unless it is null. A program that asks many small batches
// splits its network once.
std::shared_ptr<const SplitNetwork> shared_split(const Network& plain, const MidEdgeEnds& ends, Clock clock,
                                                 UTurnScope scope, const ViewSpec* closing) {
  const auto make = [&] {
    std::optional<SplitNetwork> split = split_junctions(plain, ends, clock, scope);
    if (split && closing != nullptr) close_edges(split->network, *closing);
    return split;
  };
  const bool is_kept = ends.points.empty() && plain.memo.is_started();
  const std::shared_ptr<const std::optional<SplitNetwork>> split =
      is_kept
          ? plain.memo.find_or_make(name_of_split(clock, scope) + (closing != nullptr ? "usual" : ""), make)
          : std::make_shared<const std::optional<SplitNetwork>>(make());
  if (!split->has_value()) return nullptr;
  if (is_kept) (*split)->network.memo.start();
  return {split, &**split};
}

}  // namespace

DrivableNetwork::DrivableNetwork(const Network& plain, const MidEdgeEnds& ends, Clock clock, UTurnScope scope)
    : plain_(plain), specs_(plain, clock), points_(ends.points) {
  if (ends.points.empty()) prefix_ = name_of_split(clock, scope);
  const bool closes_in_place =
      specs_.plain().vehicle && clock == Clock::followed && scope == UTurnScope::near_rules;
  split_ = shared_split(plain, ends, clock, scope, closes_in_place ? &specs_.plain() : nullptr);
  if (split_ && closes_in_place)
    split_again_ = [=, &plain] { return shared_split(plain, ends, clock, scope, nullptr); };
  if (!specs_.plain().vehicle || split_again_) return;
  const Network& all = with_all_edges();
  for_usual_vehicle_ =
      all.memo.find_or_make("for_usual_vehicle", [&] { return view_of(all, specs_.plain()); });
  if (all.memo.is_started()) for_usual_vehicle_->memo.start();
}

const Network& DrivableNetwork::with_all_edges() const {
  if (!split_again_) return split_ ? split_->network : plain_;
  std::call_once(has_split_again_, [&] { open_split_ = split_again_(); });
  return open_split_->network;
}

ArrayStore& DrivableNetwork::store_within(ArrayStore& plain_store) {
  if (!split_) return plain_store;
  store_ = {};
  // Under "shape/" it outlives an update of the weights, which the shape of the split network does not.
  const std::string order_name = "shape/" + prefix_ + std::string(stored_place_order);
  for (const auto& [name, bytes] : plain_store.arrays()) {
    if (name == "shape/left_out") store_.put(name, bytes);
    if (name == order_name) store_.put(std::string(stored_place_order), bytes);
    if (!prefix_.empty() && name.starts_with(prefix_)) store_.put(name.substr(prefix_.size()), bytes);
  }
  if (prefix_.empty()) return store_;
  store_.watch([this, &plain_store, order_name](const std::string& name, const SharedBytes& bytes) {
    const std::string outer_name = name == stored_place_order ? order_name : prefix_ + name;
    const auto kept = plain_store.arrays().find(outer_name);
    if (kept == plain_store.arrays().end() || kept->second.owner != bytes.owner)
      plain_store.put(outer_name, bytes);
  });
  return store_;
}

IdVector<RowId, double> DrivableNetwork::column_of(std::span<const double> of_roads) const {
  if (!split_) return {of_roads.begin(), of_roads.end()};
  return IdVector<RowId, double>(derived_column(*split_, of_roads));
}

std::span<const double> DrivableNetwork::values_of(std::string_view column) const {
  const std::scoped_lock lock(mutex_);
  auto found = values_.find(column);
  if (found == values_.end())
    found = values_.emplace(column, limited_by_edge(with_all_edges(), column)).first;
  return found->second;
}

const Buckets& DrivableNetwork::rows_by_road() const {
  const std::scoped_lock lock(mutex_);
  if (!rows_by_road_) {
    rows_by_road_ = network().memo.find_or_make("rows_by_road", [&] {
      return sort_into_buckets(
          network().edges.value().size(), plain_.edges.value().size(),
          [&](std::size_t row) { return index_of(network().road_of(id_at<RowId>(row))); });
    });
  }
  return *rows_by_road_;
}

const timed::LooseUTurns* DrivableNetwork::loose_u_turns() const {
  if (!plain_.turns || !plain_.turns->restricts_u_turns()) return nullptr;
  const std::scoped_lock lock(mutex_);
  if (!loose_u_turns_) {
    loose_u_turns_ =
        network().memo.find_or_make("loose_u_turns", [&] { return timed::LooseUTurns(plain_, points_); });
  }
  return loose_u_turns_.get();
}

MidEdgeEnds ends_of_trips(const Network& network, std::span<const EdgePoint> points,
                          std::span<const VertexId> sources, std::span<const VertexId> targets) {
  std::set<EdgeEnds> trips;
  for (std::size_t trip = 0; !points.empty() && trip < std::min(sources.size(), targets.size()); ++trip) {
    const auto edge = edge_under(network, points, sources[trip]);
    if (edge && edge == edge_under(network, points, targets[trip]))
      trips.emplace(sources[trip], targets[trip]);
  }
  return {points, {trips.begin(), trips.end()}};
}

MidEdgeEnds ends_of_matrix(const Network& network, std::span<const EdgePoint> points,
                           std::span<const VertexId> origins, std::span<const VertexId> destinations) {
  std::map<EdgeEnds, std::set<VertexId>> destinations_on;
  for (const VertexId destination : destinations) {
    if (const auto edge = edge_under(network, points, destination))
      destinations_on[*edge].insert(destination);
  }
  MidEdgeEnds ends{points, {}};
  for (const VertexId origin : std::set<VertexId>(origins.begin(), origins.end())) {
    const auto edge = edge_under(network, points, origin);
    if (!edge) continue;
    for (const VertexId destination : destinations_on[*edge])
      ends.along_one_edge.emplace_back(origin, destination);
  }
  return ends;
}

}  // namespace pathmill
