// The shortest restless walk without U-turns, by breadth-first search from both ends.
//
// Its length bounds every chain from below, and on real data it mostly is a chain. Where it is not, the same
// search collects the contacts that short walks use, and the exact kernels look at those alone.
#pragma once

#include <optional>

#include "kernels/restless/corridor.hpp"
#include "kernels/restless/walk_front.hpp"

namespace pathmill {

class WalkSearch {
 public:
  WalkSearch(const Network& network, const ContactIndex& index);

  // Raises the floor of `finding` to the length of the shortest walk, which is endless if there is none.
  // Returns a chain of that length if it comes across one. The ends must differ.
  Chain find_shortest(const ChainQuestion& question, Finding& finding, Allowance& allowance);

  // A corridor with every chain of up to `least` hops, and of up to `most` as far as `visits` visits go.
  std::optional<Corridor> collect(const ChainQuestion& question, Hops least, Hops most, std::size_t visits,
                                  Allowance& allowance);

  // The size of the last search.
  std::size_t visit_count() const { return forward_.visits().size() + backward_.visits().size(); }

 private:
  // Both aim the fronts at each other.
  bool is_exhausted() { return forward_.aim_at(backward_) == 0; }
  WalkFront& smaller() {
    return forward_.aim_at(backward_) <= backward_.aim_at(forward_) ? forward_ : backward_;
  }
  Hops depth() const { return forward_.depth() + backward_.depth(); }
  WalkFront& other_than(const WalkFront& front) { return &front == &forward_ ? backward_ : forward_; }
  Chain join(const WalkFront& front);

  WalkFront forward_;
  WalkFront backward_;
};

}  // namespace pathmill
