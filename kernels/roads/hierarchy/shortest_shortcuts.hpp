// Returns which shortcuts of a core may lie on a cheapest path, and which on a fastest one.
//
// An upward pass over the lower triangles measures the shortcuts. A downward pass over the other triangles,
// the perfect customisation, finds those that a detour beats. Both passes take both objectives and both
// directions in one vector of single precision, so a shortcut stays unless it loses by more than rounding.
//
// Source: Dibbelt, Strasser and Wagner, "Customizable Contraction Hierarchies".
#pragma once

#include "kernels/roads/hierarchy/pareto_core.hpp"

namespace pathmill {

class ShortestShortcuts {
 public:
  explicit ShortestShortcuts(const ParetoCore& core);

  bool includes(LinkId link, bool is_up, Objective objective) const {
    return (flags_[link] >> lane_of(is_up, objective) & 1) != 0;
  }

 private:
  static constexpr unsigned lane_of(bool is_up, Objective objective) {
    return (objective == Objective::cost ? 0U : 2U) + (is_up ? 0U : 1U);
  }

  IdBuffer<LinkId, std::uint8_t> flags_;  // one bit for each lane
};

}  // namespace pathmill
