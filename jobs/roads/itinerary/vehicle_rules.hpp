// What a row's cells and the network's columns say of breaks and batteries.
#pragma once

#include <string>
#include <vector>

#include "kernels/model/network.hpp"
#include "kernels/model/query.hpp"
#include "kernels/roads/itinerary/itinerary.hpp"

namespace pathmill {

// For a row without a fault. The vehicle avoids nothing.
itinerary::Vehicle vehicle_of(const Query& query, const Network& network);

struct RuleFault {
  Reason reason = Reason::none;
  std::string cause = {};
};

// Why the row's breaks or battery make no sense, by themselves or on this network.
RuleFault fault_of_vehicle(const Query& query, const Network& network);

// The edges' column `energy`, or null if there is none of numbers.
const NamedColumn* energy_column(const Network& network);
// By vertex, the energy that standing there gives in each of the network's time units. Empty without
// chargers.
std::vector<double> charging_rates(const Network& network);

// The rows of a cycle that gains energy, in the order of driving. Empty if there is none.
std::vector<RowId> cycle_that_gains_energy(const Network& network);

}  // namespace pathmill
