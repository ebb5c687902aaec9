#include "reports/html/scenario_charts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "reports/html/html.hpp"
#include "reports/html/svg.hpp"

namespace pathmill::report {
namespace {

std::string axis_titles(std::string_view upwards, std::string_view across) {
  return svg_text(plot_left - 24, 10, "start", upwards) +
         svg_text((plot_left + plot_right) / 2, plot_bottom + 35, "middle", across);
}

// A line along one figure of the days. With a second, it comes back along that one and so encloses a band.
std::string curve_path(const std::vector<IncidenceDay>& days, const Axis& x, const Axis& y,
                       double IncidenceDay::*forth, double IncidenceDay::*back = nullptr) {
  std::string points;
  const auto add = [&](const IncidenceDay& day, double value) {
    points += fmt::format("{}{:.1f} {:.1f}", points.empty() ? 'M' : 'L', x.at(day.day), y.at(value));
  };
  for (const IncidenceDay& day : days) add(day, day.*forth);
  if (days.size() == 1) points += "h2";
  for (auto day = days.rbegin(); back != nullptr && day != days.rend(); ++day) add(*day, (*day).*back);
  return points.empty()
             ? ""
             : fmt::format(R"(<path class="{}" d="{}"/>)", back != nullptr ? "band" : "curve", points);
}

std::string trade_off_chart(const std::vector<const Scenario*>& compared) {
  double most_days = 0;
  double least_prevented = 0;
  double most_prevented = 0;
  for (const Scenario* scenario : compared) {
    const double margin = 1.96 * std::fmax(0.0, scenario->difference_error);
    most_days = std::max(most_days, scenario->days_lost);
    least_prevented = std::min(least_prevented, -scenario->difference - margin);
    most_prevented = std::max(most_prevented, -scenario->difference + margin);
  }
  if (most_days == 0) return "";
  const Axis x(0, 1.1 * most_days, plot_left, plot_right);
  const Axis y(least_prevented, most_prevented + 0.1 * (most_prevented - least_prevented), plot_bottom,
               plot_top + 12);
  std::string body = plot_frame(x, 0, y, 0) + axis_titles("cases prevented", "days shut away");
  for (std::size_t number = 0; number < compared.size(); ++number) {
    const Scenario& scenario = *compared[number];
    const double margin = 1.96 * std::fmax(0.0, scenario.difference_error);
    const double across = x.at(scenario.days_lost);
    body += fmt::format(R"(<path class="curve" d="M{:.1f} {:.1f}V{:.1f}"/>)", across,
                        y.at(-scenario.difference - margin), y.at(-scenario.difference + margin)) +
            dot(across, y.at(-scenario.difference), 3.5) +
            svg_text(across + 7, y.at(-scenario.difference) - 4, "start", std::to_string(number + 1));
  }
  return svg(360, plot_bottom + 40, "cases prevented against days shut away", body);
}

}  // namespace

std::string curve_cards(const std::vector<Scenario>& scenarios) {
  double last_day = 0;
  double highest = 0;
  for (const Scenario& scenario : scenarios) {
    for (const IncidenceDay& day : scenario.incidence) {
      last_day = std::max(last_day, day.day);
      highest = std::max({highest, day.mean, day.p95});
    }
  }
  if (highest == 0) return "";
  // All charts have the same axes, so that they compare.
  const Axis x(0, std::max(last_day, 1.0), plot_left, plot_right);
  const Axis y(0, highest, plot_bottom, plot_top + 12);
  std::string cards;
  for (const Scenario& scenario : scenarios) {
    const std::vector<IncidenceDay>& days = scenario.incidence;
    const std::string body = plot_frame(x, 1, y, 0) + axis_titles("new infections", "days since the start") +
                             curve_path(days, x, y, &IncidenceDay::p95, &IncidenceDay::p05) +
                             curve_path(days, x, y, &IncidenceDay::p75, &IncidenceDay::p25) +
                             curve_path(days, x, y, &IncidenceDay::mean);
    cards +=
        card(format_query(scenario.name),
             svg(360, plot_bottom + 40, "new infections by day", body) +
                 (cards.empty()
                      ? remark("The line is the mean. On each day, the bands hold 50% and 90% of the runs.")
                      : ""),
             scenarios.size() < 3 || scenarios.size() == 4 ? "half" : "");
  }
  return cards;
}

std::string intervention_cards(const std::vector<Scenario>& scenarios) {
  std::vector<const Scenario*> compared;
  for (const Scenario& scenario : scenarios) {
    if (!std::isnan(scenario.difference)) compared.push_back(&scenario);
  }
  HtmlTable table(
      {">", "scenario", ">cases prevented", ">share", ">days shut away", ">days for each case prevented"});
  for (std::size_t number = 0; number < compared.size(); ++number) {
    const Scenario& scenario = *compared[number];
    const double prevented = 0 - scenario.difference;
    const bool is_clear = prevented > 1.96 * scenario.difference_error;
    table.add_row({std::to_string(number + 1), format_query(scenario.name),
                   format_estimate(prevented, scenario.difference_error),
                   prevented > 0 ? format_share(prevented, scenario.size + prevented) : "",
                   format_amount(scenario.days_lost),
                   is_clear && scenario.days_lost > 0 ? format_amount(scenario.days_lost / prevented) : ""});
  }
  if (compared.empty()) return "";
  const std::string chart = trade_off_chart(compared);
  return card(
             "Against the baseline",
             table.html() +
                 remark("Each run is compared with the same run of the row's baseline, and ± is the standard "
                        "error of "
                        "that difference. The days are all that the scenario's people spend in isolation, in "
                        "quarantine or kept at home by a closure, in a mean run."),
             chart.empty() ? "full" : "wide") +
         card("Cases prevented against days lost", chart);
}

}  // namespace pathmill::report
