#include "pipeline/matrix/matrix_times.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/files/errors.hpp"
#include "io/tables/cells/value.hpp"
#include "io/tables/words.hpp"
#include "jobs/roads/matrix/matrix_job.hpp"

namespace pathmill {
namespace {

// A date may hold a comma of its own, as in "Mar 1, 2026 08:00".
std::vector<std::string> split_times(const std::string& text, const TextOptions& options) {
  const auto is_date = [&](const std::string& part) {
    return parse_value(part, '.', options.date_order).is_date();
  };
  if (is_date(text)) return {text};
  const std::vector<std::string> parts = split_list(text, ',');
  std::vector<std::string> times;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    const bool is_half = part + 1 < parts.size() &&
                         !parse_value(parts[part], '.', options.date_order).is_time() &&
                         is_date(parts[part] + ", " + parts[part + 1]);
    times.push_back(is_half ? parts[part] + ", " + parts[part + 1] : parts[part]);
    part += is_half ? 1 : 0;
  }
  return times.empty() ? std::vector{text} : times;
}

std::vector<std::string> layer_endings(const std::vector<std::string>& times, const TextOptions& options) {
  if (times.size() == 1) return {""};
  std::vector<std::string> endings;
  for (const std::string& time : times) {
    const Value value = parse_value(time, '.', options.date_order);
    const auto minutes = static_cast<long>(value.form == Value::Form::clock ? value.number / 60 : -1);
    if (minutes >= 0) endings.push_back(fmt::format("_{:02}{:02}", minutes / 60, minutes % 60));
  }
  if (std::set(endings.begin(), endings.end()).size() == times.size()) return endings;
  endings.clear();
  for (std::size_t index = 0; index < times.size(); ++index) endings.push_back(fmt::format("_{}", index));
  return endings;
}

// Puts all times on the clock of the first, and returns the days around them. `origins` has the clock of
// each.
DaysInView lay_out_days(const Network& network, const std::vector<double>& origins,
                        timed::MatrixTimes& when) {
  const double day = day_seconds / network.rules->unit_seconds;
  for (std::size_t index = 0; index < origins.size(); ++index) {
    if (std::isnan(origins[index]) != std::isnan(origins[0]))
      throw InputError(
          "the network's closures depend on the day, and only some of the times have a date. Give each a "
          "date, or none.");
    if (!std::isnan(origins[0]))
      when.times[index].value += (origins[index] - origins[0]) / network.rules->unit_seconds;
  }
  const auto [earliest, latest] = std::ranges::minmax(when.times, {}, &Instant::value);
  if (latest.value - earliest.value > 366 * day)
    throw InputError("the times lie more than a year apart. Make a matrix for each.");

  return weeks_in_view(network, origins[0], earliest, latest, when.are_deadlines);
}

}  // namespace

std::vector<std::string> NamedTimes::name_layers(const std::vector<std::string>& layers) const {
  std::vector<std::string> names;
  for (const std::string& ending : endings) {
    for (const std::string& layer : layers) names.push_back(layer + ending);
  }
  return names;
}

std::string NamedTimes::identity() const {
  std::string text;
  for (std::size_t index = 0; index < when.times.size(); ++index)
    text += fmt::format(" {}{}={}", when.are_deadlines ? "arrive_by" : "depart", endings[index],
                        when.times[index].value);
  return days ? text + fmt::format(" clock_origin={}", days->origin) : text;
}

NamedTimes read_matrix_times(const QueryOptions& options, Objective objective, const NamedNetwork& named,
                             Observer& observer) {
  const auto is_given = [&](Field field) { return !options.defaults[index_of(field)].empty(); };
  if (!is_given(Field::depart) && !is_given(Field::arrive_by)) return {};
  if (is_given(Field::depart) && is_given(Field::arrive_by))
    throw InputError(
        "a matrix takes --depart or --arrive-by, not both. Give 'pathmill run' the pairs for a window.");
  const Field field = is_given(Field::depart) ? Field::depart : Field::arrive_by;
  const std::vector<std::string> texts = split_times(options.defaults[index_of(field)], options.text);
  NamedTimes times{{{}, field == Field::arrive_by}, layer_endings(texts, options.text)};
  std::vector<double> origins;
  for (const std::string& text : texts) {
    QueryOptions one;
    one.text = options.text;
    one.defaults[index_of(field)] = text;
    const ResolvedFields resolved = read_default_fields(one, named, Family::timed);
    origins.push_back(resolved.clock_origin);
    const double time = resolved.fields.number(field);
    if (!std::isfinite(time))
      throw InputError(fmt::format("--{} cannot be '{}'. Give a finite time.", option_name(field), text));
    times.when.times.push_back({time});
  }
  if (has_timed_closures(named.network)) {
    times.days = lay_out_days(named.network, origins, times.when);
  } else if (!has_profiles(named.network.edges.value())) {
    observer.warn(fmt::format("no edge has a profile, so --{} has no effect", option_name(field)));
    if (texts.size() == 1) return {};
  }
  if (objective == Objective::cost) {
    throw InputError(fmt::format(
        "--{} cannot go with --minimise cost, since without a {} the cheapest trip waits for the "
        "lowest tolls. Leave one out, or give 'pathmill run' the pairs with --depart and --slack.",
        option_name(field), field == Field::depart ? "deadline" : "first departure"));
  }
  return times;
}

}  // namespace pathmill
