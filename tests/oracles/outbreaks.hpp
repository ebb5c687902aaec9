// The exact chances of an outbreak on a tiny network. They share no code with the kernels.
#pragma once

#include <vector>

#include "kernels/contacts/outbreak/simulator.hpp"

namespace pathmill {

struct ExactOutbreak {
  std::vector<double> chance_of_size;
  IdVector<VertexId, double> chance_of_person;
};

// For instants with whole times: plays the outbreak through for each set of contacts that could succeed.
ExactOutbreak enumerate_outbreaks(const Network& network, const OutbreakQuery& query);

// For contacts that last and instants at distinct times, all whole, where everyone is infectious at once and
// for ever: integrates the chance of each set of infected people over time.
ExactOutbreak integrate_outbreaks(const Network& network, const OutbreakQuery& query);

}  // namespace pathmill
