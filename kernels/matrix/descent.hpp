#pragma once

#include "kernels/matrix/way_sums.hpp"

namespace pathmill {

// The part of a hierarchy through which routes come down to a set of destinations: their ancestors in the
// elimination tree, and the ways down to those. All workers share it.
//
// The stops are in preorder. So when a sweep comes to a stop, the latest stop at each lesser depth is its
// ancestor, and the sweep needs one value for each depth, which stays in the processor's first cache.
struct Descent {
  struct Stop {
    Depth depth;
    std::uint32_t ways_end;     // its ways follow those of the stop before
    std::uint32_t columns_end;  // and so do the matrix columns of which it is the destination
  };
  struct Way {
    Length length;
    Depth upper_depth;
  };
  static constexpr std::uint32_t no_stop = ~0U;

  Descent(const ExactHierarchy& hierarchy, std::span<const VertexId> destinations,
          const SummedColumns& summed);

  ExactHierarchy exact;
  WaySums sums;
  IdVector<Rank, std::uint32_t> stop_of;
  std::vector<Stop> stops;
  std::vector<Way> ways;
  std::vector<double> way_sums;  // for each way, one value for each summed column
  std::vector<std::uint32_t> columns;
};

}  // namespace pathmill
