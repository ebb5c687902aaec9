#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "jobs/roads/routes/route_adapter.hpp"
#include "tests/oracles/fronts.hpp"

namespace pathmill {

inline Query route_query(Kind kind, std::size_t source, std::size_t target, Kernel kernel = Kernel::none,
                         double budget = not_given, double epsilon = not_given) {
  Query query;
  query.kind = kind;
  query.source = id_at<VertexId>(source);
  query.target = id_at<VertexId>(target);
  query.forced_kernel = kernel;
  query.fields.set(Field::budget, budget);
  query.fields.set(Field::epsilon, epsilon);
  return query;
}

// Each query's answers, after checking that their paths are real and simple.
inline std::vector<std::vector<Answer>> solve_routes(const Network& network, std::vector<Query> queries,
                                                     const SolveOptions& options = {},
                                                     const Limits& limits = {}) {
  for (std::size_t row = 0; row < queries.size(); ++row) queries[row].id = id_at<QueryId>(row);
  const auto adapter = make_route_adapter(network, options);
  ArrayStore store;
  adapter->survey(queries);
  adapter->prepare(store);
  const auto solver = adapter->make_solver();
  std::vector<Answer> answers;
  for (const Group& group : adapter->plan(queries)) solver->solve(group, limits, answers);
  std::vector<std::vector<Answer>> by_query(queries.size());
  for (Answer& answer : answers) {
    EXPECT_EQ(adapter->verify(queries[index_of(answer.query)], answer), "");
    std::set<VertexId> visited{answer.source};
    for (const Step& step : answer.steps) EXPECT_TRUE(visited.insert(step.vertex).second);
    by_query[index_of(answer.query)].push_back(std::move(answer));
  }
  return by_query;
}

}  // namespace pathmill
