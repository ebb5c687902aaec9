// The cards of a scenario study: the epidemic curves, and what each intervention prevents and costs.
#pragma once

#include <string>
#include <vector>

#include "reports/html/scenario.hpp"

namespace pathmill::report {

// Each is empty if the answers lack what it shows.
std::string curve_cards(const std::vector<Scenario>& scenarios);
std::string intervention_cards(const std::vector<Scenario>& scenarios);

}  // namespace pathmill::report
