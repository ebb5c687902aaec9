// Finds the paths of stored answers on their network.
#pragma once

#include <vector>

#include "io/answers/answer_view.hpp"
#include "io/networks/named_network.hpp"
#include "kernels/model/answer.hpp"

namespace pathmill {

// As decode_answers, but throws InputError unless every step joins its ends on this network.
std::vector<Answer> routes_on_network(const AnswerView& view, const NamedNetwork& named);

}  // namespace pathmill
