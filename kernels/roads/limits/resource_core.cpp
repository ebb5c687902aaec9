#include "kernels/roads/limits/resource_core.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/roads/hierarchy/pareto_contraction.hpp"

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

  const EdgeWeights& base;
  std::span<const TickColumn> columns;

  bool is_open(RowId row) const { return base.totals[row].cost.is_finite(); }
  Weights weights_of(RowId row) const {
    Weights weights{{base.totals[row].cost.value, base.totals[row].time.value}};
    for (std::size_t column = 0; column < columns.size(); ++column)
      weights.values[2 + column] = columns[column].ticks[row];
    return weights;
  }

  static bool is_dominated(const std::vector<Label>& front, const Weights& weights) {
    return std::any_of(front.begin(), front.end(),
                       [&](const Label& label) { return label.weights.dominates(weights); });
  }
  static void offer(std::vector<Label>& front, const Weights& weights, LabelParts parts) {
    if (is_dominated(front, weights)) return;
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
void contract_cells(const Hierarchy& hierarchy, const Topology& topology, const ResourceRule<width>& rule,
                    std::uint32_t cell_size, ResourceCore& core) {
  ParetoContraction contraction(hierarchy, topology, rule, cell_size);
  Buffer<double> weights(width * contraction.subpath_count());
  contraction.finish(core, [&](std::size_t subpath, const auto& label) {
    std::copy(label.values.begin(), label.values.end(), weights.data() + width * subpath);
  });
  core.weights = std::move(weights);
  core.stride = width;
}

Adjacency leaving_arcs(const Hierarchy& hierarchy, const ResourceCore& core) {
  const Hierarchy& top = core.top;
  std::vector<ArcId> first{ArcId{0}};
  std::vector<VertexId> heads;
  std::vector<RowId> rows;
  const auto add = [&](Rank lower, Shortcut shortcut, Rank head) {
    for (const Subpath subpath : core.subpaths(core.whole_shortcut(hierarchy, lower, shortcut))) {
      heads.push_back(id_at<VertexId>(index_of(head)));
      rows.push_back(id_at<RowId>(index_of(subpath)));
    }
  };
  for (const Rank rank : IdRange<Rank>(top.size())) {
    for (const LinkFromBelow& below : top.links_from_below(rank))
      add(below.lower, shortcut_down(below.link), below.lower);
    for (const LinkId link : top.links(rank)) add(rank, shortcut_up(link), top.upper[link]);
    first.push_back(id_at<ArcId>(heads.size()));
  }
  first.resize(first.size() + 2 * hierarchy.height(), id_at<ArcId>(heads.size()));
  return {std::move(first), std::move(heads), std::move(rows)};
}

// A long route has some times the root of the network's size in edges. Steps are no finer than whole ticks,
// so that weights which are reduced by them stay exact.
LaneScale lane_scale_for(const TickScale& ticks, std::size_t row_count) {
  const LaneScale scale =
      LaneScale::for_distance(2 * ticks.sum / std::sqrt(static_cast<double>(row_count) + 1));
  return ticks.is_whole != 0 && scale.steps_per_unit > 1 ? LaneScale{} : scale;
}

void customise_resources(const Hierarchy& hierarchy, const Topology& topology, const EdgeWeights& weights,
                         std::span<const TickColumn> columns, InstructionSet instructions,
                         ResourceCore& core) {
  auto& scales = core.lane_scales;
  scales[0] = lane_scale_for(weights.summary().cost, weights.totals.size());
  scales[1] = lane_scale_for(weights.summary().time, weights.totals.size());
  for (std::size_t column = 0; column < columns.size(); ++column)
    scales[2 + column] = lane_scale_for(columns[column].scale, weights.totals.size());
  const auto weigh_row = [&](RowId row, Lanes& lanes) {
    lanes.fill(Lanes::far);
    if (!weights.totals[row].cost.is_finite()) return;
    lanes.values[0] = scales[0].steps(weights.totals[row].cost.value);
    lanes.values[1] = scales[1].steps(weights.totals[row].time.value);
    for (std::size_t column = 0; column < columns.size(); ++column)
      lanes.values[2 + column] = scales[2 + column].steps(columns[column].ticks[row]);
  };
  LaneWorkspace workspace;
  core.lanes = customise_lanes(hierarchy, topology, weigh_row, instructions, workspace);
}

}  // namespace

ResourceCore build_resource_core(const Hierarchy& hierarchy, const Topology& topology,
                                 const EdgeWeights& weights, std::span<const TickColumn> columns,
                                 InstructionSet instructions, std::uint32_t cell_size) {
  ResourceCore core;
  customise_resources(hierarchy, topology, weights, columns, instructions, core);
  if (columns.size() <= 1) {
    contract_cells<3>(hierarchy, topology, {weights, columns}, cell_size, core);
  } else if (columns.size() == 2) {
    contract_cells<4>(hierarchy, topology, {weights, columns}, cell_size, core);
  } else {
    contract_cells<2 + max_core_columns>(hierarchy, topology, {weights, columns}, cell_size, core);
  }
  core.arcs = leaving_arcs(hierarchy, core);
  return core;
}

}  // namespace pathmill
