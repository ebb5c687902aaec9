#include "reports/trace/fitted_values.hpp"

#include <fmt/format.h>

#include <charconv>
#include <string>

#include "io/tables/cells/time_text.hpp"

namespace pathmill::report {

double rounded(double number, int significant_digits) {
  const std::string text = fmt::format("{:.{}g}", number, significant_digits);
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

std::vector<NamedValue> fitted_values(const TraceFindings& findings) {
  const InfectorRanking& ranking = findings.ranking;
  const TimeScale scale(findings.named->time_frame);
  const std::string_view rate_unit = scale.has_unit() ? "/d" : "";
  std::vector<NamedValue> values{
      {"probability", "Chance that one contact infects", "", ranking.probability},
      {"rate", "Rate of infection while in contact", rate_unit, ranking.rate},
      {"reported", "Share of infections on the list", "", ranking.reported},
      {"importation", "Rate of infection from outside, for each person", rate_unit, ranking.importation},
      {"snp_mean", "SNPs between a case and its source", "", ranking.snp_mean}};
  std::erase_if(values,
                [](const NamedValue& each) { return each.fitted.basis == FittedValue::Basis::unused; });
  for (NamedValue& each : values) {
    const double factor = each.unit.empty() ? 1 : scale.to_units(seconds_per_day);
    for (double* const number : {&each.fitted.value, &each.fitted.low, &each.fitted.high})
      *number = rounded(*number * factor, each.fitted.basis == FittedValue::Basis::given ? 12 : 3);
  }
  return values;
}

}  // namespace pathmill::report
