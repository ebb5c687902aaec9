#include <algorithm>
#include <cmath>
#include <iterator>
#include <span>

#include "io/answers/table_answer_writer.hpp"
#include "io/files/errors.hpp"
#include "io/tables/cells/number_text.hpp"
#include "io/tables/counts.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "reports/export/driver_sheet.hpp"
#include "reports/export/exports.hpp"
#include "reports/export/routes_on_network.hpp"

namespace pathmill {
namespace {

class StepExport {
 public:
  StepExport(const ExportTask& task, const StepMeter& meter, const std::string& street_column)
      : task_(task),
        meter_(meter),
        has_edge_ids_(task.network != nullptr && !task.network->edge_ids.empty()),
        has_turns_(task.network != nullptr && task.network->network.turns),
        has_schedules_(task.answers.rows().find_steps("depart").has_value()),
        sheet_(street_column.empty() ? std::nullopt
                                     : std::optional(DriverSheet(*task.network, street_column))),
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
    if (sheet_) std::ranges::copy(sheet_->column_names(), std::back_inserter(names));
    return names;
  }

  void add_path(const AnswerView& view, std::size_t row, const Answer* route) {
    const std::vector<StepTimes> steps = times_of_steps(view, row, task_.network, route, meter_);
    if (steps.empty()) return;
    if (!std::isnan(steps[0].depart.value) && std::isnan(steps[0].arrive.value)) ++unmeasured_count_;
    if (sheet_ && view.is_on_contacts(row))
      throw InputError(task_.answers.file_name() +
                       ": --by joins the steps of routes, and these are chains. Leave it out.");
    const std::size_t offset = view.rows.offsets[row];
    const std::optional<AnswerCells> breaks = view.rows.find_steps("break");
    const std::optional<AnswerCells> charges = view.rows.find_steps("charged");
    // A driver must see where the route stands.
    const auto stands_before = [&](std::size_t step) {
      return steps[step].wait.value > 0 ||
             (breaks && charges && (breaks->number(offset + step) > 0 || charges->number(offset + step) > 0));
    };
    const auto goes_on = [&](std::size_t step) {
      return sheet_ && step < steps.size() && !stands_before(step) && !sheet_->starts_a_line(*route, step);
    };
    for (std::size_t first = 0, last = 0; first < steps.size(); first = last) {
      for (++last; goes_on(last);) ++last;
      start_row(view, row, first, last);
      write_times(view, row, std::span(steps).subspan(first, last - first));
      if (breaks && charges)
        writer_.number(breaks->number(offset + first)).number(charges->number(offset + first));
      if (sheet_) sheet_->write(writer_, *route, first, last);
      drawer_ ? writer_.end_row(drawer_->draw(*route, first, last)) : writer_.end_row();
    }
  }

  void write_times(const AnswerView& view, std::size_t row, std::span<const StepTimes> steps) {
    Totals edges;
    Turn turns{};
    for (const StepTimes& step : steps) {
      edges = {edges.cost + step.edge.cost, edges.time + step.edge.time};
      turns.cost += step.turn.cost;
      turns.time += step.turn.time;
    }
    const auto write_sum = [&](double sum) { writer_.number(steps.size() > 1 ? tidy_decimal(sum) : sum); };
    if (task_.network != nullptr) {
      write_sum((edges.cost + turns.cost).value);
      write_sum((edges.time + turns.time).value);
    }
    if (has_schedules_) {
      writer_.number(steps.front().wait.value);
      for (const Instant instant : {steps.front().depart, steps.back().arrive})
        writer_.instant(instant, view.time_form_of(row), view.rows.layout->time_frame);
    }
    if (!has_turns_) return;
    write_sum(turns.cost.value);
    write_sum(turns.time.value);
  }

  void start_row(const AnswerView& view, std::size_t row, std::size_t step, std::size_t last) {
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
    write_cell(writer_, vertices, view.rows.offsets[row] + last - 1).count(table_row);
    if (!has_edge_ids_) return;
    view.is_on_contacts(row) ? writer_.blank() : writer_.id(task_.network->edge_ids, table_row);
  }

  const ExportTask& task_;
  const StepMeter& meter_;
  bool has_edge_ids_;
  bool has_turns_;
  bool has_schedules_;
  std::optional<DriverSheet> sheet_;
  TableWriter& writer_;
  std::optional<LineDrawer> drawer_;
  std::uint64_t answer_ = 0;
  std::uint64_t unmeasured_count_ = 0;
};

}  // namespace

Exported export_steps(const ExportTask& task, const StepMeter& meter, const std::string& street_column) {
  return StepExport(task, meter, street_column).run();
}

}  // namespace pathmill
