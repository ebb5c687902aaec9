// Returns the totals and the hops of the best routes between many pairs at once, without their paths.
//
// A best route climbs from its source to a common ancestor of both ends, and descends to its target. The
// sweep takes the depths of the elimination tree in bands. For each it goes down the tree twice, and works
// out every rank's distances to and from its ancestors in the band from those of its upper neighbours. The
// first pass keeps the targets' rows, and the second meets each source's row with them. A rank is visited
// only for the bands that some pair below it needs. So the pairs share nearly all their climbing, and no
// labels are stored.
//
// The result for a pair does not depend on the other pairs, and ties are broken as TreeSearch breaks them.
#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>
#include <span>

#include "kernels/base/instruction_set.hpp"
#include "kernels/roads/hierarchy/exact_metric.hpp"
#include "kernels/roads/matrix/band_rows.hpp"
#include "kernels/roads/matrix/common_ancestors.hpp"

namespace pathmill {

struct RouteSummary {
  Totals totals;  // infinite if there is no route
  std::uint32_t hops;
};

// The shortcuts of one direction, by their lower rank and then by falling depth of their upper one.
template <class Weight>
struct SweptShortcuts {
  Buffer<std::uint32_t> first;
  Buffer<std::uint32_t> upper_depth;
  Buffer<Weight> length;
};

// Any number of threads may use it.
class PairSweep {
 public:
  // Takes time in proportion to the links, on the calling thread.
  PairSweep(const ExactHierarchy& exact, InstructionSet instructions);

  // The most that it takes on this hierarchy, with one sweep of so many pairs.
  static std::size_t bytes_for(const EliminationTree& hierarchy, std::size_t pairs);

  // One for each pair, whose two ends may be the same. Nothing if `stop` was set meanwhile.
  std::optional<Buffer<RouteSummary>> solve(std::span<const Ends> pairs, const std::atomic<bool>* stop) const;

  // False if the lengths are fractions, or have been found too large for one word.
  bool is_packed() const { return is_packed_; }

 private:
  // Where the fields of a PackedLength begin. The hops are the lowest.
  struct Packing {
    unsigned first_shift;
    unsigned second_shift;
  };
  template <class Weight>
  using BothWays = std::array<SweptShortcuts<Weight>, 2>;  // up, then down

  std::optional<Packing> choose_packing() const;
  template <class Weight, class Convert>
  BothWays<Weight> shortcuts_as(const Convert& convert) const;

  ExactHierarchy exact_;
  InstructionSet instructions_;
  CommonAncestors ancestors_;
  Packing packing_{};
  BothWays<PackedLength> packed_;
  mutable std::atomic<bool> is_packed_ = false;
  mutable std::once_flag widened_;
  mutable BothWays<WideLength> wide_;
};

}  // namespace pathmill
