#include "reports/html/long_waits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "io/tables/cells/time_text.hpp"
#include "io/tables/counts.hpp"
#include "reports/export/routes_on_network.hpp"
#include "reports/html/html.hpp"

namespace pathmill::report {

void LongWaits::add(const AnswerView& view) {
  const std::optional<AnswerCells> departures = view.rows.find_steps("depart");
  if (!departures) return;
  constexpr double ten_minutes = 600;
  const std::optional<double> unit_seconds = parse_seconds(view.rows.layout->time_frame.unit);
  std::vector<Answer> routes;
  for (std::size_t row = 0; row < view.rows.size(); ++row) {
    if (view.is_on_contacts(row)) continue;
    const double least =
        unit_seconds.value_or(0) > 0 ? ten_minutes / unit_seconds.value_or(1) : view.time.number(row) / 4;
    bool has_long_step = false;
    for (std::size_t step = view.rows.offsets[row] + 1; step < view.rows.offsets[row + 1]; ++step)
      has_long_step |= departures->number(step) - departures->number(step - 1) >= least;
    if (!has_long_step) continue;
    if (network_ == nullptr) {
      ++route_count_;
      continue;
    }
    if (routes.empty()) routes = routes_on_network(view, *network_);
    std::vector<StepTimes> steps = times_of_steps(view, row, network_, &routes[row], meter_);
    // A break or a charge was asked for.
    for (const char* const pause : {"break", "charged"}) {
      const std::optional<AnswerCells> cells = view.rows.find_steps(pause);
      for (std::size_t step = 0; cells && step < steps.size(); ++step) {
        if (cells->number(view.rows.offsets[row] + step) > 0) steps[step].wait = {};
      }
    }
    const auto longest =
        std::ranges::max_element(steps, {}, [](const StepTimes& step) { return step.wait.value; });
    if (!(longest->wait.value >= least && longest->wait.value > 0)) continue;
    ++route_count_;
    longest_.offer(longest->wait.value, [&] {
      const std::size_t step = view.rows.offsets[row] + static_cast<std::size_t>(longest - steps.begin());
      return Wait{{view, row},
                  view.rows.step_cells("vertex").text(step - 1),
                  view.instant_text(row, longest->depart.value)};
    });
  }
}

std::string LongWaits::section(const TimeFrame& frame) const {
  if (route_count_ == 0) return "";
  if (network_ == nullptr)
    return remark("Some routes may wait for long on their way. A list of them needs --network.");
  HtmlTable table({"query", "ends", "at", "until", ">wait"});
  for (const auto& [length, wait] : longest_.items()) {
    table.add_row({format_query(wait.name), format_ends(wait.name), short_text(wait.vertex),
                   escaped(wait.until), ShownUnit::for_durations(length, frame).format(length)});
  }
  return report::section(
      "Long waits", card(counted(route_count_, "route waits", "routes wait") + " for long after setting off",
                         table.html(), "full"));
}

}  // namespace pathmill::report
