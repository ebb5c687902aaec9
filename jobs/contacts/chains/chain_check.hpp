// Re-walks a chain on the table of contacts. Shares no code with the searches.
#pragma once

#include <functional>
#include <string>

#include "kernels/model/answer.hpp"
#include "kernels/model/network.hpp"

namespace pathmill {

// What is wrong with the answer's chain, or nothing. It does not judge whether a shorter chain exists.
std::string check_chain(const Network& network, const Query& query, const Answer& answer,
                        const std::function<bool(RowId, Instant)>& is_avoided);

// The same for a row of the kind `size`, which has no chain: its numbers must fit each other and the network.
std::string check_size(const Network& network, const Answer& answer);

}  // namespace pathmill
