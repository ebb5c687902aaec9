// The structures that are prepared once for all road queries on base weights.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "kernels/model/query.hpp"
#include "kernels/roads/budget/core_arcs.hpp"
#include "kernels/roads/budget/guided_graph.hpp"
#include "kernels/roads/budget/lagrangian_metric.hpp"
#include "kernels/roads/hierarchy/exact_metric.hpp"
#include "kernels/roads/limits/resource_core.hpp"

namespace pathmill {

// The columns that a row limits besides the time, sorted.
using ColumnNames = std::vector<std::string>;
ColumnNames limited_columns(const Query& query);

struct LimitedColumns {
  ColumnNames names;
  std::vector<TickColumn> ticks = {};
  std::optional<ResourceCore> core = {};
};

// Which uses of the hierarchy are worth preparing.
struct RouteNeeds {
  bool cheapest = false;
  bool fastest = false;
  bool budgets = false;  // implies the other two
  std::vector<ColumnNames> resource_cores = {};

  bool has_pareto_core() const { return cheapest || fastest || budgets; }
  bool any() const { return has_pareto_core() || !resource_cores.empty(); }
};

// All that the kernels for base weights read. What was not needed, or cannot be built, is absent.
struct RouteStructures {
  Topology topology;
  EdgeWeights weights;
  std::optional<EliminationTree> hierarchy;
  std::optional<ParetoCore> core;
  std::optional<ExactMetric> cheapest;
  std::optional<ExactMetric> fastest;
  std::optional<LagrangianMetric> lagrangian;
  std::optional<CoreArcs> core_arcs;
  std::shared_ptr<const GuidingBounds> guiding_bounds;  // for guests
  std::map<ColumnNames, LimitedColumns> limited;

  const std::optional<ExactMetric>& metric(Objective objective) const {
    return objective == Objective::cost ? cheapest : fastest;
  }
  ExactHierarchy exact(Objective objective) const {
    return {hierarchy.value(), core.value(), metric(objective).value(), objective};
  }
  bool serves_budgets() const { return core_arcs.has_value(); }
  // The set with a core that has the fewest columns besides `names`. Null if there is none.
  const LimitedColumns* core_for(const ColumnNames& names) const;
};

RouteStructures plain_structures(const Network& network, ArrayStore& store);
void add_limited_columns(RouteStructures& structures, const Network& network,
                         const std::vector<ColumnNames>& sets);
// The sets of `needs` must have been added.
void add_hierarchy(RouteStructures& structures, const RouteNeeds& needs, InstructionSet instructions,
                   ArrayStore& store);

}  // namespace pathmill
