// Re-walks a chain on the table of contacts. Shares no code with the kernels.
#pragma once

#include <string>

#include "kernels/core/answer.hpp"
#include "kernels/graph/network.hpp"

namespace pathmill {

// What is wrong with the answer's chain, or nothing. It does not judge whether a shorter chain exists.
std::string check_chain(const Network& network, const Query& query, const Answer& answer);

}  // namespace pathmill
