#include "io/answers/answer_view.hpp"

#include <cmath>

namespace pathmill {

AnswerView::AnswerView(const AnswerRows& block)
    : rows(block),
      id(block.find("id")),
      source(block.cells("source")),
      target(block.cells("target")),
      status(block.cells("status")),
      reason(block.cells("reason")),
      cost(block.cells("cost")),
      time(block.cells("time")),
      hops(block.cells("hops")),
      kernel(block.cells("kernel")),
      kind(block.cells("kind")),
      time_form(block.find("time_form")) {}

// The file's code 0 is `unknown`.
bool AnswerView::has_kind(std::size_t row, Kind wanted) const {
  return kind.integer(row) == static_cast<std::int64_t>(wanted) + 1;
}

bool AnswerView::has_path(std::size_t row) const { return !std::isnan(cost.number(row)); }

// `fastest` and `reach` are kinds of both tables, so the kernel has to tell.
bool AnswerView::is_on_contacts(std::size_t row) const {
  const auto answered_by = static_cast<Kernel>(kernel.integer(row));
  const bool is_road_search = answered_by == Kernel::dijkstra || answered_by == Kernel::timed_dijkstra ||
                              answered_by == Kernel::interval_search;
  return has_kind(row, Kind::restless) || has_kind(row, Kind::size) || has_kind(row, Kind::outbreak) ||
         (has_kind(row, Kind::reach) && !is_road_search) || answered_by == Kernel::cascade ||
         answered_by == Kernel::sieve || answered_by == Kernel::above_bound;
}

TimeForm AnswerView::time_form_of(std::size_t row) const {
  return time_form ? static_cast<TimeForm>(time_form->integer(row)) : rows.layout->time_form;
}

std::string AnswerView::instant_text(std::size_t row, double instant) const {
  return format_instant(Instant{instant}, time_form_of(row), rows.layout->time_frame);
}

}  // namespace pathmill
