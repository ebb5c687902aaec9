#include "io/networks/contacts/onset_rule.hpp"

#include <fmt/format.h>

#include "io/files/errors.hpp"
#include "io/tables/cells/distribution_text.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// Unlike other durations, these may be 0.
double period_option(const std::string& text, const TimeScale& scale, std::string_view option) {
  if (text.empty()) return not_given;
  const Value value = parse_value(text);
  const bool is_zero =
      value.number == 0 && (value.form == Value::Form::number || value.form == Value::Form::duration);
  return is_zero ? 0 : parse_duration_option(text, scale, option);
}

DayColumn::Span range_option(const std::string& text, const TimeScale& scale, std::string_view option,
                             std::string_view forms) {
  if (const std::vector<std::string> ends = split_list(text, ','); ends.size() == 2) {
    const DayColumn::Span range{period_option(ends[0], scale, option), period_option(ends[1], scale, option)};
    if (range.first <= range.last) return range;
  }
  throw InputError(fmt::format("{} {} is not a shortest and a longest time; write it as {}", option,
                               in_quotes(text), forms));
}

Incubation incubation_option(const std::string& text, const TimeScale& scale) {
  constexpr std::string_view option = "--incubation";
  const std::size_t colon = text.find(':');
  const std::optional<DistributionText> drawn = parse_distribution(text);
  if (!drawn) {
    // A colon after digits is that of a duration such as 12:30.
    if (colon != std::string::npos && colon > 0 && is_letter(text[colon - 1]))
      throw InputError(fmt::format("--incubation {} cannot be read; write 2d,14d, or {}, as in gamma:5d,2d",
                                   in_quotes(text), distribution_forms));
    const auto [shortest, longest] = range_option(text, scale, option, "2d,14d, or as gamma:5d,2d");
    return Incubation::uniform({shortest}, {longest});
  }
  const std::vector<std::string> parts = split_list(text.substr(colon + 1), ',');
  const Duration mean{parse_duration_option(parts.front(), scale, option)};
  const Duration deviation{period_option(parts.back(), scale, option)};
  if (deviation < mean * 1e-3) return Incubation::uniform(mean - deviation, mean + deviation);
  if (deviation > mean * 3)
    throw InputError(
        fmt::format("--incubation {}: the deviation is over three times the mean; write the mean first",
                    in_quotes(text)));
  return drawn->shape == DistributionText::Shape::lognormal ? Incubation::lognormal(mean, deviation)
                                                            : Incubation::gamma(mean, deviation);
}

}  // namespace

OnsetRule::OnsetRule(const LineListOptions& options, const TimeScale& scale)
    : before_(period_option(options.infectious_before, scale, "--infectious-before")),
      after_(period_option(options.infectious_after, scale, "--infectious-after")) {
  if (!options.incubation.empty()) incubation_ = incubation_option(options.incubation, scale);
  if (!options.test_delay.empty()) delay_ = range_option(options.test_delay, scale, "--test-delay", "0,2d");
}

void OnsetRule::describe(OutbreakEvidence& evidence) const {
  if (incubation_) evidence.incubation = *incubation_;
  if (!std::isnan(before_)) evidence.infectious_before = {before_};
  if (!std::isnan(after_)) evidence.infectious_after = {after_};
}

void OnsetRule::apply(DayColumn::Span onset, PersonLimits::Row& limits) const {
  using enum PersonLimits::Limit;
  const auto fill = [&](PersonLimits::Limit limit, double time) {
    if (std::isnan(limits[index_of(limit)])) limits[index_of(limit)] = time;
  };
  if (incubation_) {
    fill(infected_from, earliest_infection_for(onset.first));
    fill(infected_by, onset.last - incubation_->shortest().value);
  }
  fill(infectious_from, onset.first - before_);
  fill(infectious_until, onset.last + after_);
}

}  // namespace pathmill
