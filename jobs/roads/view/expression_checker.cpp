#include "jobs/roads/view/expression_checker.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "jobs/roads/view/edge_values.hpp"
#include "jobs/roads/view/view_spec.hpp"

namespace pathmill {
namespace {

constexpr double greatest_objective = 1e290;  // of all edges together; leaves room for ticks

}  // namespace

// The lock is not held during find(), so two threads may both come to the same verdict.
std::string ExpressionChecker::remembered(std::string key, const std::function<std::string()>& find) const {
  {
    const std::lock_guard lock(mutex_);
    if (const auto known = verdicts_.find(key); known != verdicts_.end()) return known->second;
  }
  std::string verdict;
  try {
    verdict = find();
  } catch (const ExpressionError& mistake) {
    verdict = mistake.what();
  }
  const std::lock_guard lock(mutex_);
  return verdicts_.try_emplace(std::move(key), std::move(verdict)).first->second;
}

ExpressionChecker::ColumnRange ExpressionChecker::range_of(const std::string& column) const {
  const std::lock_guard lock(mutex_);
  if (const auto known = ranges_.find(column); known != ranges_.end()) return known->second;
  const EdgeTable& edges = network_().edges.value();
  const BoundTerm cells(network_(), column, {.column = column});
  ColumnRange range;
  for (const RowId row : edges.source.ids()) {
    const double value = edges.is_open(row) ? cells.value(row) : 0;
    range.has_negative = range.has_negative || value < 0;
    if (std::isfinite(value)) range.size += std::abs(value);
  }
  return ranges_[column] = range;
}

std::string ExpressionChecker::first_negative(const IdVector<RowId, double>& values,
                                              std::string_view avoid) const {
  const Network& network = network_();
  const EdgeFilter filter(network, view_spec(avoid, "", Clock::ignored));
  for (const RowId row : values.ids()) {
    if (values[row] >= 0 || !network.edges.value().is_open(row) || filter.closes(row)) continue;
    const std::string value = std::isnan(values[row]) ? "inf - inf" : fmt::format("{}", values[row]);
    if (network.is_turn(row)) return value + " on a turn";
    return fmt::format("{} in row {} of the edges, counted from 0", value, index_of(network.road_of(row)));
  }
  return {};
}

std::string ExpressionChecker::fault_of_avoid(std::string_view avoid) const {
  if (avoid.empty()) return {};
  const std::string fault = remembered(fmt::format("avoid {}", avoid), [&] {
    const EdgeFilter bound(network_(), view_spec(avoid, "", Clock::ignored));
    return std::string();
  });
  return fault.empty() ? fault : fmt::format("avoid {}: {}", cited(avoid), fault);
}

std::string ExpressionChecker::fault_of_sum(std::string_view minimise, std::string_view avoid) const {
  if (minimise.empty()) return {};
  const std::string fault = remembered(fmt::format("sum {} {}{}", avoid.size(), avoid, minimise), [&] {
    const ColumnSum sum = parse_sum(minimise);
    const BoundSum on_the_users_columns(sum, network_().plain().edges.value());
    bool may_be_negative = false;
    double size = 0;
    for (const SumTerm& term : sum.terms) {
      const ColumnRange range = range_of(term.column);
      may_be_negative = may_be_negative || range.has_negative || term.factor / term.divisor < 0;
      size += range.size * std::abs(term.factor / term.divisor);
    }
    if (!(size < greatest_objective))
      return std::string("the sum is too large to add up; use smaller factors");
    const std::string negative = may_be_negative ? first_negative(sum_by_edge(network_(), sum), avoid) : "";
    return negative.empty() ? negative : "the sum must be at least 0 on every edge, but is " + negative;
  });
  return fault.empty() ? fault : fmt::format("minimise {}: {}", cited(minimise), fault);
}

std::string ExpressionChecker::fault_of_limit(std::string_view column, std::string_view avoid) const {
  if (column == "cost" || column == "time" || column == "hops") return {};
  const std::string fault = remembered(fmt::format("max {} {}{}", avoid.size(), avoid, column), [&] {
    const NamedColumn* cells = network_().plain().edges.value().columns.find(column);
    if (cells == nullptr) return "the network has no column " + cited(column);
    if (!cells->dictionary.empty()) return cited(column) + " holds text, which cannot be added up";
    if (cells->is_text()) return std::string();
    const ColumnRange range = range_of(std::string(column));
    if (!(range.size < greatest_objective)) return cited(column) + " is too large to add up";
    const std::string negative =
        range.has_negative ? first_negative(limited_by_edge(network_(), column), avoid) : "";
    return negative.empty() ? negative
                            : cited(column) + " must be at least 0 under a limit, but is " + negative;
  });
  return fault.empty() ? fault : fmt::format("max_{}: {}", column, fault);
}

std::string ExpressionChecker::fault(const Query& query) const {
  const std::string_view avoid = query.text(Field::avoid);
  std::string fault = fault_of_avoid(avoid);
  if (fault.empty()) fault = fault_of_sum(query.text(Field::minimise), avoid);
  for (const Limit& limit : query.limits) {
    if (!fault.empty()) break;
    fault = limit.most >= 0 ? fault_of_limit(limit.column, avoid)
                            : fmt::format("max_{} must be at least 0", limit.column);
  }
  return fault;
}

bool ExpressionChecker::is_whole_on_every_edge(std::string_view minimise) const {
  const auto find_fraction = [&] {
    const IdVector<RowId, double> sums = sum_by_edge(network_(), parse_sum(minimise));
    const auto is_fraction = [](double sum) { return sum > std::floor(sum); };
    return std::string(std::any_of(sums.begin(), sums.end(), is_fraction) ? "fraction" : "");
  };
  return remembered(fmt::format("whole {}", minimise), find_fraction).empty();
}

}  // namespace pathmill
