#include "io/tables/cells/distribution_text.hpp"

#include <cmath>
#include <string>
#include <vector>

#include "io/tables/cells/time_text.hpp"
#include "io/tables/words.hpp"

namespace pathmill {

std::optional<DistributionText> parse_distribution(std::string_view text) {
  using Shape = DistributionText::Shape;
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) return std::nullopt;
  const std::string name = lower_case(trimmed(text.substr(0, colon)));
  if (!is_one_of(name, "gamma lognormal exponential")) return std::nullopt;
  const Shape shape = name == "gamma"       ? Shape::gamma
                      : name == "lognormal" ? Shape::lognormal
                                            : Shape::exponential;
  std::vector<Value> values;
  for (const std::string& part : split_list(text.substr(colon + 1), ',')) {
    const Value value = values.emplace_back(parse_value(part, '.', DateOrder::unknown));
    const bool is_length = value.form == Value::Form::number || value.form == Value::Form::duration;
    if (!is_length || !(value.number >= 0) || std::isinf(value.number)) return std::nullopt;
  }
  if (values.size() != (shape == Shape::exponential ? 1U : 2U)) return std::nullopt;
  // In gamma:5,2d the 5 could be days or the network's unit.
  if (values.front().form != values.back().form && values.back().number != 0) return std::nullopt;
  return DistributionText{shape, values.front(), values.back()};
}

}  // namespace pathmill
