#include "reports/html/simulations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/tables/counts.hpp"
#include "reports/html/plots.hpp"
#include "reports/html/svg.hpp"

namespace pathmill::report {
namespace {

constexpr double errors_in_95_percent = 1.96;

Scenario scenario_of(const AnswerView& view, std::size_t row) {
  constexpr std::size_t most_people = 10;
  const auto figure = [&](const char* name) { return view.rows.cells(name).number(row); };
  Scenario scenario{
      {view, row}, figure("size"), figure("size_error"), figure("size_median"), figure("size_p95")};
  if (const std::optional<ListView> sizes = view.rows.find_list(List::sizes)) {
    for (std::size_t entry = sizes->first(row); entry < sizes->first(row + 1); ++entry)
      scenario.runs_of_size.emplace_back(sizes->cells("size").number(entry),
                                         sizes->cells("runs").number(entry));
  }
  if (const std::optional<ListView> people = view.rows.find_list(List::people)) {
    for (std::size_t entry = people->first(row);
         entry < std::min(people->first(row + 1), people->first(row) + most_people); ++entry)
      scenario.most_at_risk.emplace_back(people->cells("id").text(entry),
                                         people->cells("probability").number(entry));
  }
  return scenario;
}

double runs_in(const Scenario& scenario, double up_to_size = HUGE_VAL) {
  double runs = 0;
  for (const auto& [size, count] : scenario.runs_of_size) runs += size <= up_to_size ? count : 0;
  return runs;
}

double margin_of(const Scenario& scenario) {
  return std::isnan(scenario.error) ? 0 : errors_in_95_percent * scenario.error;
}

// To the digits that the error leaves meaningful.
std::string spell_estimate(const Scenario& scenario) {
  if (!(scenario.error > 0)) return spell_amount(scenario.size);
  const int decimals = std::clamp(1 - static_cast<int>(std::floor(std::log10(scenario.error))), 0, 6);
  return fmt::format("{0:.{2}f}&nbsp;±&nbsp;{1:.{2}f}", scenario.size, scenario.error, decimals);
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
  const bool compares = are_all && std::any_of(scenarios.begin(), scenarios.end(), [&](const Scenario& one) {
                          return first_of_source(one) != &one;
                        });
  HtmlTable table({"scenario", "source", ">others infected", "", compares ? ">change" : ">", ">median",
                   ">95%", ">nobody", ">runs"});
  for (const Scenario& scenario : scenarios) {
    const Scenario* base = first_of_source(scenario);
    const double change = scenario.size - base->size;
    const std::string changed =
        !compares || base == &scenario ? ""
        : change == 0
            ? "none"
            : fmt::format("<span class={}{}</span>", change > 0 ? "rise>+" : "fall>−",
                          base->size > 0 ? spell_share(std::abs(change), base->size) : spell_amount(change));
    table.add_row({spell_query(scenario.name), short_text(scenario.name.source), spell_estimate(scenario),
                   error_bar(scenario, most), changed, spell_amount(scenario.median),
                   spell_amount(scenario.p95), spell_share(runs_in(scenario, 0), runs_in(scenario)),
                   spell_amount(runs_in(scenario))});
  }
  return table.html() +
         remark(fmt::format(
             "The mean ± its standard error; the thin line spans its 95% interval. Half of the runs infect "
             "at most "
             "the median, and “nobody” is the share that infects no one.{} The errors are those of the "
             "simulation alone, and say nothing of how well the model fits.",
             compares ? " A change is from the first scenario with that source." : ""));
}

// `most` is the same for all scenarios, so that their charts compare.
std::string size_chart(const Scenario& scenario, double most) {
  const double width = std::max(1.0, round_step((most + 1) / 40));
  std::vector<double> shares(static_cast<std::size_t>(most / width) + 1);
  const double runs = runs_in(scenario);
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
        {"<bdi>" + short_text(id) + "</bdi>", spell_share(probability, 1), bar(probability, highest)});
  return "<div>" + table.html() + "</div>";
}

}  // namespace

void Simulations::add(const AnswerView& view) {
  for (std::size_t row = 0; row < view.rows.size(); ++row) {
    if (view.status_of(row) != Status::estimated) continue;
    const double size = view.rows.cells("size").number(row);
    sizes_.add(size);
    if (first_.size() < most_scenarios) first_.push_back(scenario_of(view, row));
    largest_.offer(size, [&] { return scenario_of(view, row); });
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
  if (!are_all) shown.erase(shown.begin() + 3, shown.end());
  double most = 0;
  double highest = 0;
  for (const Scenario& scenario : shown) {
    for (const auto& [size, runs] : scenario.runs_of_size) most = std::max(most, size);
    for (const auto& [id, probability] : scenario.most_at_risk) highest = std::max(highest, probability);
  }
  for (const Scenario& scenario : shown) {
    cards += card(fmt::format("{}: from {}", spell_query(scenario.name), short_text(scenario.name.source)),
                  size_chart(scenario, most) + risk_table(scenario, highest),
                  shown.size() < 3 || shown.size() == 4 ? "half" : "");
  }
  return report::section("Simulated outbreaks", cards);
}

}  // namespace pathmill::report
