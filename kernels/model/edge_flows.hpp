// Adds up the trips that use each edge.
#pragma once

#include "kernels/model/network.hpp"

namespace pathmill {

// The trips on an edge, from its source to its target and the other way.
struct EdgeFlow {
  long double forward = 0;  // wide, so that a million weights of 0.1 still print as their sum
  long double backward = 0;
  bool is_used = false;
};

// For the rows of a user's network.
class EdgeFlows {
 public:
  explicit EdgeFlows(const EdgeTable& edges) : edges_(&edges), flows_(edges.size()) {}

  void add(RowId row, VertexId arrival, long double weight) {
    (edges_->target[row] == arrival ? flows_[row].forward : flows_[row].backward) += weight;
    flows_[row].is_used = true;
  }
  const EdgeFlow& operator[](RowId row) const { return flows_[row]; }

 private:
  const EdgeTable* edges_;
  IdVector<RowId, EdgeFlow> flows_;
};

}  // namespace pathmill
