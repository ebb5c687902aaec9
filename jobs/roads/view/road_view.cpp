#include "jobs/roads/view/road_view.hpp"

#include <algorithm>

#include "jobs/roads/view/expression_checker.hpp"

namespace pathmill {

std::string MatrixTerms::fault_on(const Network& network) const {
  const ExpressionChecker checker(network);
  std::string fault = checker.fault_of_avoid(avoid);
  if (fault.empty()) fault = checker.fault_of_sum(sum, avoid);
  return fault.empty() ? fault : "--" + fault;
}

MatrixView::MatrixView(const Network& network, ArrayStore& store, const MatrixTerms& terms)
    : network_(network), store_(store), has_sum_(!terms.sum.empty()) {
  if (terms.empty()) return;
  make_view(network, terms.avoid, terms.sum, view_.emplace(network));
  own_store_ = shape_of(store);
}

void MatrixView::add_cost_column(SummedColumns& summed) const {
  if (has_sum_) summed.push_back(limited_by_edge(network_, "cost"));
}

void MatrixView::restore_cost(MatrixRows& rows) const {
  if (!has_sum_) return;
  const std::span<double> objectives = rows.layer(MatrixRows::cost_layer);
  std::swap_ranges(objectives.begin(), objectives.end(), rows.layer(rows.layer_count() - 1).begin());
}

}  // namespace pathmill
