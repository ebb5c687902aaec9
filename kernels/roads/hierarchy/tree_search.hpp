// Returns the best route through a customised hierarchy.
//
// Both ends climb the elimination tree, which needs no queue, and the best of their common ancestors is the
// top of the route. The climbs add up the first weight alone, and note each shortcut that was as good as any
// before it. Only the few of those that lie on a shortest route are then weighed in full. Of routes that tie
// in both weights, it finds one with the fewest hops.
//
// Source: Dibbelt, Strasser and Wagner, "Customizable Contraction Hierarchies".
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/base/route_finder.hpp"
#include "kernels/roads/hierarchy/exact_metric.hpp"

namespace pathmill {

class TreeSearch final : public RouteFinder {
 public:
  explicit TreeSearch(const ExactHierarchy& exact);

  std::optional<Totals> find(Ends ends, Allowance& allowance) override;
  Route route() override;

 private:
  struct Step {
    std::uint32_t shortcut;  // below the core a subpath, and else a place among the metric's shortcuts
    std::uint16_t lower;     // depths
    std::uint16_t upper;
  };
  struct Arrival {
    Length length;
    std::uint32_t hops;
    Subpath subpath;
    Depth from;
  };
  struct Climb {
    const ExactShortcuts& shortcuts;
    bool is_up;
    Depth start{};
    std::size_t core_depths = 0;  // how many of the ancestors lie in the core
    IdVector<Depth, double> least{};
    IdVector<Depth, Arrival> arrival{};  // only on shortest routes
    Buffer<Step> steps{};
    std::size_t step_count = 0;

    bool is_low(Depth depth) const { return index_of(depth) >= core_depths; }
  };

  void begin(Climb& climb, Rank end) const;
  void relax(Climb& climb, Rank rank, Depth depth, double best) const;
  void weigh_in_full(Climb& climb);

  ExactHierarchy exact_;
  Climb forward_;
  Climb backward_;
  std::vector<Depth> tops_;  // of all routes that are best in the first weight
  IdVector<Depth, std::uint8_t> is_on_route_;
  std::vector<Step> tight_;
  Depth top_{};
  SubpathUnpacker unpacker_;
  std::vector<Subpath> descent_;  // the subpaths below the core
  std::vector<Subpath> stack_;
  std::vector<Subpath> subpaths_;
};

}  // namespace pathmill
