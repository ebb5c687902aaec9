#include "jobs/roads/routes/route_structures.hpp"

#include <algorithm>

#include "jobs/roads/view/edge_values.hpp"
#include "kernels/roads/hierarchy/tree_search.hpp"

namespace pathmill {

ColumnNames limited_columns(const Query& query) {
  ColumnNames names;
  for (const Limit& limit : limits_of(query)) {
    if (limit.column != "time") names.emplace_back(limit.column);
  }
  return names;
}

const LimitedColumns* RouteStructures::core_for(const ColumnNames& names) const {
  const LimitedColumns* best = nullptr;
  for (const auto& [all, columns] : limited) {
    if (!columns.core || !std::includes(all.begin(), all.end(), names.begin(), names.end())) continue;
    if (best == nullptr || all.size() < best->names.size()) best = &columns;
  }
  return best;
}

RouteStructures plain_structures(const Network& network, ArrayStore& store) {
  // A survey has no index to look in, so each of a program's small batches would build these again.
  if (network.memo.is_started()) {
    const auto kept = network.memo.find_or_make("routes/plain", [&] {
      ArrayStore arrays;
      topology_of(network, arrays);
      weights_of(network.edges.value(), arrays, network.vertices);
      return arrays;
    });
    for (const auto& [name, array] : kept->arrays()) {
      if (!store.arrays().contains(name)) store.put(name, array);
    }
  }
  RouteStructures structures;
  structures.topology = topology_of(network, store);
  structures.weights = weights_of(network.edges.value(), store, network.vertices);
  return structures;
}

void add_limited_columns(RouteStructures& structures, const Network& network,
                         const std::vector<ColumnNames>& sets) {
  std::map<std::string, TickColumn> by_name;
  for (const ColumnNames& names : sets) {
    LimitedColumns& columns = structures.limited[names] = {names};
    for (const std::string& name : names) {
      if (!by_name.contains(name))
        by_name[name] = tick_column(network.edges.value(), limited_by_edge(network, name));
      columns.ticks.push_back(by_name[name]);
    }
  }
}

void add_hierarchy(RouteStructures& structures, const RouteNeeds& needs, InstructionSet instructions,
                   ArrayStore& store) {
  const Topology& topology = structures.topology;
  const EdgeWeights& weights = structures.weights;
  if (needs.any()) structures.hierarchy = elimination_tree_of(topology, store);
  if (!structures.hierarchy) return;
  const EliminationTree& hierarchy = *structures.hierarchy;
  for (const ColumnNames& names : needs.resource_cores) {
    LimitedColumns& columns = structures.limited.at(names);
    columns.core = build_resource_core(hierarchy, topology, weights, columns.ticks, instructions);
  }
  if (!needs.has_pareto_core()) return;
  // A metric fits only its own core, so the two have their own names.
  if (!needs.budgets && needs.cheapest != needs.fastest && !store.arrays().contains("routes/core/parts")) {
    const Objective objective = needs.cheapest ? Objective::cost : Objective::time;
    const std::string name = needs.cheapest ? "routes/only_cheapest" : "routes/only_fastest";
    const ParetoCore& core = structures.core.emplace(store.find_or_build(
        name + "/core", [&] { return build_core_for(objective, hierarchy, topology, weights); }));
    (needs.cheapest ? structures.cheapest : structures.fastest) = store.find_or_build(
        name, [&] { return build_exact_metric(core, ShortestShortcuts(core), objective); });
    return;
  }
  const ParetoCore& core = structures.core.emplace(
      store.find_or_build("routes/core", [&] { return build_pareto_core(hierarchy, topology, weights); }));
  std::optional<ShortestShortcuts> shortest;
  const auto exact_metric = [&](const char* name, Objective objective) {
    return store.find_or_build(name, [&] {
      if (!shortest) shortest.emplace(core);
      return build_exact_metric(core, *shortest, objective);
    });
  };
  if (needs.cheapest || needs.budgets) structures.cheapest = exact_metric("routes/cheapest", Objective::cost);
  if (needs.fastest || needs.budgets) structures.fastest = exact_metric("routes/fastest", Objective::time);
  if (!needs.budgets) return;
  structures.lagrangian = store.find_or_build("routes/blends", [&] {
    TreeSearch cheapest(structures.exact(Objective::cost));
    TreeSearch fastest(structures.exact(Objective::time));
    return build_lagrangian_metric(hierarchy, core, weights, cheapest, fastest, instructions);
  });
  structures.core_arcs = store.find_or_build("routes/core_arcs", [&] { return build_core_arcs(core); });
}

}  // namespace pathmill
