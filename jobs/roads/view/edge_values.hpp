// What each edge adds to a sum that a row minimises, and to a total that it limits. An empty cell counts as
// 0. On a network with split junctions a turn is no hop.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "kernels/model/expression/bound.hpp"
#include "kernels/model/query.hpp"

namespace pathmill {

// One term of the sum that is written `text`, on the rows of a network. Borrows that. Throws ExpressionError.
class BoundTerm {
 public:
  BoundTerm(const Network& network, const std::string& text, const SumTerm& term);
  double value(RowId row) const;

 private:
  const Network& network_;
  bool is_of_roads_;  // the network is a split one without a copy of the column
  BoundSum sum_;
};

// The sum for each edge, as it is on paper: 0.1 * 3 is 0.3, so that ties stay ties. Throws ExpressionError.
IdVector<RowId, double> sum_by_edge(const Network& network, const ColumnSum& sum);

// Makes that sum the cost of each open edge.
void reweight(Network& network, const ColumnSum& sum);

// What each edge adds to a Limit::column. After reweight(), `cost` still means the edge's own cost.
IdVector<RowId, double> limited_by_edge(const Network& network, std::string_view column);

// The row's finite limits with `max_hops` among them, one for each column, sorted by its name.
std::vector<Limit> limits_of(const Query& query);

}  // namespace pathmill
