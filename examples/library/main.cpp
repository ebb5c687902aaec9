// The cheapest way to the island for three time budgets.
#include <iostream>
#include <pathmill/pathmill.hpp>

int main() {
  pathmill::Network network = pathmill::Network::from_edges({
      {.source = "depot", .target = "harbour", .cost = 2, .time = 10},
      {.source = "harbour", .target = "island", .cost = 5, .time = 50},
      {.source = "depot", .target = "bridge", .cost = 3, .time = 15},
      {.source = "bridge", .target = "island", .cost = 20, .time = 10},
  });
  network.prepare();

  std::vector<pathmill::Query> queries;
  for (const double budget : {20, 30, 60})
    queries.push_back({.source = "depot", .target = "island", .budget = budget});

  for (const pathmill::Answer& answer : network.solve(queries)) {
    std::cout << "within " << queries[answer.query].budget.value_or(0) << ": ";
    if (answer.status != pathmill::Status::optimal) {
      std::cout << answer.reason << '\n';
      continue;
    }
    std::cout << "cost " << answer.cost << " by " << answer.source;
    for (const pathmill::Step& step : answer.path) std::cout << ", " << step.vertex;
    std::cout << '\n';
  }
}
