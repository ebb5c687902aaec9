#include "jobs/roads/matrix/matrix_job.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "kernels/generate/roads.hpp"
#include "tests/oracles/fronts.hpp"
#include "tests/oracles/skims.hpp"
#include "tests/oracles/timed_oracle.hpp"

namespace pathmill {
namespace {

constexpr double no_route = -1;

std::vector<VertexId> some_places(const Network& network, std::size_t count, Random& random) {
  std::vector<VertexId> places(count);
  for (VertexId& place : places)
    place = random.chance(0.05) ? no_id<VertexId> : id_at<VertexId>(random.below(network.vertex_count));
  return places;
}

// Its sum along a best route is known without the route: the total time, plus a difference of heights.
double height_of(const Network& network, VertexId vertex) {
  return network.edges->directed ? static_cast<double>(index_of(vertex) * 7 % 11) : 0;
}

IdVector<RowId, double> time_and_climb(const Network& network, double divisor) {
  const EdgeTable& edges = *network.edges;
  IdVector<RowId, double> column(edges.size());
  for (const RowId row : column.ids()) {
    column[row] = std::rint(edges.time[row].value * divisor) + height_of(network, edges.target[row]) -
                  height_of(network, edges.source[row]);
  }
  return column;
}

MatrixRequest random_request(const Network& network, std::size_t most_places, Random& random) {
  MatrixRequest request;
  request.origins = some_places(network, 1 + random.below(most_places), random);
  request.destinations = some_places(network, 1 + random.below(most_places), random);
  request.objective = random.chance(0.5) ? Objective::cost : Objective::time;
  request.unreachable = no_route;
  return request;
}

MatrixRows solve_all(const Network& network, const MatrixRequest& request, InstructionSet instructions,
                     ArrayStore& store) {
  const MatrixJob job(network, request, instructions, store);
  EXPECT_EQ(job.kernel(), request.kernel);
  MatrixRows rows;
  const std::uint64_t unreachable = job.solve(*job.make_search(), 0, request.origins.size(), rows, false);
  const std::span<const double> times = rows.layer(MatrixRows::time_layer);
  EXPECT_EQ(unreachable, std::count(times.begin(), times.end(), no_route));
  return rows;
}

using Cell = std::vector<double>;

Cell cell_of(MatrixRows& rows, std::size_t row, std::size_t column) {
  Cell cell;
  for (std::size_t layer = 0; layer < rows.layer_count(); ++layer)
    cell.push_back(rows.at(layer, row, column));
  return cell;
}

void check_every_kernel(const oracle::RouteCase& route_case, MatrixRequest request, bool has_sums) {
  const Network& network = route_case.network;
  if (has_sums) request.summed = {time_and_climb(network, route_case.divisor), time_and_climb(network, 0)};
  std::vector<Cell> expected;
  for (const VertexId origin : request.origins) {
    const auto best = oracle::best_totals(route_case, origin, request.objective == Objective::cost);
    for (const VertexId destination : request.destinations) {
      Cell& cell = expected.emplace_back(has_sums ? 4 : 2, no_route);
      if (destination == no_id<VertexId> || !best[index_of(destination)]) continue;
      const auto cost = static_cast<double>(best[index_of(destination)]->first);
      const auto time = static_cast<double>(best[index_of(destination)]->second);
      const double climb = height_of(network, destination) - height_of(network, origin);
      cell = {cost / route_case.divisor, time / route_case.divisor, time + climb, climb};
      cell.resize(has_sums ? 4 : 2);
    }
  }
  ArrayStore store;
  for (const auto& [kernel, instructions] : {std::pair{Kernel::dijkstra, InstructionSet::portable},
                                             std::pair{Kernel::hierarchy, InstructionSet::portable},
                                             std::pair{Kernel::hierarchy, best_instruction_set()}}) {
    request.kernel = kernel;
    MatrixRows rows = solve_all(network, request, instructions, store);
    for (std::size_t cell = 0; cell < expected.size(); ++cell) {
      ASSERT_EQ(cell_of(rows, cell / rows.column_count(), cell % rows.column_count()), expected[cell])
          << name_of(kernel) << ", cell " << cell;
    }
  }
}

TEST(MatrixJob, AgreesWithBruteForceOnAwkwardNetworks) {
  for (std::uint64_t seed = 0; seed < 1000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const oracle::RouteCase route_case = oracle::random_route_case(random);
    check_every_kernel(route_case, random_request(route_case.network, 19, random), seed % 2 == 0);
  }
}

TEST(MatrixJob, AgreesWithBruteForceOnRoadsWithACore) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Network network = generate_roads({.vertex_count = 5000, .has_unrelated_costs = seed % 2 == 0}, seed);
    for (Cost& cost : network.edges->cost) cost.value = std::floor(cost.value / 50);  // for many ties
    for (Duration& time : network.edges->time) time.value = std::floor(time.value / 5);
    network.vertices.through.resize(network.vertex_count);
    for (std::uint8_t& through : network.vertices.through) through = random.chance(0.97) ? 1 : 0;
    const oracle::RouteCase route_case = oracle::route_case_of(std::move(network));
    check_every_kernel(route_case, random_request(route_case.network, 60, random), seed < 3);
  }
}

