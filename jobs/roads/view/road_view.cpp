#include "jobs/roads/view/road_view.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "jobs/roads/view/edge_values.hpp"
#include "jobs/roads/view/expression_checker.hpp"
#include "kernels/model/support/parallel.hpp"

namespace pathmill {

Network view_of(const Network& network, const ViewSpec& spec) {
  Network view = network;
  if (spec.is_reweighted()) {
    reweight(view, parse_sum(spec.weights));
    for (ProfilePoint& toll : view.cost_profiles.points.edit()) {
      if (std::isfinite(toll.value)) toll.value *= spec.toll_factor;
    }
  }
  if (spec.calendar) spec.calendar->lay_over(view);
  if (spec.is_filtered() || spec.vehicle) {
    const EdgeFilter filter(network, spec);
    IdVector<RowId, Cost>& costs = view.edges.value().cost;
    parallel_for<RowId>(costs.size(), [&](RowId row) {
      if (filter.closes(row)) costs[row] = Cost::infinite();
    });
  }
  return view;
}

RoadView::RoadView(const DrivableNetwork& roads, ViewSpec spec) : roads_(roads), spec_(std::move(spec)) {
  if (!spec_.is_plain())
    own_ = view_of(spec_.key.has_all_edges ? roads.with_all_edges() : roads.network(), spec_);
  if (spec_.calendar && spec_.toll_factor != 1)
    spec_.calendar->lay_over(with_plain_tolls_.emplace(roads.network()));
  if (spec_.is_reweighted()) cost_scale_ = tick_scale_of(roads.values_of("cost"));
}

ArrayStore& RoadView::store_within(ArrayStore& roads_store) {
  if (!own_) return roads_store;
  share_shape(roads_store, store_);
  return store_;
}

void RoadView::restore_cost(Answer& answer) const {
  answer.figures[Figure::objective] = answer.cost.value;
  if (!cost_scale_ || std::isnan(answer.cost.value)) return;
  TickSum cost(*cost_scale_);
  for (const Step& step : answer.steps) cost.add(roads_.with_all_edges().edges.value().cost[step.row].value);
  answer.cost = {cost.value()};
}

void share_shape(const ArrayStore& from, ArrayStore& to) {
  for (const auto& [name, array] : from.arrays()) {
    if (name.starts_with("shape/") && !to.arrays().contains(name)) to.put(name, array);
  }
}

std::string MatrixViewOptions::fault_on(const Network& network) const {
  const ExpressionChecker checker(network);
  std::string fault = checker.fault_of_avoid(avoid);
  if (fault.empty()) fault = checker.fault_of_sum(sum, avoid);
  return fault.empty() ? fault : "--" + fault;
}

void MatrixViewOptions::add_cost_column(const DrivableNetwork& roads, SummedColumns& summed) const {
  if (!sum.empty()) summed.push_back(limited_by_edge(roads.with_all_edges(), "cost"));
}

void MatrixViewOptions::restore_cost(MatrixRows& rows) const {
  if (sum.empty()) return;
  const std::span<double> objectives = rows.layer(MatrixRows::cost_layer);
  std::swap_ranges(objectives.begin(), objectives.end(), rows.layer(rows.layer_count() - 1).begin());
}

}  // namespace pathmill
