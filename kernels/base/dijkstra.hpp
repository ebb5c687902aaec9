// Returns shortest routes on the base weights from one or more sources, with ties broken by the other weight.
//
// It settles one vertex at a time, so that each caller has its own rule to stop.
//
// Source: Dijkstra, "A Note on Two Problems in Connexion with Graphs".
#pragma once

#include <vector>

#include "kernels/base/edge_weights.hpp"
#include "kernels/base/heap.hpp"
#include "kernels/base/scratch_map.hpp"
#include "kernels/base/topology.hpp"
#include "kernels/model/allowance.hpp"

namespace pathmill {

class Dijkstra {
 public:
  Dijkstra(const Topology& topology, const EdgeWeights& weights)
      : weights_(weights), slot_(topology.vertex_count(), no_slot) {}

  // Starts again, along `arcs`: a topology's `out`, or its `in` to search backward.
  void reset(const Adjacency& arcs, Objective objective);
  void add_source(VertexId vertex, Length length = {});

  bool is_exhausted() const { return queue_.empty(); }
  // No vertex that is still to be settled is nearer than this.
  Length radius() const { return queue_.empty() ? Length::infinite() : queue_.top().length; }

  // Settles the nearest vertex, and goes on to each neighbour that accept(neighbour, length) allows.
  template <class Accept>
  VertexId settle_next(Accept accept) {
    const Queued nearest = queue_.pop();
    visits_[nearest.slot].is_settled = true;
    const VertexId vertex = visits_[nearest.slot].vertex;
    for (const ArcId arc : arcs_->arcs(vertex)) {
      const Length length = nearest.length + Length::of(weights_.totals[arcs_->row[arc]], objective_);
      if (length.is_finite() && accept(arcs_->head[arc], length))
        reach(arcs_->head[arc], length, nearest.slot, arcs_->row[arc]);
    }
    while (!queue_.empty() && visits_[queue_.top().slot].is_settled) queue_.pop();
    return vertex;
  }
  VertexId settle_next() {
    return settle_next([](VertexId /*neighbour*/, Length /*length*/) { return true; });
  }

  // Whether there is a next vertex, and the allowance pays for it.
  bool may_continue(Allowance& allowance) const {
    return !queue_.empty() && allowance.spend(3) &&
           allowance.may_hold(2 * visits_.size() * sizeof(Visit) + 2 * queue_.size() * sizeof(Queued));
  }
  // Returns whether `vertex` could be reached within the allowance.
  bool settle(VertexId vertex, Allowance& allowance);

  bool is_settled(VertexId vertex) const {
    return slot_[vertex] != no_slot && visits_[slot_[vertex]].is_settled;
  }
  // The best length known so far.
  Length length(VertexId vertex) const {
    return slot_[vertex] == no_slot ? Length::infinite() : visits_[slot_[vertex]].length;
  }
  // A consistent lower bound on the first weight of the distance.
  double bound(VertexId vertex) const { return is_settled(vertex) ? length(vertex).first : radius().first; }
  const std::vector<VertexId>& reached() const { return slot_.touched(); }

  // The last step of the route to a vertex that was reached, and is no source.
  VertexId parent(VertexId vertex) const { return visits_[visits_[slot_[vertex]].parent].vertex; }
  RowId row_into(VertexId vertex) const { return visits_[slot_[vertex]].row; }
  // Appends the rows that lead from `vertex` back to its source.
  void trace_back(VertexId vertex, std::vector<RowId>& rows) const;
  // The route from the source to `vertex`, in the direction of the search.
  Route route_to(VertexId vertex) const;

 private:
  static constexpr std::uint32_t no_slot = ~0U;
  struct Visit {
    Length length;
    VertexId vertex;
    std::uint32_t parent;
    RowId row;
    bool is_settled;
  };
  struct Queued {
    Length length;
    std::uint32_t slot;
    bool operator<(const Queued& other) const { return length < other.length; }
  };

  void reach(VertexId vertex, Length length, std::uint32_t parent, RowId row) {
    std::uint32_t slot = slot_[vertex];
    if (slot == no_slot) {
      slot = static_cast<std::uint32_t>(visits_.size());
      slot_.set(vertex, slot);
      visits_.push_back({length, vertex, parent, row, false});
    } else if (length < visits_[slot].length && !visits_[slot].is_settled) {
      visits_[slot] = {length, vertex, parent, row, false};
    } else {
      return;
    }
    queue_.push({length, slot});
  }

  const EdgeWeights& weights_;
  const Adjacency* arcs_ = nullptr;
  Objective objective_ = Objective::cost;
  ScratchMap<VertexId, std::uint32_t> slot_;
  std::vector<Visit> visits_;
  Heap<Queued> queue_;
};

}  // namespace pathmill
