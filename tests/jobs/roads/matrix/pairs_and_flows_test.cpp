#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "jobs/roads/matrix/flow_job.hpp"
#include "jobs/roads/matrix/pair_job.hpp"
#include "kernels/generate/roads.hpp"
#include "tests/oracles/skims.hpp"

namespace pathmill {
namespace {

// A network, some places on it, and the brute force's totals between those, in whole numbers.
struct PlacedCase {
  PlacedCase(oracle::RouteCase given, std::size_t most_places, Random& random)
      : route_case(std::move(given)) {
    for (std::vector<VertexId>* places : {&request.origins, &request.destinations}) {
      places->resize(1 + random.below(most_places));
      for (VertexId& place : *places)
        place = random.chance(0.05) ? no_id<VertexId>
                                    : id_at<VertexId>(random.below(route_case.network.vertex_count));
    }
    request.objective = random.chance(0.5) ? Objective::cost : Objective::time;
    for (const VertexId origin : request.origins) {
      const auto best = oracle::best_totals(route_case, origin, request.objective == Objective::cost);
      for (const VertexId destination : request.destinations)
        totals.push_back(destination == no_id<VertexId> ? std::nullopt : best[index_of(destination)]);
    }
  }

  std::int64_t length(const oracle::CostAndTime& pair) const {
    return request.objective == Objective::cost ? pair.first : pair.second;
  }

  oracle::RouteCase route_case;
  MatrixRequest request;
  std::vector<std::optional<oracle::CostAndTime>> totals;  // by origin, and then by destination
};

template <class Check>
void for_each_placed_case(Check check) {
  for (std::uint64_t seed = 0; seed < 604 && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    if (seed < 600) {
      check(PlacedCase(oracle::random_route_case(random), 12, random), random);
      continue;
    }
    Network network = generate_roads({.vertex_count = 2500}, seed);
    for (Cost& cost : network.edges->cost) cost.value = std::floor(cost.value / 50) + 1;  // for many ties
    for (Duration& time : network.edges->time) time.value = std::floor(time.value / 5);
    network.edges->directed = seed % 2 == 0;
    check(PlacedCase(oracle::route_case_of(std::move(network)), 50, random), random);
  }
}

TEST(PairJob, KeepsThePairsThatBruteForceKeeps) {
  using Pair = std::tuple<std::uint32_t, double, double, double>;  // the column, and its three layers
  for_each_placed_case([](PlacedCase placed, Random& random) {
    const double divisor = placed.route_case.divisor;
    auto& times = placed.request.summed.emplace_back();
    for (const oracle::CostAndTime& whole : placed.route_case.whole)
      times.push_back(static_cast<double>(whole.second));
    const auto& some_totals = placed.totals[random.below(placed.totals.size())];
    const double within =
        some_totals && random.chance(0.6) ? static_cast<double>(placed.length(*some_totals)) : HUGE_VAL;
    const std::size_t nearest = random.chance(0.6) ? 1 + random.below(5) : PairLimits{}.nearest;
    const std::size_t width = placed.request.destinations.size();
    for (const Kernel kernel : {Kernel::dijkstra, Kernel::hierarchy}) {
      placed.request.kernel = kernel;
      ArrayStore store;
      const MatrixJob matrix(placed.route_case.network, placed.request, best_instruction_set(), store);
      const PairJob job(matrix, {within / divisor, nearest});
      PairJob::Search search = job.make_search();
      std::size_t row = 0;
      for (KeptPairs& kept : job.solve(search, 0, placed.request.origins.size(), false)) {
        std::vector<std::pair<std::int64_t, Pair>> expected;
        for (std::uint32_t column = 0; column < width; ++column) {
          const auto& totals = placed.totals[row * width + column];
          if (!totals || static_cast<double>(placed.length(*totals)) > within) continue;
          const auto time = static_cast<double>(totals->second);
          expected.emplace_back(
              nearest == PairLimits{}.nearest ? 0 : placed.length(*totals),
              Pair{column, static_cast<double>(totals->first) / divisor, time / divisor, time});
        }
        std::sort(expected.begin(), expected.end());
        ASSERT_EQ(kept.columns.size(), std::min(nearest, expected.size()))
            << name_of(kernel) << ", row " << row;
        for (std::size_t place = 0; place < kept.columns.size(); ++place) {
          ASSERT_EQ(Pair(kept.columns[place], kept.cells.at(0, 0, place), kept.cells.at(1, 0, place),
                         kept.cells.at(2, 0, place)),
                    expected[place].second)
              << name_of(kernel) << ", row " << row;
        }
        ++row;
      }
    }
  });
}

// Flows that balance at every vertex, and cost as little as the best routes do, lie on best routes.
TEST(FlowJob, BalancesAtEveryVertexAndCostsWhatBruteForceFinds) {
  for_each_placed_case([](PlacedCase placed, Random& random) {
    const Network& network = placed.route_case.network;
    const std::size_t width = placed.request.destinations.size();
    std::vector<double> trips(placed.totals.size());
    std::vector<double> unassigned(trips.size());
    IdVector<VertexId, long double> expected_balance(network.vertex_count);
    std::pair<long double, long double> expected_totals;
    for (std::size_t cell = 0; cell < trips.size(); ++cell) {
      const double weight = trips[cell] = static_cast<double>(random.below(4));
      if (const auto& totals = placed.totals[cell]) {
        expected_balance[placed.request.origins[cell / width]] -= weight;
        expected_balance[placed.request.destinations[cell % width]] += weight;
        expected_totals.first += weight * static_cast<long double>(totals->first);
        expected_totals.second += weight * static_cast<long double>(totals->second);
      } else {
        unassigned[cell] = weight;
      }
    }
    for (const Kernel kernel : {Kernel::dijkstra, Kernel::hierarchy}) {
      SCOPED_TRACE(name_of(kernel));
      placed.request.kernel = kernel;
      ArrayStore store;
      const DrivableNetwork roads(network, {}, Clock::ignored);
      const MatrixJob matrix(network, placed.request, best_instruction_set(), store);
      FlowJob job(matrix, roads);
      std::vector<double> left = trips;
      job.add(job.load(*job.make_loader(), 0, left, false));
      const EdgeFlows flows = job.finish();
      IdVector<VertexId, long double> balance(network.vertex_count);
      std::pair<long double, long double> totals;
      for (const RowId row : network.edges->source.ids()) {
        const auto [forward, backward, is_used] = flows[row];
        ASSERT_TRUE(network.edges->is_open(row) || !is_used);
        ASSERT_TRUE(backward == 0 || !network.edges->directed);
        balance[network.edges->target[row]] += forward - backward;
        balance[network.edges->source[row]] -= forward - backward;
        totals.first +=
            (forward + backward) * static_cast<long double>(placed.route_case.whole[index_of(row)].first);
        totals.second +=
            (forward + backward) * static_cast<long double>(placed.route_case.whole[index_of(row)].second);
      }
      ASSERT_EQ(left, unassigned);
      ASSERT_EQ(balance, expected_balance);
      ASSERT_EQ(totals, expected_totals);
    }
  });
}

}  // namespace
}  // namespace pathmill
