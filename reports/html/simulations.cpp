#include "reports/html/simulations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/tables/counts.hpp"
#include "reports/html/plots.hpp"
#include "reports/html/scenario_charts.hpp"
#include "reports/html/svg.hpp"

namespace pathmill::report {
namespace {

constexpr double errors_in_95_percent = 1.96;

double margin_of(const Scenario& scenario) {
  return std::isnan(scenario.error) ? 0 : errors_in_95_percent * scenario.error;
}

std::string format_source(const Scenario& scenario) {
  return scenario.name.source.empty() ? "random people" : short_text(scenario.name.source);
}

std::string error_bar(const Scenario& scenario, double most) {
  const auto percent = [&](double size) { return most > 0 ? 100 * std::max(0.0, size) / most : 0; };
  const double low = percent(scenario.size - margin_of(scenario));
  return fmt::format(
      R"(<div class="bar estimate"><i style="width:{:.1f}%"></i><u style="left:{:.1f}%;width:{:.1f}%"></u></div>)",
      percent(scenario.size), low, percent(scenario.size + margin_of(scenario)) - low);
}

std::string scenario_table(const std::vector<Scenario>& scenarios, bool are_all) {
  double most = 0;
  for (const Scenario& scenario : scenarios) most = std::max(most, scenario.size + margin_of(scenario));
  const auto first_of_source = [&](const Scenario& scenario) {
    return &*std::find_if(scenarios.begin(), scenarios.end(),
                          [&](const Scenario& other) { return other.name.source == scenario.name.source; });
  };
  const auto has_baseline = [](const Scenario& one) { return !std::isnan(one.difference); };
  const bool compares = are_all && std::none_of(scenarios.begin(), scenarios.end(), has_baseline) &&
                        std::any_of(scenarios.begin(), scenarios.end(),
                                    [&](const Scenario& one) { return first_of_source(one) != &one; });
  HtmlTable table({"scenario", "source", ">others infected", "", compares ? ">change" : ">", ">median",
                   ">95%", ">nobody", ">major", ">ongoing", ">runs"});
  const auto share = [](double part) { return std::isnan(part) ? "" : format_share(part, 1); };
  for (const Scenario& scenario : scenarios) {
    const Scenario* base = first_of_source(scenario);
    const double change = scenario.size - base->size;
    const std::string changed = !compares || base == &scenario ? ""
                                : change == 0
                                    ? "none"
                                    : fmt::format("<span class={}{}</span>", change > 0 ? "rise>+" : "fall>−",
                                                  base->size > 0 ? format_share(std::abs(change), base->size)
                                                                 : format_amount(change));
    table.add_row({format_query(scenario.name), format_source(scenario),
                   (scenario.ongoing > 0 ? "≥&nbsp;" : "") + format_estimate(scenario.size, scenario.error),
                   error_bar(scenario, most), changed, format_amount(scenario.median),
                   format_amount(scenario.p95), format_share(scenario.runs(0), scenario.runs()),
                   share(scenario.major), share(scenario.ongoing), format_amount(scenario.runs())});
  }
  return table.html() +
         remark(fmt::format(
             "The mean ± its standard error; the thin line spans its 95% interval. Half of the runs infect "
             "at most the median. "
             "“Nobody” is the share of them that infects no one, “major” the share that grows large, and "
             "“ongoing” the share that the end of the data cuts short.{} "
             "The errors are those of the simulation alone, and say nothing of how well the model fits.",
             compares ? " A change is from the first scenario with that source." : ""));
}

// `most` is the same for all scenarios, so that their charts compare.
std::string size_chart(const Scenario& scenario, double most) {
  const double width = std::max(1.0, round_step((most + 1) / 40));
  std::vector<double> shares(static_cast<std::size_t>(most / width) + 1);
  const double runs = scenario.runs();
  for (const auto& [size, count] : scenario.runs_of_size)
    shares[static_cast<std::size_t>(std::clamp(size, 0.0, most) / width)] += 100 * count / runs;
  const double low = width == 1 ? -0.5 : 0;
  const Axis x(low, low + width * std::max(5.0, static_cast<double>(shares.size())), plot_left, plot_right);
  const Axis y(0, *std::max_element(shares.begin(), shares.end()), plot_bottom, plot_top + 12);
  std::string body = plot_frame(x, 1, y, 0) + svg_text(plot_left - 24, 10, "start", "% of runs") +
                     svg_text((plot_left + plot_right) / 2, plot_bottom + 35, "middle", "others infected");
  for (std::size_t bin = 0; bin < shares.size(); ++bin) {
    if (shares[bin] == 0) continue;
    const double height = std::max(1.5, plot_bottom - y.at(shares[bin]));
    body += rectangle("mark", x.at(low + width * static_cast<double>(bin)) + 0.5, plot_bottom - height,
                      x.at(low + width) - x.start - 1, height);
  }
  return svg(360, plot_bottom + 40, "the distribution of sizes", body);
}

std::string risk_table(const Scenario& scenario, double highest) {
  HtmlTable table({"most at risk", ">infected in", ""});
  for (const auto& [id, probability] : scenario.most_at_risk)
    table.add_row(
        {"<bdi>" + short_text(id) + "</bdi>", format_share(probability, 1), bar(probability, highest)});
  return "<div>" + table.html() + "</div>";
}

}  // namespace

void Simulations::add(const AnswerView& view) {
  for (std::size_t row = 0; row < view.rows.size(); ++row) {
    if (view.status_of(row) != Status::estimated) continue;
    const double size = view.rows.cells("size").number(row);
    sizes_.add(size);
    if (first_.size() < most_scenarios) first_.push_back(Scenario(view, row));
    largest_.offer(size, [&] { return Scenario(view, row); });
  }
}

std::string Simulations::section() const {
  if (sizes_.empty()) return "";
  const bool are_all = sizes_.values.seen() <= most_scenarios;
  std::vector<Scenario> shown = first_;
  if (!are_all) {
    shown.clear();
    for (const auto& [size, scenario] : largest_.items()) shown.push_back(scenario);
  }
  std::string cards =
      are_all ? card(shown.size() == 1 ? "The estimate" : "Scenarios side by side",
                     scenario_table(shown, true), "full")
              : card("Mean size of each query", histogram(sizes_)) +
                    card(fmt::format("The largest of {}", counted(sizes_.values.seen(), "query", "queries")),
                         scenario_table(shown, false), "wide");
  cards += intervention_cards(shown);
  if (!are_all) shown.erase(shown.begin() + 3, shown.end());
  double most = 0;
  double highest = 0;
  for (const Scenario& scenario : shown) {
    for (const auto& [size, runs] : scenario.runs_of_size) most = std::max(most, size);
    for (const auto& [id, probability] : scenario.most_at_risk) highest = std::max(highest, probability);
  }
  std::string details;
  for (const Scenario& scenario : shown) {
    details += card(fmt::format("{}: from {}", format_query(scenario.name), format_source(scenario)),
                    size_chart(scenario, most) + risk_table(scenario, highest),
                    shown.size() < 3 || shown.size() == 4 ? "half" : "");
  }
  return report::section("Simulated outbreaks", cards) +
         report::section("New infections by day", curve_cards(shown)) +
         report::section("Sizes, and who is at risk", details);
}

}  // namespace pathmill::report
