// Splits a route's cost and time among its steps, for exports.
#pragma once

#include <vector>

#include "kernels/model/answer.hpp"
#include "kernels/model/network.hpp"
#include "kernels/model/route.hpp"

namespace pathmill {

// What each step of a route costs and takes, in the network's units: under the profiles if it has departures.
// Empty if that schedule does not come to the answer's cost and arrival.
std::vector<Totals> totals_of_steps(const Network& network, const Answer& answer);

}  // namespace pathmill
