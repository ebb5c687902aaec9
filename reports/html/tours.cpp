#include "reports/html/tours.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/tables/counts.hpp"
#include "reports/html/html.hpp"

namespace pathmill::report {
namespace {

constexpr std::size_t most_late_stops_shown = 50;

}  // namespace

void Tours::add(const AnswerView& view) {
  const auto late_by = view.rows.find("late_by");
  for (std::size_t row = 0; late_by && row < view.rows.size(); ++row) {
    if (!view.has_kind(row, Kind::tour)) continue;
    ++stop_count_;
    tour_count_ += view.rows.cells("stop").integer(row) == 0 ? 1U : 0U;
    missed_count_ += view.has_path(row) ? 0U : 1U;
    if (!(late_by->number(row) > 0)) continue;
    ++late_count_;
    const RowName name(view, row);
    late_.push_back({late_by->number(row),
                     {short_text(view.rows.cells("tour").text(row)), view.rows.cells("stop").text(row),
                      short_text(name.target), short_text(name.kept.empty() ? name.id : name.kept),
                      escaped(view.instant_text(row, view.rows.cells("arrive").number(row)))}});
  }
  keep_latest();
}

void Tours::keep_latest() {
  std::stable_sort(late_.begin(), late_.end(),
                   [](const LateStop& a, const LateStop& b) { return a.late_by > b.late_by; });
  if (late_.size() > most_late_stops_shown) late_.erase(late_.begin() + most_late_stops_shown, late_.end());
}

std::string Tours::section(const TimeFrame& frame) const {
  if (stop_count_ == 0) return {};
  const ShownUnit unit = ShownUnit::for_durations(late_.empty() ? 1 : late_.front().late_by, frame);
  HtmlTable table({"tour", ">stop", "vertex", "", "arrives", ">" + unit.title("late by")});
  for (const LateStop& stop : late_) {
    std::vector<std::string> cells = stop.cells;
    cells.push_back(unit.format(stop.late_by));
    table.add_row(cells);
  }
  std::string summary =
      fmt::format("{} of {} in {} {} late.", with_commas(late_count_), counted(stop_count_, "stop"),
                  counted(tour_count_, "tour"), late_count_ == 1 ? "is" : "are");
  if (missed_count_ > 0) summary += fmt::format(" {} not visited.", counted(missed_count_, "is", "are"));
  if (late_count_ > late_.size()) summary += fmt::format(" These are the {} latest.", late_.size());
  return report::section("Tours", card("Late stops", remark(summary) + table.html(), "wide"));
}

}  // namespace pathmill::report
