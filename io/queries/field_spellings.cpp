#include "io/queries/field_spellings.hpp"

#include <algorithm>
#include <cmath>

#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/units.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/words.hpp"
#include "kernels/model/rules/road_rules.hpp"

namespace pathmill {

std::optional<std::string> limited_column(const Network& network, std::string_view name) {
  if (!network.edges) return std::nullopt;
  const std::string key = name_key(name);
  if (is_one_of(key, "cost time hops")) return key;
  for (const std::string_view spelling : {name, std::string_view(key)}) {
    const NamedColumn* column = network.edges->columns.find(spelling);
    if (column != nullptr && !column->is_text()) return column->name;
  }
  return std::nullopt;
}

std::string_view unit_of_size(Field field) {
  const auto place = static_cast<std::size_t>(std::ranges::find(size_fields, field) - size_fields.begin());
  return place < dimensions.size() ? dimensions[place].unit : "";
}

std::optional<double> parse_size(std::string_view text, Field field) {
  const std::size_t end = text.find_first_not_of("0123456789. ");
  if (unit_of_size(field).empty() || end == std::string_view::npos) return std::nullopt;
  const auto number = parse_plain_number(trimmed(text.substr(0, end)));
  const auto factor = unit_factor(trimmed(text.substr(end)), unit_of_size(field));
  return number && factor ? std::optional(tidy_decimal(*number * *factor)) : std::nullopt;
}

Field written_like(std::string_view limited) { return limited == "time" ? Field::budget : Field::max; }

bool lacks_unit(const Value& value, Field field, const QueryClock& clock) {
  const FieldSpec& spec = spec_of(field);
  return clock.scale().frame().unit_came_from_dates && (spec.users & ~used_by::chains) == 0 &&
         (is_duration(field) || spec.type == FieldType::rate) && value.form == Value::Form::number &&
         value.number != 0 && std::isfinite(value.number);
}

std::string_view remedy_for_unit(Field field) {
  return is_duration(field) ? TimeScale::needs_own_unit
                            : "has no unit, and the contacts have dates; write one, as in 0.2/d or 0.01/h, "
                              "or give --time-unit";
}

const DrawnField* drawn_field_of(Field field) {
  return field == Field::latent ? &drawn_latent : field == Field::infectious ? &drawn_infectious : nullptr;
}

}  // namespace pathmill
