// The model's values as fitted.csv and the report give them: rates for each day, and fitted ones rounded.
#pragma once

#include <string_view>
#include <vector>

#include "reports/trace/findings.hpp"

namespace pathmill::report {

struct NamedValue {
  std::string_view name;  // of its option
  std::string_view words;
  std::string_view unit;  // "/d", or empty for a share, a count, and a rate in an unknown unit of time
  FittedValue fitted;
};

// Those that the model has used.
std::vector<NamedValue> fitted_values(const TraceFindings& findings);

double rounded(double number, int significant_digits);

}  // namespace pathmill::report
