// The downward half of a one-to-many search in the hierarchy.
#pragma once

#include "kernels/roads/matrix/shortcut_sums.hpp"

namespace pathmill {

// The part of a hierarchy through which routes come down to a set of destinations: their ancestors in the
// elimination tree, and the shortcuts down to those. All workers share it.
//
// The nodes are in preorder. So when a sweep comes to a node, the latest node at each lesser depth is its
// ancestor, and the sweep needs one value for each depth, which stays in the processor's first cache.
struct DownwardGraph {
  struct Node {
    Depth depth;
    std::uint32_t shortcuts_end;  // its shortcuts follow those of the node before
    std::uint32_t columns_end;    // and so do the matrix columns of which it is the destination
  };
  struct Shortcut {
    Length length;
    Depth upper_depth;
  };
  static constexpr std::uint32_t no_node = ~0U;

  DownwardGraph(const ExactHierarchy& hierarchy, std::span<const VertexId> destinations,
                const SummedColumns& summed);

  ExactHierarchy exact;
  ShortcutSums sums;
  IdVector<Rank, std::uint32_t> node_of;
  std::vector<Node> nodes;
  std::vector<Shortcut> shortcuts;
  std::vector<double> shortcut_sums;  // for each shortcut, one value for each summed column
  std::vector<std::uint32_t> columns;
};

}  // namespace pathmill
