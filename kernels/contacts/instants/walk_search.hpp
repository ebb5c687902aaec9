// Returns the shortest restless walk without U-turns, by breadth-first search from both ends.
//
// Its length bounds every chain from below, and on real data it mostly is a chain. Where it is not, the same
// search collects the contacts that short walks use, and the exact kernels look at those alone.
//
// Bentert, Himmel, Nichterlein and Niedermeier, "Efficient computation of optimal temporal walks under
// waiting-time constraints".
#pragma once

#include <optional>

#include "kernels/contacts/instants/event_subgraph.hpp"
#include "kernels/contacts/instants/walk_frontier.hpp"

namespace pathmill {

class WalkSearch {
 public:
  WalkSearch(const Network& network, const ContactIndex& index);

  // Raises the lower bound of `bounds` to the length of the shortest walk, which is endless if there is none.
  // Returns a chain of that length if it comes across one. The ends must differ.
  Chain find_shortest(const ChainQuery& question, HopBounds& bounds, Allowance& allowance);

  // A subgraph with every chain of up to `least` hops, and of up to `most` as far as `visits` visits go.
  std::optional<EventSubgraph> collect(const ChainQuery& question, Hops least, Hops most, std::size_t visits,
                                       Allowance& allowance);

  // Lends one frontier to a search from one end.
  WalkFrontier& frontier(TimeDirection direction) {
    return direction == TimeDirection::forward ? forward_ : backward_;
  }

  // The size of the last search.
  std::size_t visit_count() const { return forward_.visits().size() + backward_.visits().size(); }

 private:
  // Both aim the fronts at each other.
  bool is_exhausted() { return forward_.aim_at(backward_) == 0; }
  WalkFrontier& smaller() {
    return forward_.aim_at(backward_) <= backward_.aim_at(forward_) ? forward_ : backward_;
  }
  Hops depth() const { return forward_.depth() + backward_.depth(); }
  WalkFrontier& other_than(const WalkFrontier& front) { return &front == &forward_ ? backward_ : forward_; }
  Chain join(const WalkFrontier& front);

  WalkFrontier forward_;
  WalkFrontier backward_;
};

}  // namespace pathmill
