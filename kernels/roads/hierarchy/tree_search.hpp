// Returns the best route through a customised hierarchy.
//
// Both ends climb the elimination tree, which needs no queue, and the best of their common ancestors is the
// top of the route.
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
    std::uint64_t step;

    Rank from() const { return id_at<Rank>(step >> 32); }
    Subpath subpath() const { return id_at<Subpath>(step & 0xffffffff); }
  };
  struct Climb {
    Depth start{};
    IdVector<Depth, Arrival> arrival;

    Length length(Depth depth) const {
      return {std::bit_cast<double>(arrival[depth].first), std::bit_cast<double>(arrival[depth].second)};
    }
    void begin_at(Depth depth);
  };

  void relax(Climb& climb, Rank rank, Length best);

  ExactHierarchy exact_;
  Climb forward_;
  Climb backward_;
  Depth top_{};
  SubpathUnpacker unpacker_;
  std::vector<Subpath> descent_;  // the subpaths below the core
  std::vector<Subpath> stack_;
  std::vector<Subpath> subpaths_;
};

}  // namespace pathmill
