// What a row's `avoid`, `minimise` and limits mean for each edge. An empty cell counts as 0. On a network
// with split junctions a turn is never avoided and is no hop.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "kernels/model/expression/bound.hpp"
#include "kernels/model/query.hpp"
#include "kernels/model/support/array_store.hpp"

namespace pathmill {

class AvoidedEdges {
 public:
  // An empty test avoids nothing. Throws ExpressionError.
  AvoidedEdges(const Network& network, std::string_view test);

  bool operator()(RowId row) const {
    return test_ && !network_.is_turn(row) && test_->passes(network_.road_of(row));
  }

 private:
  const Network& network_;
  std::optional<BoundTest> test_;
};

// The sum for each edge, as it is on paper: 0.1 * 3 is 0.3, so that ties stay ties. Throws ExpressionError.
IdVector<RowId, double> sum_by_edge(const Network& network, const ColumnSum& sum);

// What each edge adds to a Limit::column. In a view, `cost` is still the edge's own.
IdVector<RowId, double> limited_by_edge(const Network& network, std::string_view column);

// The row's finite limits with `max_hops` among them, one for each column, sorted by its name.
std::vector<Limit> limits_of(const Query& query);

// Makes `view`, a copy of `network`, the network that a row sees: the avoided edges are closed, and each cost
// is the sum to minimise unless that is empty. A view has the network's own topology and hierarchy.
void make_view(const Network& network, std::string_view avoid, std::string_view minimise, Network& view);

// The arrays of `store` that a view shares with its network.
ArrayStore shape_of(const ArrayStore& store);

}  // namespace pathmill
