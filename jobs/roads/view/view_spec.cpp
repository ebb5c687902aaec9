#include "jobs/roads/view/view_spec.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace pathmill {
namespace {

constexpr std::size_t most_known_specs = 4096;

std::string text_of(const ColumnSum& sum) {
  std::string text = "0";
  for (const SumTerm& term : sum.terms) {
    const char quote = term.column.find('"') == std::string::npos ? '"' : '\'';
    text += fmt::format(" + {}", term.factor);
    if (!term.column.empty()) text += fmt::format(" * {0}{1}{0}", quote, term.column);
    text += fmt::format(" / {}", term.divisor);
  }
  return text;
}

}  // namespace

ViewSpec view_spec(std::string_view avoid, std::string_view minimise, Clock clock) {
  ViewSpec spec;
  spec.avoid = avoid;
  if (!avoid.empty()) spec.key.filter = parse_test(avoid).canonical();
  if (minimise.empty()) return spec;
  const ColumnSum sum = parse_sum(minimise);
  const bool is_timed = clock == Clock::followed;
  const ColumnSum on_edges = is_timed ? sum.without("time") : sum;
  spec.toll_factor = sum.factor_of("cost");
  spec.value_of_time = is_timed ? sum.factor_of("time") : 0;
  if (on_edges.terms.size() == 1 && spec.toll_factor == 1) return spec;
  spec.weights = is_timed ? text_of(on_edges) : std::string(minimise);
  spec.key.weights = is_timed ? spec.weights : sum.canonical();
  return spec;
}

ViewSpecs::ViewSpecs(const Network& plain, Clock clock)
    : network_(plain), clock_(clock), has_calendar_(clock == Clock::followed && has_timed_closures(plain)) {
  if (plain.rules) {
    usual_vehicle_ = plain.memo.find_or_make(
        "usual_vehicle", [&] { return VehicleClass(*plain.rules, vehicle_of_row(*plain.rules, {}, "")); });
  }
  plain_ = std::make_shared<const ViewSpec>(with_vehicle({}, {}, std::nullopt));
}

ViewSpec ViewSpecs::with_vehicle(ViewSpec spec, const Fields& fields,
                                 const std::optional<DaysInView>& days) const {
  if (!usual_vehicle_) return spec;
  const RowVehicle own = vehicle_of_row(*network_.rules, fields, spec.avoid);
  const auto vehicle =
      usual_vehicle_->is(own) ? usual_vehicle_ : std::make_shared<const VehicleClass>(*network_.rules, own);
  if (!vehicle->name().empty()) spec.vehicle = vehicle;
  spec.key.has_all_edges = vehicle->passes_more_than(*usual_vehicle_);
  if (vehicle->name() != usual_vehicle_->name()) spec.key.filter += vehicle->name();
  if (!days) return spec;
  auto calendar = std::make_shared<const ClosureCalendar>(network_, *vehicle, *days);
  spec.key.calendar = calendar->name();
  if (!spec.key.calendar.empty()) spec.calendar = std::move(calendar);
  return spec;
}

std::shared_ptr<const ViewSpec> ViewSpecs::of(const Query& query) const {
  if (has_no_view(query)) return plain_;
  const bool has_time = query.fields.has(Field::depart) || query.runs_backward();
  const auto days = has_calendar_ && has_time ? std::optional(days_in_view(network_, query)) : std::nullopt;
  Cells cells(query.text(Field::avoid), query.text(Field::minimise), VehicleSize{}, Days{});
  for (const DimensionNames& names : dimensions)
    std::get<VehicleSize>(cells)[names.dimension] =
        query.fields.number_or(size_fields.at(index_of(names.dimension)), -1);
  if (days) {
    const bool has_date = !std::isnan(days->origin);
    std::get<Days>(cells) = {has_date, has_date ? days->origin : 0, days->first, days->end,
                             days->is_backward};
  }
  {
    const std::scoped_lock lock(mutex_);
    if (const auto found = known_.find(cells); found != known_.end()) return found->second;
  }
  auto spec = std::make_shared<const ViewSpec>(
      with_vehicle(view_spec(std::get<0>(cells), std::get<1>(cells), clock_), query.fields, days));
  const std::scoped_lock lock(mutex_);
  if (known_.size() >= most_known_specs) known_.clear();
  known_.emplace(std::move(cells), spec);
  return spec;
}

EdgeFilter::EdgeFilter(const Network& network, const ViewSpec& spec)
    : network_(network), vehicle_(spec.vehicle) {
  if (!spec.avoid.empty()) avoid_.emplace(parse_test(spec.avoid), network.plain().edges.value());
}

double EdgeFilter::closed_share() const {
  const std::size_t row_count = network_.edges.value().size();
  const std::size_t samples = std::min<std::size_t>(row_count, 4096);
  std::size_t closed = 0;
  for (std::size_t sample = 0; sample < samples; ++sample)
    closed += closes(id_at<RowId>(sample * row_count / samples)) ? 1U : 0U;
  return closed == 0 ? 0 : static_cast<double>(closed) / static_cast<double>(samples);
}

}  // namespace pathmill
