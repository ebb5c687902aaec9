#include "kernels/roads/limits/resource_core.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/roads/budget/core_bounds.hpp"
#include "kernels/roads/hierarchy/pareto_contraction.hpp"
#include "kernels/roads/limits/core_detours.hpp"

namespace pathmill {
namespace {

// Dominance in `width` weights, of which those beyond the columns are 0.
template <std::size_t width>
struct ResourceRule {
  struct Weights {
    std::array<double, width> values;

    friend Weights operator+(Weights a, const Weights& b) {
      for (std::size_t index = 0; index < width; ++index) a.values[index] += b.values[index];
      return a;
    }
    bool dominates(const Weights& other) const {
      unsigned is_no_worse = 1;
      for (std::size_t index = 0; index < width; ++index)
        is_no_worse &= unsigned{values[index] <= other.values[index]};
      return is_no_worse != 0;
    }
  };
  using Label = ShortcutLabel<Weights>;
  using Front = std::vector<Label>;

  const EdgeWeights& base;
  std::span<const TickColumn> columns;

  void prefetch(RowId row) const { __builtin_prefetch(&base.totals[row]); }
  bool is_open(RowId row) const { return base.totals[row].cost.is_finite(); }
  Weights weights_of(RowId row) const {
    Weights weights{{base.totals[row].cost.value, base.totals[row].time.value}};
    for (std::size_t column = 0; column < columns.size(); ++column)
      weights.values[2 + column] = columns[column].ticks[row];
    return weights;
  }

  static bool may_be_added(const Weights& /*weights*/) { return true; }
  static bool is_surely_dominated(const Front& front, const Weights& weights) {
    return std::any_of(front.begin(), front.end(),
                       [&](const Label& label) { return label.weights.dominates(weights); });
  }
  static void offer(Front& front, const Weights& weights, SubpathParts parts) {
    if (is_surely_dominated(front, weights)) return;
    std::erase_if(front, [&](const Label& label) { return weights.dominates(label.weights); });
    front.push_back({weights, parts});
  }
  static Weights ideal(std::span<const Label> labels) {
    Weights least = labels.front().weights;
    for (const Label& label : labels) {
      for (std::size_t index = 0; index < width; ++index)
        least.values[index] = std::min(least.values[index], label.weights.values[index]);
    }
    return least;
  }
};

template <std::size_t width>
struct ResourceStore {
  Buffer<double> weights;

  void reserve(std::size_t count) { weights.reserve(width * count); }
  void resize(std::size_t count) { weights.resize(width * count); }
  void set(std::size_t subpath, const typename ResourceRule<width>::Weights& found) {
    std::copy(found.values.begin(), found.values.end(), weights.data() + width * subpath);
  }
};

template <std::size_t width>
void contract_cells(const EliminationTree& hierarchy, const Topology& topology,
                    const ResourceRule<width>& rule, std::uint32_t cell_size, ResourceCore& core) {
  ResourceStore<width> store;
  ParetoContraction<ResourceRule<width>, ResourceStore<width>>(hierarchy, store, core)
      .run(topology, rule, cell_size);
  core.weights = std::move(store.weights);
  core.stride = width;
}

// The lanes that the resources leave over price them all at once, then each alone. The shares are of a
// resource's ratio to the cost over all edges, and lie where the best multipliers on roads mostly do.
double price_share(std::size_t spare_lane, std::size_t resource, std::size_t width) {
  if (spare_lane < 2) return spare_lane == 0 ? 0.2 : 0.55;
  if (const std::size_t alone = spare_lane - 2 + time_resource; alone < width)
    return resource == alone ? 0.35 : 0;
  return resource == time_resource ? 0.1 : 0;
}

ResourceLanes choose_lanes(const EdgeWeights& weights, std::span<const TickColumn> columns) {
  std::vector<TickScale> ticks{weights.summary().cost, weights.summary().time};
  for (const TickColumn& column : columns) ticks.push_back(column.scale);
  const std::size_t width = ticks.size();
  const auto price_of = [&](std::size_t resource) {
    return std::clamp((ticks[cost_resource].sum + 1) / (ticks[resource].sum + 1), 1e-100, 1e100);
  };
  ResourceLanes lanes;
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    Resources& multipliers = lanes.multipliers[lane] = Resources(width, 0);
    multipliers[lane < width ? lane : cost_resource] = 1;
    for (std::size_t resource = time_resource; lane >= width && resource < width; ++resource)
      multipliers[resource] = price_share(lane - width, resource, width) * price_of(resource);
    // A long route has some times the root of the network's size in edges.
    double sum = 0;
    for (std::size_t resource = 0; resource < width; ++resource)
      sum += multipliers[resource] > 0 ? multipliers[resource] * ticks[resource].sum : 0;
    lanes.scales[lane] =
        LaneScale::for_distance(2 * sum / std::sqrt(static_cast<double>(weights.totals.size()) + 1));
    // A resource's steps are no finer than whole ticks, so that weights which are reduced by them stay exact.
    if (lane < width && ticks[lane].is_whole != 0 && lanes.scales[lane].steps_per_unit > 1)
      lanes.scales[lane] = {};
  }
  return lanes;
}

}  // namespace

ResourceCore build_resource_core(const EliminationTree& hierarchy, const Topology& topology,
                                 const EdgeWeights& weights, std::span<const TickColumn> columns,
                                 InstructionSet instructions, std::uint32_t cell_size) {
  ResourceCore core;
  if (columns.size() <= 1) {
    contract_cells<3>(hierarchy, topology, {weights, columns}, cell_size, core);
  } else if (columns.size() == 2) {
    contract_cells<4>(hierarchy, topology, {weights, columns}, cell_size, core);
  } else {
    contract_cells<2 + max_core_columns>(hierarchy, topology, {weights, columns}, cell_size, core);
  }
  core.arcs = undominated_arcs(core);
  core.lanes = choose_lanes(weights, columns);
  core.metric = customise_core(core, core.weigher(), instructions);
  return core;
}

}  // namespace pathmill
