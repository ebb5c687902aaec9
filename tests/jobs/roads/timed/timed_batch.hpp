#pragma once

#include <gtest/gtest.h>

#include <algorithm>

#include "jobs/roads/timed/timed_adapter.hpp"

namespace pathmill {

inline Query timed_query(std::size_t source, std::size_t target, double depart) {
  Query query;
  query.kind = Kind::fastest;
  query.source = id_at<VertexId>(source);
  query.target = id_at<VertexId>(target);
  query.fields.set(Field::depart, depart);
  return query;
}

inline Query with_limit(Query query, Field field, double value, Kernel kernel = Kernel::none) {
  query.kind = Kind::window;
  query.fields.set(field, value);
  query.forced_kernel = kernel;
  return query;
}

// Takes a batch through the adapter, and verifies every schedule.
inline std::vector<Answer> answer_timed(const Network& network, std::vector<Query> queries,
                                        const SolveOptions& options = {}, const Limits& limits = {}) {
  const auto adapter = make_timed_adapter(network, options);
  for (std::size_t index = 0; index < queries.size(); ++index) {
    queries[index].id = id_at<QueryId>(index);
    EXPECT_EQ(adapter->check(queries[index]), Reason::none);
  }
  ArrayStore store;
  adapter->survey(queries);
  adapter->prepare(store);
  std::vector<Answer> answers;
  const auto solver = adapter->make_solver();
  for (const Group& group : adapter->plan(queries)) solver->solve(group, limits, answers);
  std::sort(answers.begin(), answers.end(),
            [](const Answer& a, const Answer& b) { return a.query < b.query; });
  EXPECT_EQ(answers.size(), queries.size());
  for (const Answer& answer : answers)
    EXPECT_EQ(adapter->verify(queries[index_of(answer.query)], answer), "");
  return answers;
}

// Yang et al.'s running example, with the vertices from 0.
inline Network running_example() {
  constexpr auto none = no_id<ProfileId>;
  Network network;
  network.vertex_count = 4;
  EdgeTable& edges = network.edges.emplace();
  edges.source = {VertexId{0}, VertexId{0}, VertexId{1}, VertexId{1}, VertexId{2}};
  edges.target = {VertexId{1}, VertexId{2}, VertexId{2}, VertexId{3}, VertexId{3}};
  edges.time = {{10}, {15}, {5}, {20}, {10}};
  edges.cost = {{10}, {0}, {0}, {20}, {0}};
  edges.cost_profile = {none, ProfileId{0}, ProfileId{1}, none, ProfileId{2}};
  network.cost_profiles = {
      {0, 3, 5, 7},
      std::vector<ProfilePoint>{{{0}, 25}, {{5}, 20}, {{15}, 5}, {{0}, 20}, {{15}, 5}, {{0}, 5}, {{25}, 35}}};
  return network;
}

}  // namespace pathmill
