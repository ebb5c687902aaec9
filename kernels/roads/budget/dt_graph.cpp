#include "kernels/roads/budget/dt_graph.hpp"

#include <algorithm>
#include <utility>

#include "kernels/roads/hierarchy/lagrangian.hpp"

namespace pathmill {
namespace {

// Aiming again takes two searches over the region, which this many labels for each of its vertices pay for.
constexpr std::size_t labels_per_aimed_vertex = 6;

}  // namespace

DtGraph::DtGraph(const Topology& topology, const EdgeWeights& weights)
    : topology_(topology),
      weights_(weights),
      by_latest_(topology, weights),
      by_cost_(topology, weights),
      local_id_(topology.vertex_count(), none) {}

void DtGraph::update_bounds(VertexState& state) const {
  const bool is_useful = by_cost_.is_settled(state.vertex);
  state.latest = {is_useful ? -by_latest_.length(state.vertex).first : -1};
  state.potential = {is_useful ? by_cost_.length(state.vertex).first : 0};
}

std::uint32_t DtGraph::local_id_of(VertexId vertex) {
  if (local_id_[vertex] == none) {
    local_id_.set(vertex, static_cast<std::uint32_t>(states_.size()));
    VertexState& state = states_.emplace_back();
    state.vertex = vertex;
    update_bounds(state);
  }
  return local_id_[vertex];
}

// The longest time in which a new label would still be of use to a goal. Nothing if the goal is done.
std::optional<Duration> DtGraph::open_limit(std::size_t goal) const {
  const Duration reached =
      trees_[goal].empty() ? Duration::infinite() : labels_[trees_[goal].back()].totals.time;
  if (reached <= goals_[goal].tightest) return std::nullopt;
  return std::min(reached, goals_[goal].loosest);
}

void DtGraph::aim_at_open_goals(const Dijkstra& by_time, Allowance& allowance) {
  const Adjacency& backward = is_reversed_ ? topology_.out : topology_.in;
  by_latest_.reset(backward, Objective::time);
  by_cost_.reset(backward, Objective::cost);
  for (std::size_t goal = 0; goal < goals_.size(); ++goal) {
    if (const std::optional<Duration> limit = open_limit(goal)) {
      by_latest_.add_source(goals_[goal].target, {-limit->value * (1 + rounding_margin), 0});
      by_cost_.add_source(goals_[goal].target);
    }
  }
  while (by_latest_.may_continue(allowance)) {
    by_latest_.settle_next(
        [&](VertexId vertex, Length length) { return by_time.bound(vertex) + length.first <= 0; });
  }
  while (by_cost_.may_continue(allowance)) {
    by_cost_.settle_next([&](VertexId vertex, Length /*length*/) { return by_latest_.is_settled(vertex); });
  }
  if (allowance.is_halted()) return;
  for (VertexState& state : states_) update_bounds(state);
  Heap<QueuedLabel> requeued;
  while (!queue_.empty()) {
    QueuedLabel queued = queue_.pop();
    const LocalArc& arc = arcs_[queued.arc];
    queued.key =
        (labels_[LabelId{queued.parent}].totals.cost + arc.totals.cost + states_[arc.head].potential).value;
    if (queued.time <= states_[arc.head].latest) requeued.push(queued);
  }
  queue_ = std::move(requeued);
}

// Of parallel edges only the undominated ones stay, and of equal ones the first.
void DtGraph::list_arcs(std::uint32_t tail) {
  const Adjacency& forward = is_reversed_ ? topology_.in : topology_.out;
  const std::size_t first = arcs_.size();
  for (const ArcId arc : forward.arcs(states_[tail].vertex)) {
    const Totals totals = weights_.totals[forward.row[arc]];
    if (totals.cost.is_finite() && by_cost_.is_settled(forward.head[arc]))
      arcs_.push_back({totals, local_id_of(forward.head[arc]), forward.row[arc]});
  }
  std::sort(arcs_.data() + first, arcs_.data() + arcs_.size(), [](const LocalArc& a, const LocalArc& b) {
    return a.head != b.head ? a.head < b.head : a.totals != b.totals ? a.totals < b.totals : a.row < b.row;
  });
  std::size_t kept = first;
  for (std::size_t arc = first; arc < arcs_.size(); ++arc) {
    const bool is_dominated = kept > first && arcs_[kept - 1].head == arcs_[arc].head &&
                              arcs_[kept - 1].totals.time <= arcs_[arc].totals.time;
    if (!is_dominated) arcs_[kept++] = arcs_[arc];
  }
  arcs_.resize(kept);
  states_[tail].first_arc = static_cast<std::uint32_t>(first);
  states_[tail].last_arc = static_cast<std::uint32_t>(kept);
}

// Returns the operations: one for each label that it queues, and a little for each arc that it scans.
std::size_t DtGraph::settle(const QueuedLabel& queued) {
  const LocalArc entry = arcs_[queued.arc];
  if (queued.time >= states_[entry.head].least_time) return 0;
  const std::size_t waiting = queue_.size();
  if (states_[entry.head].first_arc == none) list_arcs(entry.head);
  VertexState& state = states_[entry.head];
  state.least_time = queued.time;
  const Totals totals{labels_[LabelId{queued.parent}].totals.cost + entry.totals.cost, queued.time};
  const auto label = id_at<LabelId>(labels_.size());
  labels_.push_back({totals, LabelId{queued.parent}, entry.row});
  if (state.goal != none && open_limit(state.goal)) {
    trees_[state.goal].push_back(label);
    if (!open_limit(state.goal)) --open_goals_;
  }
  for (std::uint32_t arc = state.first_arc; arc < state.last_arc; ++arc) {
    const Totals there = totals + arcs_[arc].totals;
    const VertexState& head = states_[arcs_[arc].head];
    if (there.time < head.least_time && there.time <= head.latest)
      queue_.push({(there.cost + head.potential).value, there.time, static_cast<std::uint32_t>(label), arc});
  }
  return queue_.size() - waiting + (state.last_arc - state.first_arc) / 16;
}

void DtGraph::grow(VertexId root, bool is_reversed, std::span<const Goal> goals, const Dijkstra& by_time,
                   Allowance& allowance) {
  is_reversed_ = is_reversed;
  goals_ = goals;
  open_goals_ = goals.size();
  least_cost_to_come_ = {};
  local_id_.clear();
  states_.clear();
  trees_.assign(goals.size(), {});
  labels_ = IdVector<LabelId, Label>(1);
  queue_ = {};
  arcs_.assign(1, {Totals{}, local_id_of(root), no_id<RowId>});
  queue_.push({0, {}, 0, 0});
  for (std::size_t goal = 0; goal < goals.size(); ++goal) {
    const std::uint32_t state = local_id_of(goals[goal].target);
    states_[state].goal = static_cast<std::uint32_t>(goal);
  }

  std::size_t next_aim = 0;
  std::size_t unpaid = 1;
  while (open_goals_ > 0) {
    if (labels_.size() >= next_aim) {
      aim_at_open_goals(by_time, allowance);
      // Aiming also sorts the queue anew, which may be far longer than the region.
      next_aim =
          labels_.size() + std::max(labels_per_aimed_vertex * by_latest_.reached().size(), queue_.size());
    }
    if (queue_.empty() || !allowance.spend(std::exchange(unpaid, 0))) break;
    const std::size_t bytes = 2 * (labels_.size() * sizeof(Label) + queue_.size() * sizeof(QueuedLabel));
    if (!allowance.may_hold(labels_.size() < none ? bytes : ~std::size_t{0})) break;
    least_cost_to_come_ = {queue_.top().key};
    unpaid = settle(queue_.pop());
  }
  queue_ = {};
}

std::optional<DtGraph::LabelId> DtGraph::cheapest_within(std::size_t goal, Duration budget) const {
  const auto& tree = trees_[goal];
  const auto found = std::partition_point(tree.begin(), tree.end(),
                                          [&](LabelId label) { return labels_[label].totals.time > budget; });
  if (found == tree.end()) return std::nullopt;
  return *found;
}

Route DtGraph::route(LabelId label) const {
  Route route{labels_[label].totals, {}};
  for (; labels_[label].row != no_id<RowId>; label = labels_[label].parent)
    route.rows.push_back(labels_[label].row);
  if (!is_reversed_) std::reverse(route.rows.begin(), route.rows.end());
  return route;
}

}  // namespace pathmill
