#include "reports/html/digest.hpp"

#include <algorithm>
#include <cmath>

namespace pathmill::report {
namespace {

constexpr std::size_t rows_named_for_an_outcome = 8;

Path path_of(const AnswerView& view, std::size_t row) {
  Path path{{view, row}, view.cost.number(row), view.time.number(row), {view.source.text(row)}, {}, {}};
  const AnswerCells vertices = view.rows.step_cells("vertex");
  const AnswerCells rows = view.rows.step_cells("row");
  const std::optional<AnswerCells> departures = view.rows.find_steps("depart");
  for (std::size_t step = view.rows.offsets[row]; step < view.rows.offsets[row + 1]; ++step) {
    path.vertices.push_back(vertices.text(step));
    path.rows.push_back(static_cast<std::size_t>(rows.integer(step)));
    if (departures) path.departures.push_back(departures->number(step));
  }
  if (departures) path.start = view.instant_text(row, path.departures.front());
  return path;
}

}  // namespace

RowName::RowName(const AnswerView& view, std::size_t row)
    : query(view.rows.query(row)),
      id(view.id ? view.id->text(row) : ""),
      source(view.source.text(row)),
      target(view.target.text(row)) {
  constexpr std::size_t most_kept_cells = 3;
  std::size_t count = 0;
  for (const AnswerColumn& column : view.rows.layout->columns) {
    if (!column.is_kept || ++count > most_kept_cells) continue;
    if (const std::string cell = view.rows.cells(column.name).text(row); !cell.empty())
      kept += (kept.empty() ? "" : ", ") + cell;
  }
}

void Distribution::add(double value) {
  if (!std::isfinite(value)) return;
  values.offer([value] { return value; });
  least = std::min(least, value);
  most = std::max(most, value);
}

double Distribution::median() const {
  std::vector<double> sample = values.items();
  if (sample.empty()) return 0;
  const auto middle = sample.begin() + static_cast<std::ptrdiff_t>((sample.size() - 1) / 2);
  std::nth_element(sample.begin(), middle, sample.end());
  return *middle;
}

void Digest::add(const AnswerView& view) {
  tally.add(view.rows);
  for (std::size_t row = 0; row < view.rows.size(); ++row) {
    if (view.rows.query(row) != query_) end_query();
    query_ = view.rows.query(row);
    count_row(view, row);
    const bool is_on_contacts = view.is_on_contacts(row);
    has_contact_rows_ = has_contact_rows_ || is_on_contacts;
    if (view.status_of(row) == Status::invalid) continue;
    has_road_rows_ = has_road_rows_ || !is_on_contacts;
    if (view.has_path(row)) add_path(view, row);
    if (is_on_contacts && (view.has_kind(row, Kind::reach) || view.has_kind(row, Kind::size)))
      add_to_outbreak(view, row);
  }
}

void Digest::count_row(const AnswerView& view, std::size_t row) {
  ++rows_by_kind[view.kind.text(row)];
  ++rows_by_kernel[view.kernel.text(row)];
  Outcome& outcome = outcomes[{view.status.integer(row), view.reason.integer(row)}];
  if (outcome.first_rows.empty()) outcome = {view.status.text(row), view.reason.text(row), {}};
  if (outcome.first_rows.size() < rows_named_for_an_outcome) outcome.first_rows.emplace_back(view, row);
}

void Digest::add_path(const AnswerView& view, std::size_t row) {
  const std::size_t step_count = view.rows.offsets[row + 1] - view.rows.offsets[row];
  const auto make_path = [&] { return path_of(view, row); };
  if (view.is_on_contacts(row)) {
    chain_times.add(view.time.number(row));
    chain_hops.add(view.hops.number(row));
    if (step_count > 0) (step_count > 1 ? long_chains : direct_chains).offer(make_path);
    return;
  }
  if (view.has_kind(row, Kind::front)) {
    if (!front_) front_ = Front{{view, row}, {}};
    front_->points.emplace_back(view.time.number(row), view.cost.number(row));
    if (front_->points.size() > 1) return;  // or a few fronts would outweigh all other queries
  }
  route_costs.add(view.cost.number(row));
  route_times.add(view.time.number(row));
  route_hops.add(view.hops.number(row));
  for (const AnswerColumn& column : view.rows.layout->columns) {
    if (column.name == "objective" ||
        ((column.name.starts_with("sum_") || column.name == "toll_paid") && !column.is_kept))
      route_totals[column.name].add(view.rows.cells(column.name).number(row));
  }
  if (step_count > 0) routes.offer(make_path);
}

// The file does not say which end the query gave, but that is the one that its rows share.
void Digest::add_to_outbreak(const AnswerView& view, std::size_t row) {
  if (!outbreak_) outbreak_ = Outbreak{{view, row}};
  const std::string source = view.source.text(row);
  outbreak_->is_backward = outbreak_->is_backward || source.empty() || source != outbreak_->name.source;
  if (view.has_kind(row, Kind::size)) {
    const auto count = [&](const char* name) {
      return static_cast<std::uint64_t>(std::fmax(0, view.rows.cells(name).number(row)));
    };
    outbreak_->size = std::max(count("size"), count("lower_bound"));
    outbreak_->undecided = std::max(count("upper_bound"), outbreak_->size) - outbreak_->size;
    outbreak_->most_hops = NAN;
  } else if (view.has_path(row)) {
    ++outbreak_->size;
    outbreak_->most_hops = std::max(outbreak_->most_hops, view.hops.number(row));
  } else if (view.status_of(row) == Status::undecided) {
    ++outbreak_->undecided;
  }
}

void Digest::end_query() {
  if (front_) {
    front_sizes.add(static_cast<double>(front_->points.size()));
    if (front_->points.size() > 1) fronts.offer([&] { return std::move(*front_); });
  }
  if (outbreak_) {
    outbreak_sizes.add(static_cast<double>(outbreak_->size));
    largest_outbreaks.offer(static_cast<double>(outbreak_->size), [&] { return std::move(*outbreak_); });
  }
  front_.reset();
  outbreak_.reset();
}

std::uint64_t Digest::count_of(Status status) const {
  std::uint64_t rows = 0;
  for (const auto& [codes, count] : tally.by_status_and_reason) {
    if (codes.first == static_cast<std::int64_t>(status)) rows += count.rows;
  }
  return rows;
}

}  // namespace pathmill::report
