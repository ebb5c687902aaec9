// Works out what each step of a stored answer costs and takes, and how long its route waits before it.
#pragma once

#include <functional>
#include <vector>

#include "io/answers/answer_view.hpp"
#include "io/networks/named_network.hpp"
#include "kernels/model/answer.hpp"
#include "kernels/model/route.hpp"
#include "kernels/model/turn_rules.hpp"

namespace pathmill {

// The cost and time of each step of an answer on the edges, whose departures are on the profiles' clock.
// Empty if they do not add up to the answer's own.
using StepMeter = std::function<std::vector<Totals>(const Network&, const Answer&)>;

// Each is NaN where it is not known.
struct StepTimes {
  Totals edge{Cost{not_given}, Duration{not_given}};
  Turn turn = {};  // onto the edge
  Duration wait{not_given};
  Instant depart{not_given};
  Instant arrive{not_given};
};

// One for each step of that row. `route` is the row's answer on `named`; both are null without a network.
std::vector<StepTimes> times_of_steps(const AnswerView& view, std::size_t row, const NamedNetwork* named,
                                      const Answer* route, const StepMeter& meter);

}  // namespace pathmill
