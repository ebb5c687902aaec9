// Returns the elimination tree of a customisable contraction hierarchy, which depends on no weights.
//
// Eliminating the vertices by rising rank, and linking the higher neighbours of each, leaves a graph in which
// every distance is that of a path that goes up and then down. A rank's links lead only to its ancestors in
// the tree, so a search follows the tree and can index its state by depth. The links are only counted here;
// hierarchy.hpp lists them.
//
// Source: Dibbelt, Strasser and Wagner, "Customizable Contraction Hierarchies".
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "kernels/base/topology.hpp"

namespace pathmill {

enum class Rank : std::uint32_t {};    // a vertex's place in a postorder of the elimination tree
enum class LinkId : std::uint32_t {};  // joins a rank to a higher one
enum class Depth : std::uint32_t {};   // a rank's distance from its root

struct RankSpan {
  Rank first;
  Rank last;  // not included
};

struct EliminationTree {
  Frozen<VertexId, Rank> rank;
  Frozen<Rank, VertexId> vertex;
  Frozen<Rank, Rank> parent;  // no_id at a root
  Frozen<Rank, Depth> depth;  // fits in 16 bits
  Frozen<Rank, LinkId> first_link;
  Frozen<std::size_t, std::uint32_t> heights;  // one value: the number of depths, or why there is no tree

  std::size_t size() const { return vertex.size(); }
  std::size_t height() const { return heights[0]; }
  std::size_t link_count() const { return index_of(first_link[id_at<Rank>(size())]); }
  IdRange<LinkId> links(Rank lower) const { return {first_link[lower], first_link[next_id(lower)]}; }

  // Calls take(higher, row, is_up) for each arc between `lower` and a higher rank.
  template <class Take>
  void for_each_arc_above(const Topology& topology, Rank lower, Take take) const {
    for (const bool is_up : {true, false}) {
      const Adjacency& side = is_up ? topology.out : topology.in;
      for (const ArcId arc : side.arcs(vertex[lower])) {
        if (const Rank other = rank[side.head[arc]]; other > lower) take(other, side.row[arc], is_up);
      }
    }
  }

  void arrays(auto visit) {
    visit("rank", rank);
    visit("vertex", vertex);
    visit("parent", parent);
    visit("depth", depth);
    visit("first_link", first_link);
    visit("heights", heights);
  }
};

// Nothing if the graph has no small separators, so that a hierarchy would be too large or too slow.
std::optional<EliminationTree> elimination_tree_of(const Topology& topology, ArrayStore& store);

// From now on that call builds nothing for this store. A tree that it holds already is still used.
void leave_out_hierarchy(ArrayStore& store);

// Whether `store` already holds the result of that call.
bool is_order_known(const ArrayStore& store);
// If that result was nothing, a note for the user that says why. Else empty.
std::string why_no_hierarchy(const ArrayStore& store);

}  // namespace pathmill
