// Returns the best route through a customised hierarchy.
//
// Both ends climb the elimination tree, which needs no queue, and the best of their common ancestors is the
// top of the route. Of routes that tie in both weights, it finds one with the fewest hops.
//
// Source: Dibbelt, Strasser and Wagner, "Customizable Contraction Hierarchies".
#pragma once

#include <bit>

#include "kernels/base/route_finder.hpp"
#include "kernels/roads/hierarchy/exact_metric.hpp"

namespace pathmill {

class TreeSearch final : public RouteFinder {
 public:
  explicit TreeSearch(const ExactHierarchy& exact);

  std::optional<Totals> find(Ends ends, Allowance& allowance) override;
  Route route() override;

 private:
  struct Arrival {
    std::uint64_t first;  // the bits of a length
    std::uint64_t second;
    std::uint64_t step;  // from the top: the hops so far, the depth that it came from, and the subpath
  };
  struct Climb {
    Depth start{};
    IdVector<Depth, Arrival> arrival;
    IdVector<Depth, Rank> rank;

    Length length(Depth depth) const {
      return {std::bit_cast<double>(arrival[depth].first), std::bit_cast<double>(arrival[depth].second)};
    }
    void begin_at(Depth depth);
  };

  std::uint64_t hops_at(const Climb& climb, Depth depth) const {
    return climb.arrival[depth].step >> hop_shift_;
  }
  void relax(Climb& climb, Rank rank, Length best);

  ExactHierarchy exact_;
  unsigned hop_shift_;  // a route with more hops than fit above it only loses the tie-break
  Climb forward_;
  Climb backward_;
  Depth top_{};
  SubpathUnpacker unpacker_;
  std::vector<Subpath> descent_;  // the subpaths below the core
  std::vector<Subpath> stack_;
  std::vector<Subpath> subpaths_;
};

}  // namespace pathmill
