// Wardrop's conditions are checked through the command, in tests/cli/equilibrium.
#include "jobs/roads/equilibrium/equilibrium_job.hpp"

#include <gtest/gtest.h>

#include "kernels/generate/roads.hpp"

namespace pathmill {
namespace {

Carriageways balanced_roads(const Network& network, bool has_hierarchy) {
  constexpr double target_gap = 1e-12;
  EdgeDelays delays;
  for (const Duration time : network.edges->time) delays.of_edge.push_back({time.value, 0.5, 40, 2});
  std::vector<ZoneTrips> trips;
  for (std::size_t origin = 0; origin < network.vertex_count; origin += 22) {
    trips.push_back({0, id_at<VertexId>(origin), {}});
    for (std::size_t end = 1; end < network.vertex_count; end += 30)
      trips.back().to.emplace_back(id_at<VertexId>(end), 1 + static_cast<double>(origin * end % 5));
  }
  ArrayStore shape;
  if (!has_hierarchy) leave_out_hierarchy(shape);
  EquilibriumJob job(network, delays, {TrafficClass{}}, trips, false, target_gap, shape);
  EXPECT_EQ(job.problem().hierarchy.has_value(), has_hierarchy);

  Equilibrium& solver = job.solver();
  Equilibrium::Search search = solver.make_search();
  for (int iteration = 0; iteration < 200; ++iteration) {
    for (std::size_t block = 0; block < solver.block_count(); ++block) solver.search(search, block)();
    const std::optional<double> gap = solver.end_searches();
    if (gap && *gap <= target_gap) return solver.carriageways();
    if (gap) solver.balance();
  }
  ADD_FAILURE() << "the gap was not reached";
  return solver.carriageways();
}

TEST(EquilibriumJob, GivesTheSameFlowsWithoutAHierarchy) {
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    const Network network = generate_roads({.vertex_count = 300}, seed);
    const Carriageways swept = balanced_roads(network, true);
    const Carriageways searched = balanced_roads(network, false);
    for (const CarriagewayId road : swept.ids()) EXPECT_NEAR(swept[road].flow(), searched[road].flow(), 1e-3);
  }
}

}  // namespace
}  // namespace pathmill
