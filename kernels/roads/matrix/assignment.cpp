#include "kernels/roads/matrix/assignment.hpp"

#include <utility>

#include "kernels/base/dijkstra.hpp"
#include "kernels/roads/matrix/climb.hpp"
#include "kernels/roads/matrix/lane_sweep.hpp"

namespace pathmill {
namespace {

constexpr std::size_t no_part = ~std::size_t{0};

class ShortcutLoader final : public TripLoader {
 public:
  ShortcutLoader(const DownwardGraph& downward, InstructionSet instructions)
      : downward_(downward),
        tree_(downward.exact.hierarchy),
        sweep_(make_lane_sweep(downward, instructions, &trees_)),
        climb_(downward.exact, downward.sums),
        arriving_(tree_.height()),
        turning_(tree_.height()) {}

  RouteLoads load(std::span<const VertexId> origins, std::span<double> trips,
                  const std::atomic<bool>& stop) override {
    const std::size_t width = downward_.columns.size();
    RouteLoads loads;
    loads.down.resize(downward_.shortcuts.size());
    for (std::size_t first = 0; first < origins.size(); first += origins_in_a_sweep) {
      const std::span<const VertexId> lanes =
          origins.subspan(first, std::min(origins_in_a_sweep, origins.size() - first));
      skim_.reshape(MatrixRows::first_sum_layer + downward_.sums.column_count(), lanes.size(), width);
      sweep_->fill(lanes, skim_, stop);
      if (stop) break;
      load_downward(trips.subspan(first * width, lanes.size() * width), loads);
      for (std::size_t lane = 0; lane < lanes.size(); ++lane) load_upward(lanes[lane], lane, loads);
    }
    return loads;
  }

 private:
  using Lanes = std::array<double, origins_in_a_sweep>;

  // Against the sweep's order, so all trips have come to a node before they move on to its ancestors.
  void load_downward(std::span<double> trips, RouteLoads& loads) {
    for (std::size_t index = downward_.nodes.size(); index-- > 0;) {
      const DownwardGraph::Node node = downward_.nodes[index];
      Lanes here = std::exchange(arriving_[node.depth], {});
      for (std::size_t place = index == 0 ? 0 : downward_.nodes[index - 1].columns_end;
           place < node.columns_end; ++place) {
        const std::size_t column = downward_.columns[place];
        for (std::size_t lane = 0; lane < skim_.row_count(); ++lane) {
          if (std::isfinite(skim_.at(MatrixRows::time_layer, lane, column)))
            here[lane] += std::exchange(trips[lane * skim_.column_count() + column], 0);
        }
      }
      for (std::size_t lane = 0; lane < origins_in_a_sweep; ++lane) {
        if (here[lane] == 0) continue;
        const std::uint32_t shortcut = trees_[index][lane];
        if (shortcut == reached_by_climbing) {
          turning_[node.depth][lane] = here[lane];
        } else {
          loads.down[shortcut] += here[lane];
          arriving_[downward_.shortcuts[shortcut].upper_depth][lane] += here[lane];
        }
      }
    }
  }

  void load_upward(VertexId origin, std::size_t lane, RouteLoads& loads) {
    climb_.run(origin, true, [](Rank, Length, std::span<const double>) { return true; });
    const Depth start = tree_.depth[tree_.rank[origin]];
    for (const Depth depth : IdRange(Depth{}, start)) {
      const double weight = std::exchange(turning_[depth][lane], 0);
      if (weight == 0) continue;
      const Climb::Arrival arrival = climb_.arrival(depth);
      loads.up.push_back({arrival.subpath, arrival.lower, weight});
      turning_[tree_.depth[arrival.lower]][lane] += weight;
    }
    turning_[start][lane] = 0;
  }

  const DownwardGraph& downward_;
  const EliminationTree& tree_;
  ShortcutTrees trees_;
  std::unique_ptr<RowSearch> sweep_;
  Climb climb_;
  MatrixRows skim_;
  IdVector<Depth, Lanes> arriving_;  // the trips that come down through the latest node of each depth
  IdVector<Depth, Lanes> turning_;   // those that climb to each ancestor of the lane's origin
};

class TreeLoader final : public TripLoader {
 public:
  TreeLoader(const Topology& topology, const EdgeWeights& weights, Objective objective,
             std::span<const VertexId> destinations)
      : topology_(topology),
        objective_(objective),
        destinations_(destinations),
        search_(topology, weights),
        arriving_(topology.vertex_count()) {}

  RouteLoads load(std::span<const VertexId> origins, std::span<double> trips,
                  const std::atomic<bool>& stop) override {
    RouteLoads loads;
    for (std::size_t row = 0; row < origins.size() && !stop; ++row) {
      search_.reset(topology_.out, objective_);
      search_.add_source(origins[row]);
      for (std::size_t column = 0; column < destinations_.size(); ++column) {
        double& weight = trips[row * destinations_.size() + column];
        const VertexId destination = destinations_[column];
        while (weight != 0 && !search_.is_settled(destination) && !search_.is_exhausted())
          settled_.push_back(search_.settle_next());
        if (search_.is_settled(destination)) arriving_[destination] += std::exchange(weight, 0);
      }
      for (; !settled_.empty(); settled_.pop_back()) {
        const VertexId vertex = settled_.back();
        const double weight = std::exchange(arriving_[vertex], 0);
        if (weight == 0 || vertex == origins[row]) continue;
        loads.rows.push_back({search_.row_into(vertex), search_.parent(vertex), weight});
        arriving_[search_.parent(vertex)] += weight;
      }
    }
    return loads;
  }

