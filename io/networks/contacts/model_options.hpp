// The values of the model of who infected whom that the user gives. The others are fitted.
#pragma once

#include <cstdint>
#include <string>

#include "io/tables/cells/time_scale.hpp"
#include "kernels/model/infectors.hpp"

namespace pathmill {

// As the user typed them. An empty one is not given.
struct ModelOptions {
  std::string probability{};
  std::string rate{};
  std::string reported{};
  std::string importation{};
  std::string snp_mean{};
  std::uint64_t draws = 0;
};

// Throws InputError for a value that cannot be read or is out of range.
void apply_model_options(const ModelOptions& options, const TimeScale& scale, OutbreakEvidence& evidence);

}  // namespace pathmill
