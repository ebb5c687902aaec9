#include "io/networks/contacts/model_options.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/files/errors.hpp"
#include "io/tables/cells/units.hpp"
#include "io/tables/table.hpp"

namespace pathmill {
namespace {

struct ModelOption {
  std::string_view name;
  const std::string& text;

  [[noreturn]] void refuse(std::string_view problem) const {
    throw InputError(fmt::format("{} {} {}", name, in_quotes(text), problem));
  }

  double number(double most, std::string_view wanted) const {
    if (text.empty()) return OutbreakEvidence::to_be_fitted;
    const Value value = parse_value(text);
    const bool is_number =
        value.form == Value::Form::number || (value.form == Value::Form::percentage && most == 1);
    if (!is_number || text.find(',') != std::string::npos || !(value.number > 0 && value.number <= most))
      refuse(fmt::format("is not {}; correct it, or leave it out to have it fitted", wanted));
    return value.number;
  }

  double rate(const TimeScale& scale) const {
    const std::optional<double> in_a_second = parse_rate(text);
    if (in_a_second && *in_a_second > 0 && std::isfinite(*in_a_second)) {
      if (!scale.has_unit()) refuse(TimeScale::needs_unit);
      return *in_a_second * scale.unit_seconds();
    }
    const double bare = number(1e100, "a rate above 0, such as 0.2/d");
    if (!text.empty() && scale.frame().unit_came_from_dates)
      refuse(
          "has no unit, and the contacts have dates; write one, as in 0.2/d or 0.01/h, or give --time-unit");
    return bare;
  }
};

}  // namespace

void apply_model_options(const ModelOptions& options, const TimeScale& scale, OutbreakEvidence& evidence) {
  constexpr std::string_view share = "above 0 and at most 1";
  evidence.probability = ModelOption{"--probability", options.probability}.number(1, share);
  evidence.reported = ModelOption{"--reported", options.reported}.number(1, share);
  evidence.rate = ModelOption{"--rate", options.rate}.rate(scale);
  evidence.importation = ModelOption{"--importation", options.importation}.rate(scale);
  evidence.snp_mean = ModelOption{"--snp-mean", options.snp_mean}.number(1000, "above 0 and at most 1000");
  evidence.draws = options.draws;
}

}  // namespace pathmill
