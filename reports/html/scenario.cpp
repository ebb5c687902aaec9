#include "reports/html/scenario.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "reports/html/html.hpp"

namespace pathmill::report {

Scenario::Scenario(const AnswerView& view, std::size_t row) : name(view, row) {
  constexpr std::size_t most_people = 10;
  const auto figure = [&](Figure wanted) {
    const std::optional<AnswerCells> cells = view.rows.find_figure(wanted);
    return cells ? cells->number(row) : not_given;
  };
  size = figure(Figure::size);
  error = figure(Figure::size_error);
  median = figure(Figure::size_median);
  p95 = figure(Figure::size_p95);
  ongoing = figure(Figure::ongoing);
  major = figure(Figure::major);
  difference = figure(Figure::difference);
  difference_error = figure(Figure::difference_error);
  for (const Figure price : {Figure::isolated_days, Figure::quarantined_days, Figure::closed_days})
    days_lost += std::fmax(0.0, figure(price));
  if (const std::optional<ListView> sizes = view.rows.find_list(List::sizes)) {
    for (std::size_t entry = sizes->first(row); entry < sizes->first(row + 1); ++entry)
      runs_of_size.emplace_back(sizes->cells("size").number(entry), sizes->cells("runs").number(entry));
  }
  if (const std::optional<ListView> people = view.rows.find_list(List::people)) {
    const std::size_t last = std::min(people->first(row + 1), people->first(row) + most_people);
    for (std::size_t entry = people->first(row); entry < last; ++entry)
      most_at_risk.emplace_back(people->cells("id").text(entry), people->cells("probability").number(entry));
  }
  if (const std::optional<ListView> days = view.rows.find_list(List::incidence)) {
    for (std::size_t entry = days->first(row); entry < days->first(row + 1); ++entry) {
      const auto cell = [&](const char* column) { return days->cells(column).number(entry); };
      incidence.push_back({cell("day"), cell("mean"), cell("p05"), cell("p25"), cell("p75"), cell("p95")});
    }
  }
}

double Scenario::runs(double up_to_size) const {
  double total = 0;
  for (const auto& [reached, count] : runs_of_size) total += reached <= up_to_size ? count : 0;
  return total;
}

std::string format_estimate(double mean, double error) {
  if (!(error > 0)) return format_amount(mean);
  const int decimals = std::clamp(1 - static_cast<int>(std::floor(std::log10(error))), 0, 6);
  return fmt::format("{0:.{2}f}&nbsp;±&nbsp;{1:.{2}f}", mean, error, decimals);
}

}  // namespace pathmill::report
