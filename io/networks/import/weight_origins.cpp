#include "io/networks/import/weight_origins.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/tables/column_names.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr std::string_view length_over_speed = "length/speed";

std::vector<OriginTerm> terms_of_formula(const std::string& formula) {
  std::vector<OriginTerm> terms;
  for (const std::string& term : split_list(formula, ' ')) {
    if (const std::size_t star = term.find('*'); star != std::string::npos)
      terms.push_back({term.substr(star + 1), parse_value(term.substr(0, star)).number});
  }
  return terms;
}

std::string key_of_equal_column(const EdgeTable& edges, const std::vector<double>& weights) {
  for (const Columns::Shared& column : edges.columns) {
    const auto is_same = [](double cell, double weight) { return cell == weight || std::isinf(weight); };
    if (!column->is_text() && std::ranges::equal(column->numbers, weights, is_same))
      return name_key(column->name);
  }
  return {};
}

}  // namespace

std::string stored_formula(const WeightOrigin& origin, std::string_view weight, const TimeScale& scale) {
  if (origin.is_length_over_speed) return std::string(length_over_speed);
  if (origin.terms.size() == 1 && origin.terms[0].key == weight) return {};
  std::vector<std::string> terms;
  for (const OriginTerm& term : origin.terms) {
    double factor = term.factor / term.divisor;
    const double own_seconds = term.measure == Measure::duration ? parse_seconds(term.unit).value_or(0) : 0;
    if (own_seconds > 0 && scale.has_unit()) factor *= own_seconds / scale.unit_seconds();
    terms.push_back(term.per_time > 0 ? fmt::format("{}*time", factor * term.per_time)
                                      : fmt::format("{}*{}", factor, term.key));
  }
  return listed(terms, " ");
}

std::string columns_of_formula(const std::string& formula) {
  std::string keys = "length";
  for (const OriginTerm& term : terms_of_formula(formula)) keys += " " + term.key;
  return keys;
}

WeightOrigin restored_origin(const std::string& formula, std::string_view weight, const EdgeTable& edges) {
  if (formula == length_over_speed) return {{}, true};
  std::vector<double> rest;  // what the columns that are still there do not explain
  for (const RowId row : edges.source.ids())
    rest.push_back(weight == "cost" ? edges.cost[row].value : edges.time[row].value);
  std::vector<OriginTerm> terms = terms_of_formula(formula);
  if (const std::string key = terms.empty() ? key_of_equal_column(edges, rest) : ""; !key.empty())
    terms.push_back({key});
  WeightOrigin origin;
  bool has_lost_a_column = false;
  for (OriginTerm& term : terms) {
    const NamedColumn* const column = edges.columns.find(term.key);
    if (term.key == "time" && weight == "cost") {
      term.per_time = 1;
      for (const Duration time : edges.time) term.values.push_back(time.value);
    } else if (column != nullptr && !column->is_text() && !term.key.empty()) {
      term.values = column->numbers;
      term.unit = unit_in_name(column->name);
    } else if (!term.key.empty()) {
      has_lost_a_column = true;
      continue;
    }
    for (std::size_t row = 0; row < rest.size(); ++row) {
      const double value = term.values.empty() ? 1 : term.values[row];
      if (std::isfinite(value)) rest[row] -= term.factor * value;
    }
    origin.terms.push_back(std::move(term));
  }
  // No column has a key with a space, so no update changes this term.
  if (has_lost_a_column) origin.terms.push_back({.key = "the rest", .values = std::move(rest)});
  return origin;
}

}  // namespace pathmill
