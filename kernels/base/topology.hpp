// The road graph as adjacency arrays, forward and backward.
#pragma once

#include <algorithm>
#include <memory>

#include "kernels/model/network.hpp"
#include "kernels/model/support/array_store.hpp"

namespace pathmill {

// Each vertex's arcs in one direction, by rising row.
struct Adjacency {
  Frozen<VertexId, ArcId> first;
  Frozen<ArcId, VertexId> head;  // the arc's other end
  Frozen<ArcId, RowId> row;

  IdRange<ArcId> arcs(VertexId vertex) const { return {first[vertex], first[next_id(vertex)]}; }
};

// The arcs of /edges without their weights. An undirected row gives two arcs and a loop gives none; closed
// edges stay. A vertex that may not be passed keeps the arcs that leave it, and hands those that enter it to
// an arrival copy, numbered after the network's vertices. So no search needs to know about `through`.
struct Topology {
  Adjacency out;
  Adjacency in;
  Frozen<std::size_t, VertexId> impassable;        // rising
  std::shared_ptr<const Derivation> derivation{};  // the network's, from which a hierarchy takes its order

  std::size_t vertex_count() const { return out.first.size() - 1; }
  std::size_t arc_count() const { return out.head.size(); }

  // Where a path to `vertex` ends.
  VertexId arrival(VertexId vertex) const {
    const VertexId* found = std::lower_bound(impassable.begin(), impassable.end(), vertex);
    if (found == impassable.end() || *found != vertex) return vertex;
    return id_at<VertexId>(vertex_count() - static_cast<std::size_t>(impassable.end() - found));
  }

  // The network's vertex that `vertex` stands for.
  VertexId original(VertexId vertex) const {
    const std::size_t first_copy = vertex_count() - impassable.size();
    return index_of(vertex) < first_copy ? vertex : impassable[index_of(vertex) - first_copy];
  }

  void arrays(auto visit) {
    visit("out_first", out.first);
    visit("out_head", out.head);
    visit("out_row", out.row);
    visit("in_first", in.first);
    visit("in_head", in.head);
    visit("in_row", in.row);
    visit("impassable", impassable);
  }
};

// The network must have edges.
Topology topology_of(const Network& network, ArrayStore& store);

}  // namespace pathmill
