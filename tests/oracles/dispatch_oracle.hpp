// Brute force for timed queries with rules: every vertex at every moment, with all that a route there may
// have cost and used, and when it may have left.
//
// It needs whole numbers, as timed_oracle does. Moment 2n is the time n, and moment 2n + 1 is all times
// between n and n + 1. An edge maps such a stretch linearly onto whole moments, so the table is exact in
// continuous time.
#pragma once

#include <functional>
#include <limits>
#include <vector>

#include "kernels/model/network.hpp"

namespace pathmill::dispatch_oracle {

inline constexpr double unlimited = std::numeric_limits<double>::infinity();

struct Bound {
  std::vector<double> values;  // by row
  double most;
  bool is_on_cost = false;  // so that tolls and turns count too
};

struct TurnPrice {
  Cost cost;
  Duration time;
};

struct Order {
  VertexId source;
  VertexId target;
  long depart;
  long deadline;
  long start_by;                // a start up to here is free, and of interest
  std::vector<bool> may_wait;   // by vertex; the source always may
  std::vector<double> weights;  // by row; infinite where it is avoided
  double cost_factor = 1;       // of tolls and turns
  std::vector<Bound> bounds{};
  double most_time = unlimited;
  std::function<TurnPrice(RowId from, VertexId via, RowId to)> turn{};  // none if all are free
};

// Each is a limit of feasible arrivals. Every linear objective has its infimum at one of them.
struct Arrival {
  double weight;
  double start;  // of the first step, or `start_by` if that is earlier
  double time;
};

std::vector<Arrival> arrivals(const Network& network, const Order& order);

}  // namespace pathmill::dispatch_oracle
