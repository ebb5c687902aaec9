// Returns shortest routes on the base weights from one or more sources, with ties broken by the other weight,
// and then by fewer hops.
//
// It settles one vertex at a time, so that each caller has its own rule to stop. Its memory grows with the
// vertices that it reaches, but for one number for each vertex of the network.
#pragma once

#include <vector>

#include "kernels/base/edge_weights.hpp"
#include "kernels/base/search_tree.hpp"
#include "kernels/base/topology.hpp"
#include "kernels/model/allowance.hpp"

namespace pathmill {

class Dijkstra {
 public:
  Dijkstra(const Topology& topology, const EdgeWeights& weights)
      : weights_(weights),
        derivation_(topology.derivation.get()),
        local_(topology.vertex_count(), no_id<LocalVertex>) {}

  // Starts again, along `arcs`: a topology's `out`, or its `in` to search backward.
  void reset(const Adjacency& arcs, Objective objective);
  void add_source(VertexId vertex, Length length = {});

  bool is_exhausted() const { return tree_.is_exhausted(); }
  // No vertex that is still to be settled is nearer than this.
  Length radius() const { return tree_.radius(); }
  std::uint32_t hops_at_radius() const { return tree_.hops_at_radius(); }

  // Settles the nearest vertex, and goes on to each neighbour that accept(neighbour, length) allows.
  template <class Accept>
  VertexId settle_next(Accept accept) {
    const LocalVertex nearest = tree_.settle_next();
    const VertexId vertex = reached()[index_of(nearest)];
    const Length here = tree_.length(nearest);
    for (const ArcId arc : arcs_->arcs(vertex)) {
      const Length length = here + Length::of(weights_.totals[arcs_->row[arc]], objective_);
      if (length.is_finite() && accept(arcs_->head[arc], length))
        offer(arcs_->head[arc], length, tree_.hops(nearest) + hops_of(arcs_->row[arc]), nearest,
              arcs_->row[arc]);
    }
    return vertex;
  }
  VertexId settle_next() {
    return settle_next([](VertexId /*neighbour*/, Length /*length*/) { return true; });
  }

  // Whether there is a next vertex, and the allowance pays for it.
  bool may_continue(Allowance& allowance) const {
    return !is_exhausted() && allowance.spend(3) && allowance.may_hold(tree_.bytes());
  }
  // Returns whether `vertex` could be reached within the allowance.
  bool settle(VertexId vertex, Allowance& allowance);

  bool is_settled(VertexId vertex) const {
    return local_[vertex] != no_id<LocalVertex> && tree_.is_settled(local_[vertex]);
  }
  // The best length known so far.
  Length length(VertexId vertex) const {
    return local_[vertex] == no_id<LocalVertex> ? Length::infinite() : tree_.length(local_[vertex]);
  }
  std::uint32_t hops(VertexId vertex) const { return tree_.hops(local_[vertex]); }  // if it was reached
  // A consistent lower bound on the first weight of the distance.
  double bound(VertexId vertex) const { return is_settled(vertex) ? length(vertex).first : radius().first; }
  const std::vector<VertexId>& reached() const { return local_.touched(); }

  // The last step of the route to a vertex that was reached, and is no source.
  VertexId parent(VertexId vertex) const { return reached()[index_of(tree_.parent(local_[vertex]))]; }
  RowId row_into(VertexId vertex) const { return tree_.step_into(local_[vertex]); }
  // Appends the rows that lead from `vertex` back to its source.
  void trace_back(VertexId vertex, std::vector<RowId>& rows) const;
  // The route from the source to `vertex`, in the direction of the search.
  Route route_to(VertexId vertex) const;

 private:
  std::uint32_t hops_of(RowId row) const {
    return derivation_ != nullptr && derivation_->road[row] == no_id<RowId> ? 0 : 1;  // a turn is no hop
  }
  void offer(VertexId vertex, Length length, std::uint32_t hops, LocalVertex parent, RowId row) {
    if (local_[vertex] == no_id<LocalVertex>) {
      local_.set(vertex, id_at<LocalVertex>(tree_.size()));
      tree_.grow(tree_.size() + 1);
    }
    if (tree_.improves(local_[vertex], length, hops))
      tree_.reach(local_[vertex], length, parent, row, 0, hops);
  }

  const EdgeWeights& weights_;
  const Derivation* derivation_;
  const Adjacency* arcs_ = nullptr;
  Objective objective_ = Objective::cost;
  ScratchMap<VertexId, LocalVertex> local_;
  SearchTree<RowId> tree_;
};

}  // namespace pathmill
