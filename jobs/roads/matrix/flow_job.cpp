#include "jobs/roads/matrix/flow_job.hpp"

namespace pathmill {

FlowJob::FlowJob(const MatrixJob& matrix, const DrivableNetwork& roads)
    : matrix_(matrix),
      roads_(roads),
      row_loads_(roads.network().edges.value().size()),
      assignment_(roads.network().edges.value(), matrix.downward_ ? &*matrix.downward_ : nullptr,
                  [this](RowId row, VertexId arrival, TripSum trips) {
                    row_loads_[row][roads_.network().edges.value().target[row] == arrival ? 0 : 1] += trips;
                  }) {}

std::unique_ptr<TripLoader> FlowJob::make_loader() const {
  if (matrix_.downward_) return make_shortcut_loader(*matrix_.downward_, matrix_.instructions_);
  return make_tree_loader(matrix_.structures_.topology, matrix_.structures_.weights,
                          matrix_.request_.objective, matrix_.arrivals_);
}

RouteLoads FlowJob::load(TripLoader& loader, std::size_t first, std::span<double> trips,
                         const std::atomic<bool>& stop) const {
  const MatrixRequest& request = matrix_.request_;
  const std::size_t width = request.destinations.size();
  std::vector<VertexId> origins(trips.size() / width);
  std::vector<std::pair<double*, double>> unplaced;
  for (std::size_t row = 0; row < origins.size(); ++row) {
    const VertexId origin = request.origins[first + row];
    origins[row] = origin == no_id<VertexId> ? VertexId{} : origin;
    for (std::size_t column = 0; column < width; ++column) {
      double& weight = trips[row * width + column];
      const bool is_placed = origin != no_id<VertexId> && request.destinations[column] != no_id<VertexId>;
      if (!is_placed && weight != 0) unplaced.emplace_back(&weight, weight);
      if (!is_placed || origin == request.destinations[column]) weight = 0;  // staying loads no edge
    }
  }
  RouteLoads loads = loader.load(origins, trips, stop);
  for (const auto& [cell, weight] : unplaced) *cell = weight;
  return loads;
}

void FlowJob::add_to_road(RowId row, VertexId arrival, long double weight, EdgeFlows& flows) const {
  const SplitNetwork* const split = roads_.split();
  if (split == nullptr) return flows.add(row, arrival, weight);
  const Network& network = split->network;
  if (network.is_turn(row)) return;
  VertexId head = network.junction_of(arrival);
  if (const EdgePoint* end = point_at(head, network.plain().vertex_count, roads_.points())) {
    const VertexId tail = network.junction_of(network.edges.value().source[row]);
    const EdgePoint* start = point_at(tail, network.plain().vertex_count, roads_.points());
    const bool is_onward =
        start == nullptr ? tail == end->from : start->share_from(end->from) < end->position;
    head = is_onward ? end->to : end->from;
  }
  flows.add(network.road_of(row), head, split->share.empty() ? weight : weight * split->share[row]);
}

void FlowJob::add(const RowLoads& loads) {
  for (const RowId row : loads.ids()) {
    for (const std::size_t way : {0U, 1U}) row_loads_[row][way] += loads[row][way];
  }
}

FlowJob::RowLoads& FlowJob::row_loads() {
  assignment_.flush();
  return row_loads_;
}

EdgeFlows FlowJob::finish() {
  const EdgeTable& edges = roads_.network().edges.value();
  EdgeFlows flows(roads_.network().plain().edges.value());
  for (const RowId row : row_loads().ids()) {
    const auto& [forward, backward] = row_loads_[row];
    if (!forward.is_zero()) add_to_road(row, edges.target[row], forward.trips(), flows);
    if (!backward.is_zero()) add_to_road(row, edges.source[row], backward.trips(), flows);
  }
  return flows;
}

}  // namespace pathmill
