// Returns the largest of the bounds that slices give under three prices of time, around the best one.
//
// The bound at the source is concave in the price. So the prices step from a guess to the side where it
// rises, until it falls again.
#pragma once

#include "kernels/roads/timed/slices/fine_slices.hpp"

namespace pathmill::timed {

class PricedSlices {
 public:
  static constexpr std::size_t price_count = 3;

  struct AtVertex {
    std::span<FineSlices* const> slices;
    std::array<FineSlices::AtVertex, price_count> sliced{};

    Instant latest() const { return sliced[0].latest; }
    float remoteness() const { return sliced[0].costs != nullptr ? sliced[0].costs[0] : 0; }
    // By the best price alone.
    Cost rough_cost_left(Instant now) const { return slices[0]->cost_left(sliced[0], now); }
    Cost cost_left(Instant now) const {
      Cost most;
      for (std::size_t price = 0; price < slices.size(); ++price)
        most = std::max(most, slices[price]->cost_left(sliced[price], now));
      return most;
    }
  };

  PricedSlices(const TimedGraph& graph, const TripWindows& windows, InstructionSet instructions)
      : windows_(windows),
        slices_{{{graph, windows, instructions},
                 {graph, windows, instructions},
                 {graph, windows, instructions}}} {}

  // For the schedules up to a ceiling. False if the allowance ran out.
  [[nodiscard]] bool build(Cost ceiling, Allowance& allowance);

  AtVertex at(VertexId vertex) const {
    AtVertex here{best_first_};
    for (std::size_t price = 0; price < best_first_.size(); ++price)
      here.sliced[price] = best_first_[price]->at(vertex);
    return here;
  }

  const TripWindows& windows() const { return windows_; }
  Cost at_source() const { return bound_of(*best_first_.front()); }
  std::size_t bytes() const;

 private:
  Cost bound_of(const FineSlices& slices) const;
  // Whether the price gives the best bound so far. It takes the place of the worst.
  bool try_price(double price, Cost ceiling, Allowance& allowance);

  const TripWindows& windows_;
  std::array<FineSlices, price_count> slices_;
  std::vector<FineSlices*> best_first_;
};

}  // namespace pathmill::timed
