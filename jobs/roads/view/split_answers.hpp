// Answers on a network with split junctions, and the same answers on the user's network.
#pragma once

#include <optional>
#include <span>

#include "kernels/model/answer.hpp"
#include "kernels/roads/turns/split_junctions.hpp"

namespace pathmill {

// Leaves the user's rows and vertices in an answer that has its steps.
void to_plain_answer(const SplitNetwork& split, std::span<const EdgePoint> points, Answer& answer);

// The way back, for an answer to `query` with a path. Nothing if the split network has no such route.
std::optional<Answer> to_split_answer(const SplitNetwork& split, const Query& query, const Answer& answer);

}  // namespace pathmill