 private:
  const Topology& topology_;
  Objective objective_;
  std::span<const VertexId> destinations_;
  Dijkstra search_;
  IdVector<VertexId, double> arriving_;
  std::vector<VertexId> settled_;
};

}  // namespace

std::unique_ptr<TripLoader> make_shortcut_loader(const DownwardGraph& downward, InstructionSet instructions) {
  return std::make_unique<ShortcutLoader>(downward, instructions);
}

std::unique_ptr<TripLoader> make_tree_loader(const Topology& topology, const EdgeWeights& weights,
                                             Objective objective, std::span<const VertexId> destinations) {
  return std::make_unique<TreeLoader>(topology, weights, objective, destinations);
}

Assignment::Assignment(const EdgeTable& edges, const DownwardGraph* downward, TakeLoad take)
    : edges_(edges), downward_(downward), take_(std::move(take)) {
  if (downward == nullptr) return;
  down_.resize(downward->shortcuts.size());
  loads_.resize(downward->exact.core.parts.size() + downward->exact.metric.parts.size());
  heads_.resize(loads_.size(), no_id<VertexId>);
}

VertexId Assignment::head_of(RowId row, VertexId tail) const {
  return edges_.directed || edges_.source[row] == tail ? edges_.target[row] : edges_.source[row];
}

std::size_t Assignment::number_of(Subpath subpath, Rank lower) const {
  const ParetoCore& core = downward_->exact.core;
  return index_of(subpath) + (core.is_low(lower) ? 0 : core.parts.size());
}

// A row has no parts, and a leaf of the metric has one.
std::pair<std::size_t, std::size_t> Assignment::parts_of(std::size_t subpath) const {
  const ExactHierarchy& exact = downward_->exact;
  const std::size_t first_high = exact.core.parts.size();
  if (subpath < first_high) {
    const SubpathParts parts = exact.core.parts[id_at<Subpath>(subpath)];
    if (parts.is_leaf()) return {no_part, no_part};
    return {parts.first, index_of(parts.second)};
  }
  const SubpathParts parts = exact.metric.parts[id_at<Subpath>(subpath - first_high)];
  if (parts.is_leaf()) return {parts.first, no_part};
  return {first_high + parts.first, first_high + index_of(parts.second)};
}

// A subpath is walked when it first gets a load, which tells the way that its rows are driven.
void Assignment::load_subpath(std::size_t subpath, VertexId tail, TripSum weight) {
  loads_[subpath] += weight;
  if (heads_[subpath] == no_id<VertexId>) stack_.emplace_back(subpath, tail);
  while (!stack_.empty()) {
    const auto [open, from] = stack_.back();
    const auto [first, second] = parts_of(open);
    if (first != no_part && heads_[first] == no_id<VertexId>) {
      stack_.emplace_back(first, from);
    } else if (second != no_part && heads_[second] == no_id<VertexId>) {
      stack_.emplace_back(second, heads_[first]);
    } else {
      heads_[open] = first == no_part
                         ? head_of(RowId{downward_->exact.core.parts[id_at<Subpath>(open)].first}, from)
                         : heads_[second == no_part ? first : second];
      parts_first_.push_back(open);
      stack_.pop_back();
    }
  }
}

void Assignment::add(const RouteLoads& loads) {
  for (const RouteLoads::Row& load : loads.rows)
    take_(load.row, head_of(load.row, load.tail), TripSum(load.weight));
  for (std::size_t shortcut = 0; shortcut < loads.down.size(); ++shortcut)
    down_[shortcut] += TripSum(loads.down[shortcut]);
  for (const RouteLoads::Up& load : loads.up)
    load_subpath(number_of(load.subpath, load.lower), downward_->exact.hierarchy.vertex[load.lower],
                 TripSum(load.weight));
}

void Assignment::flush() {
  if (downward_ == nullptr) return;
  const EliminationTree& tree = downward_->exact.hierarchy;
  IdVector<Depth, VertexId> ancestor(tree.height());
  std::size_t index = 0;
  for (std::size_t place = tree.size(); place-- > 0;) {  // as the downward graph lists its shortcuts
    const auto rank = id_at<Rank>(place);
    if (downward_->node_of[rank] == DownwardGraph::no_node) continue;
    ancestor[tree.depth[rank]] = tree.vertex[rank];
    downward_->exact.for_each_shortcut(rank, false, [&](const ExactShortcut& shortcut) {
      const TripSum weight = std::exchange(down_[index++], {});
      if (!weight.is_zero())
        load_subpath(number_of(shortcut.subpath, rank), ancestor[shortcut.upper_depth], weight);
    });
  }
  for (; !parts_first_.empty(); parts_first_.pop_back()) {
    const std::size_t subpath = parts_first_.back();
    const auto [first, second] = parts_of(subpath);
    if (first == no_part)
      take_(RowId{downward_->exact.core.parts[id_at<Subpath>(subpath)].first}, heads_[subpath],
            loads_[subpath]);
    for (const std::size_t part : {first, second}) {
      if (part != no_part) loads_[part] += loads_[subpath];
    }
    loads_[subpath] = {};
    heads_[subpath] = no_id<VertexId>;
  }
}

}  // namespace pathmill
