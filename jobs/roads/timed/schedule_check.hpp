// Verifies routes that have departure times.
#pragma once

#include <string>

#include "kernels/model/answer.hpp"
#include "kernels/model/network.hpp"

namespace pathmill {

// What is wrong with the route and schedule of a timed answer, or nothing. It reads the network's tables
// and uses no code of the searches. It does not prove the answer optimal, nor a deadline set by `slack`.
std::string check_schedule(const Network& network, const Query& query, const Answer& answer);

}  // namespace pathmill
