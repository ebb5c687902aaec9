#include <cmath>

#include "io/answers/table_answer_writer.hpp"
#include "io/queries/query_clock.hpp"
#include "io/tables/cells/time_text.hpp"
#include "io/tables/counts.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "kernels/model/turn_rules.hpp"
#include "reports/export/exports.hpp"
#include "reports/export/routes_on_network.hpp"

namespace pathmill {
namespace {

// Hides what adding and subtracting instants leaves beyond the 1e-6 to which schedules hold.
double to_schedule_precision(double value) {
  return std::abs(value) < 1e9 ? std::round(value * 1e6) / 1e6 + 0.0 : value;
}

// Where the clock began on which a query with dates met the profiles. Nothing if that followed from the
// query's own offset from UTC, which the answers do not keep.
std::optional<Duration> profile_clock_start(const NamedNetwork& named, TimeForm form, Instant depart) {
  if (form < TimeForm::date) return Duration{};
  if (form == TimeForm::zoned_date && named.time_frame.zone.empty() && named.network.period)
    return std::nullopt;
  FieldValues values;
  values[index_of(Field::depart)] = {Value::Form::utc_date,
                                     depart.value * parse_seconds(named.time_frame.unit).value_or(1)};
  return QueryClock(named).resolve(values, false).clock_start;
}

class StepExport {
 public:
  StepExport(const ExportTask& task, const StepMeter& meter)
      : task_(task),
        meter_(meter),
        has_edge_ids_(task.network != nullptr && !task.network->edge_ids.empty()),
        has_turns_(task.network != nullptr && task.network->network.turns),
        has_schedules_(task.answers.rows().find_steps("depart").has_value()),
        writer_(task.open(column_names())) {
    if (task.is_map) drawer_.emplace(*task.network);
  }

  Exported run() {
    while (task_.answers.next()) {
      const AnswerView view(task_.answers.rows());
      std::vector<Answer> routes;
      if (task_.network != nullptr) routes = routes_on_network(view, *task_.network);
      for (std::size_t row = 0; row < view.rows.size(); ++row, ++answer_)
        add_path(view, row, routes.empty() ? nullptr : &routes[row]);
    }
    Exported exported = finish_export(writer_, drawer_);
    if (unmeasured_count_ == 0) return exported;
    exported.warnings.push_back(
        "the arrivals and waits of " + counted(unmeasured_count_, "schedule") + " are left empty. " +
        (task_.network == nullptr ? "Give --network for them."
                                  : "Their dates need the network's time zone; run again with --time-zone."));
    return exported;
  }

 private:
  std::vector<std::string> column_names() const {
    std::vector<std::string> names{"query"};
    if (task_.answers.rows().find("id")) names.emplace_back("id");
    names.insert(names.end(), {"answer", "step", "from", "to", "row"});
    if (has_edge_ids_) names.emplace_back("edge");
    if (task_.network != nullptr) names.insert(names.end(), {"cost", "time"});
    if (has_schedules_) names.insert(names.end(), {"wait", "depart", "arrive"});
    if (has_turns_) names.insert(names.end(), {"turn_cost", "turn_time"});
    if (task_.answers.rows().find_steps("break")) names.insert(names.end(), {"break", "charged"});
    return names;
  }

  std::vector<Totals> measure(const AnswerView& view, std::size_t row, const Answer* route) const {
    const std::size_t step_count = view.rows.offsets[row + 1] - view.rows.offsets[row];
    if (view.is_on_contacts(row)) return std::vector<Totals>(step_count, {Cost{1}, Duration{0}});
    if (route == nullptr) return {};
    if (route->departures.empty()) return meter_(task_.network->network, *route);
    // The profiles were read on the clock of the query's own time. Near a change of the clocks that may be
    // the one of the arrival, or the one before a late start.
    const Duration day{seconds_per_day / parse_seconds(task_.network->time_frame.unit).value_or(1)};
    for (const Instant time : {route->depart, route->arrive, route->depart - day, route->arrive + day}) {
      const auto start = profile_clock_start(*task_.network, view.time_form_of(row), time);
      if (!start) break;
      Answer shifted = *route;
      shifted.arrive = shifted.arrive - *start;
      for (Instant& departure : shifted.departures) departure = departure - *start;
      if (std::vector<Totals> totals = meter_(task_.network->network, shifted); !totals.empty())
        return totals;
    }
    return {};
  }

  void add_path(const AnswerView& view, std::size_t row, const Answer* route) {
    const std::size_t first = view.rows.offsets[row];
    const std::size_t count = view.rows.offsets[row + 1] - first;
    if (count == 0) return;
    const std::optional<AnswerCells> departures = view.rows.find_steps("depart");
    const bool is_timed = departures && !std::isnan(departures->number(first));
    std::vector<Totals> totals = measure(view, row, route);
    if (totals.empty() && is_timed) ++unmeasured_count_;
    totals.resize(count, {Cost{not_given}, Duration{not_given}});
    double arrival = is_timed ? departures->number(first) : not_given;
    for (std::size_t step = 0; step < count; ++step) {
      start_row(view, row, step);
      const Turn turn = has_turns_ && !view.is_on_contacts(row)
                            ? turn_before(task_.network->network, route->steps, step)
                            : Turn{};
      if (route != nullptr)
        writer_.number((totals[step].cost + turn.cost).value).number((totals[step].time + turn.time).value);
      if (departures) {
        const double departure = departures->number(first + step);
        const double wait = to_schedule_precision(departure - arrival - turn.time.value);
        arrival = departure + totals[step].time.value;
        writer_.number(wait <= 1e-6 ? 0 : wait);
        for (const double instant : {departure, to_schedule_precision(arrival)})
          writer_.instant({instant}, view.time_form_of(row), view.rows.layout->time_frame);
      }
      if (has_turns_) writer_.number(turn.cost.value).number(turn.time.value);
      if (const auto breaks = view.rows.find_steps("break"))
        writer_.number(breaks->number(first + step))
            .number(view.rows.step_cells("charged").number(first + step));
      drawer_ ? writer_.end_row(drawer_->draw(*route, step, step + 1)) : writer_.end_row();
    }
  }

  void start_row(const AnswerView& view, std::size_t row, std::size_t step) {
    const std::size_t place = view.rows.offsets[row] + step;
    const AnswerCells vertices = view.rows.step_cells("vertex");
    const auto table_row = static_cast<std::size_t>(view.rows.step_cells("row").integer(place));
    writer_.count(view.rows.query(row));
    if (view.id) write_cell(writer_, *view.id, row);
    writer_.count(answer_).count(step);
    // The source of a query is text if some other query has an unknown one.
    if (step > 0) {
      write_cell(writer_, vertices, place - 1);
    } else if (const auto id = short_integer(view.source.text(row));
               id && vertices.column().type == AnswerType::integer) {
      writer_.integer(*id);
    } else {
      write_cell(writer_, view.source, row);
    }
    write_cell(writer_, vertices, place).count(table_row);
    if (!has_edge_ids_) return;
    view.is_on_contacts(row) ? writer_.blank() : writer_.id(task_.network->edge_ids, table_row);
  }

  const ExportTask& task_;
  const StepMeter& meter_;
  bool has_edge_ids_;
  bool has_turns_;
  bool has_schedules_;
  TableWriter& writer_;
  std::optional<LineDrawer> drawer_;
  std::uint64_t answer_ = 0;
  std::uint64_t unmeasured_count_ = 0;
};

}  // namespace

Exported export_steps(const ExportTask& task, const StepMeter& meter) {
  return StepExport(task, meter).run();
}

}  // namespace pathmill
