// Verifies routes on base weights, with no code of the searches.
#pragma once

#include <string>

#include "kernels/model/answer.hpp"
#include "kernels/model/network.hpp"

namespace pathmill {

// What is wrong with the path of an answer on base weights, or nothing. It reads the network's tables alone.
std::string check_route(const Network& network, const Query& query, const Answer& answer);

// The part of that which concerns `avoid`, `max_hops` and each `max_NAME`, for steps that name rows of
// /edges.
std::string check_avoid_and_limits(const Network& network, const Query& query, const Answer& answer);

}  // namespace pathmill
