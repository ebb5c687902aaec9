#include "jobs/roads/routes/guest_planner.hpp"

#include <memory>

#include "jobs/roads/routes/route_planner.hpp"
#include "kernels/roads/hierarchy/cost_model.hpp"

namespace pathmill {
namespace {

// In the microseconds of cost_model.hpp.
constexpr double guiding_bounds_per_vertex = 1;
constexpr double unguided_row_per_vertex = cost_model::view_per_vertex + 0.08;
constexpr double guided_row = 1000;

// Cached on the network, so that repeated small calls from a program pay for the bounds once.
bool are_bounds_cached(const Network& network, const SolveOptions& options) {
  return options.has_index && network.memo.is_started();
}

}  // namespace

bool can_be_guided(const Query& query) {
  return query.kind != Kind::reach && query.forced_kernel == Kernel::none && !has_column_limits(query) &&
         !(query.fields.number(Field::epsilon) > 0);
}

bool do_guests_repay_bounds(std::size_t guest_count, const Network& network, const Topology& topology,
                            const RouteNeeds& needs, const SolveOptions& options, const ArrayStore& store) {
  constexpr std::uint64_t program_bytes = std::uint64_t{40} << 20;
  constexpr std::uint64_t peak_bytes_per_arc = 600;  // with the network and all that budgets need
  if (guest_count == 0 || options.memory < program_bytes + peak_bytes_per_arc * topology.arc_count())
    return false;
  if (are_bounds_cached(network, options)) return true;
  const auto vertex_count = static_cast<double>(topology.vertex_count());
  double price = guiding_bounds_per_vertex * vertex_count;
  if (!options.has_index && !needs.budgets)
    price += (cost_model::core_per_vertex + cost_model::budget_metrics_per_vertex) * vertex_count;
  if (!needs.any() && !is_order_known(store)) price += cost_model::hierarchy(topology, 0);
  return static_cast<double>(guest_count) * unguided_row_per_vertex * vertex_count > price;
}

void add_guiding_bounds(RouteStructures& structures, const Network& network, const SolveOptions& options,
                        ArrayStore& store) {
  GuidingBounds bounds{
      hierarchy_of(structures.topology, store).value(), structures.lagrangian.value().setting(), {}};
  const auto customise = [&] {
    return customise_guiding_lanes(bounds.hierarchy, structures.topology, structures.weights, bounds.setting,
                                   options.instructions);
  };
  if (!are_bounds_cached(network, options)) {
    bounds.lanes = store.find_or_build("batch/routes/guiding_lanes", customise);
    structures.guiding_bounds = std::make_shared<const GuidingBounds>(std::move(bounds));
    return;
  }
  structures.guiding_bounds = network.memo.find_or_make("routes/guiding_bounds", [&] {
    bounds.lanes = customise();
    return bounds;
  });
}

std::vector<Group> plan_guests(std::span<const Query> rows) {
  constexpr std::size_t most_rows = 16;
  std::vector<Group> groups;
  for (const Query& query : rows) {
    const Kernel kernel = weighs_both(query.kind) ? Kernel::core_search : Kernel::hierarchy;
    if (groups.empty() || groups.back().kernel != kernel || groups.back().queries.size() == most_rows)
      groups.push_back({{}, kernel, 0});
    groups.back().queries.push_back(query);
    groups.back().work += guided_row;
  }
  return groups;
}

}  // namespace pathmill
