#include "io/queries/query_defaults.hpp"

#include <fmt/format.h>

#include <optional>

#include "io/files/errors.hpp"
#include "io/networks/column_units.hpp"
#include "io/queries/field_spellings.hpp"
#include "io/tables/cells/distribution_text.hpp"
#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/time_text.hpp"
#include "io/tables/cells/units.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

Value parse_default(Field field, Field like, const std::string& text, const QueryOptions& options,
                    const QueryClock& clock) {
  const std::string option = fmt::format("--{} {}", option_name(field), in_quotes(text));
  if (const auto size = parse_size(text, field)) return {Value::Form::number, *size};
  const bool is_rate = spec_of(field).type == FieldType::rate;
  const std::optional<double> rate = is_rate ? parse_rate(text) : std::nullopt;
  const auto drawn = drawn_field_of(field) != nullptr ? parse_distribution(text) : std::nullopt;
  const Value value =
      drawn ? drawn->mean
      : rate
          ? Value{Value::Form::number, *rate * clock.scale().unit_seconds()}
          : with_whole_day(clock.among_dates(parse_value(text, '.', options.text.date_order), field), field);
  const bool has_comma = !drawn && !value.is_date() && text.find(',') != std::string::npos;
  if (!fits_field(value, like) || value.form == Value::Form::blank || has_comma) {
    const char* const forms =
        is_instant(like) ? "a number, a clock time such as 08:30 or a date such as 2026-03-01 08:30"
        : drawn_field_of(like) != nullptr
            ? "a number, or a duration such as 90min, or gamma:MEAN,SD, lognormal:MEAN,SD or exponential:MEAN"
        : is_duration(like) ? "a number, or a duration such as 90min"
        : is_rate           ? "a number, or a rate such as 0.2/d"
                            : "a number such as 2 or 0.25";
    throw InputError(fmt::format("{} cannot be read; write {}", option, forms));
  }
  if ((rate || value.is_time()) && !clock.has_unit())
    throw InputError(fmt::format("{} {}", option, TimeScale::needs_unit));
  if (!rate && lacks_unit(value, field, clock))
    throw InputError(fmt::format("{} {}", option, remedy_for_unit(field)));
  if (const ValueRange& range = spec_of(field).range; !range.holds(value.number))
    throw InputError(fmt::format("--{} cannot be '{}'. Give {}.", option_name(field), text, range.words));
  return value;
}

}  // namespace

FieldValues parse_default_values(const QueryOptions& options, const QueryClock& clock) {
  FieldValues values;
  for (const Field field : all_fields) {
    const std::string& text = options.defaults[index_of(field)];
    if (text.empty() || is_text(field) || field == Field::max) continue;
    values[index_of(field)] = parse_default(field, field, text, options, clock);
    const DrawnField* const fields = drawn_field_of(field);
    if (const auto drawn = fields != nullptr ? parse_distribution(text) : std::nullopt) {
      values[index_of(fields->shape)] = {Value::Form::number, static_cast<double>(drawn->shape)};
      values[index_of(fields->deviation)] = drawn->deviation;
    }
  }
  return values;
}

std::vector<DefaultLimit> parse_default_limits(const QueryOptions& options, const NamedNetwork& named,
                                               const QueryClock& clock) {
  std::vector<DefaultLimit> limits;
  for (const std::string& pair : split_list(options.defaults[index_of(Field::max)], ',')) {
    const std::size_t sign = pair.rfind('=');
    if (sign == std::string::npos)
      throw InputError(fmt::format("--max cannot be {}. Give NAME=VALUE, as in toll=2.5.", in_quotes(pair)));
    const auto limited = limited_column(named.network, pair.substr(0, sign));
    if (!limited) {
      throw InputError(fmt::format(
          "--max names {}, which is no edge column of numbers. See 'pathmill info' for their names.",
          in_quotes(pair.substr(0, sign))));
    }
    const std::optional<double> factor = factor_to_column(named, pair.substr(0, sign));
    if (!factor) {
      throw InputError(
          fmt::format("in --max, the unit of {} cannot be converted. Give the limit in the network's own "
                      "unit, without the brackets.",
                      in_quotes(pair.substr(0, sign))));
    }
    const Value most =
        parse_default(Field::max, written_like(*limited), pair.substr(sign + 1), options, clock);
    limits.push_back({*limited, most.is_time() || *factor == 1 ? clock.to_units(most)
                                                               : tidy_decimal(most.number * *factor)});
  }
  return limits;
}

}  // namespace pathmill
