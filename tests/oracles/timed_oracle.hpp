// Brute force for timed queries: a table of every vertex at every moment, relaxed until nothing changes.
//
// It needs whole numbers: weights, points, the period, and each time profile's value at every whole time.
// Moment 2n is the time n, and moment 2n + 1 is just after it. That is exact in continuous time, even where
// it pays to leave just before a toll rises, since between whole times nothing changes but linearly.
#pragma once

#include <optional>
#include <vector>

#include "kernels/model/answer.hpp"
#include "kernels/model/network.hpp"
#include "kernels/model/support/random.hpp"

namespace pathmill::timed_oracle {

struct Optimum {
  double cost;
  long arrival;  // a moment
};

// The cheapest way to arrive by the moment `last`, with ties to the earlier arrival.
std::optional<Optimum> cheapest(const Network& network, VertexId source, VertexId target, long depart,
                                long last);

// The first moment of arrival, if it is no later than `last`.
std::optional<long> earliest(const Network& network, VertexId source, VertexId target, long depart,
                             long last);

// For each step of a route, the first moment at which some schedule that attains `optimum` takes it.
// Empty if no one such schedule is first at every step, which only edges that are not FIFO bring about.
std::vector<long> first_departures(const Network& network, const std::vector<Step>& route, long depart,
                                   Optimum optimum);

// What the profiles say of entering an open edge at a whole time.
double toll_at(const Network& network, RowId row, long time);
long travel_time_at(const Network& network, RowId row, long time);

// The whole time that a moment is, or is just after.
long whole_time(long moment);

// A few vertices with all that can go wrong: zero weights, parallel and closed edges, loops, vertices that
// may not be passed, closures by the hour, travel times that are not FIFO, and often a period.
Network random_network(Random& random);

// The profiles of such a network on a grid of some dozen vertices. Most edges are FIFO and have no tolls, so
// that a core has shortcuts through the profiles, and witnesses against them.
Network random_streets(Random& random);

}  // namespace pathmill::timed_oracle