TEST(MatrixJob, FindsTheEarliestArrivalsUnderProfiles) {
  constexpr long last_moment = 600;
  std::size_t route_count = 0;
  for (std::uint64_t seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = timed_oracle::random_network(random);
    MatrixRequest request = random_request(network, 4, random);
    const auto depart = static_cast<long>(random.below(20));
    request.objective = Objective::time;
    request.when.times = {Instant{static_cast<double>(depart)}};
    request.kernel = random.chance(0.5) ? Kernel::timed_dijkstra : Kernel::hierarchy;
    request.summed = {time_and_climb(network, 0)};
    ArrayStore store;
    MatrixRows rows = solve_all(network, request, InstructionSet::portable, store);
    for (std::size_t cell = 0; cell < rows.layer(0).size(); ++cell) {
      const VertexId origin = request.origins[cell / rows.column_count()];
      const VertexId destination = request.destinations[cell % rows.column_count()];
      const double time = rows.layer(MatrixRows::time_layer)[cell];
      const bool is_placed = origin != no_id<VertexId> && destination != no_id<VertexId>;
      const std::optional<long> moment =
          is_placed ? timed_oracle::earliest(network, origin, destination, depart, last_moment)
                    : std::nullopt;
      if (!moment) {
        EXPECT_TRUE(time == no_route || time + static_cast<double>(depart) >= last_moment / 2.0) << time;
        continue;
      }
      ++route_count;
      EXPECT_NEAR(time, static_cast<double>(timed_oracle::whole_time(*moment) - depart), 1e-5);
      EXPECT_EQ(rows.layer(MatrixRows::first_sum_layer)[cell],
                height_of(network, destination) - height_of(network, origin));
    }
  }
  EXPECT_GT(route_count, 300U);
}

TEST(MatrixJob, BuildsAHierarchyOnlyWhereItPays) {
  MatrixRequest request;
  request.origins.resize(3);
  EXPECT_EQ(best_matrix_kernel(request, false), Kernel::dijkstra);
  EXPECT_EQ(best_matrix_kernel(request, true), Kernel::hierarchy);
  request.origins.resize(300);
  EXPECT_EQ(best_matrix_kernel(request, false), Kernel::hierarchy);
  request.when.times = {Instant{0}};
  EXPECT_EQ(best_matrix_kernel(request, false), Kernel::hierarchy);
  request.origins.resize(3);
  EXPECT_EQ(best_matrix_kernel(request, false), Kernel::timed_dijkstra);
  EXPECT_EQ(best_matrix_kernel(request, true), Kernel::hierarchy);  // the index holds the timed core
}

}  // namespace
}  // namespace pathmill
