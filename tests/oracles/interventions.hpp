// The exact outcome of an outbreak with interventions on a tiny network. It shares no code with the kernels.
#pragma once

#include <array>

#include "tests/oracles/outbreaks.hpp"

namespace pathmill {

struct ExactResponse {
  ExactOutbreak outbreak;
  double ongoing = 0;
  std::array<double, restriction_count> time_lost{};
};

// Plays the outbreak in steps of a half for every way in which its chance events can fall. The contacts are
// instants at whole times from 0, all periods are whole, the sources have theirs, and a detection comes later
// than the infection. People may have a susceptibility and an infectiousness, but no other limits.
ExactResponse enumerate_responses(const Network& network, const OutbreakQuery& query);

}  // namespace pathmill
