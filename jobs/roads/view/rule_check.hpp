// Holds a route against the limits and closures as they are written, with no code of the views.
#pragma once

#include <string>

#include "kernels/model/answer.hpp"
#include "kernels/model/network.hpp"

namespace pathmill {

// Returns what is wrong with an answer on the user's network, or nothing.
std::string check_road_rules(const Network& network, const Query& query, const Answer& answer);

}  // namespace pathmill
