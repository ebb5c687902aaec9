// Returns the largest of the bounds that slices give under three prices of time, around the best one.
//
// The bound at the source is concave in the price. So the prices step from a guess to the side where it
// rises, until it falls again.
#pragma once

#include "kernels/roads/timed/potentials/slice_potentials.hpp"

namespace pathmill::timed {

class PricedPotentials {
 public:
  static constexpr std::size_t price_count = 3;

  struct AtVertex {
    std::span<SlicePotentials* const> slices;
    std::array<SlicePotentials::AtVertex, price_count> sliced{};

    Instant latest(Instant /*horizon*/) const { return sliced[0].latest; }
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

  PricedPotentials(const TimedGraph& graph, SearchSpace& space, InstructionSet instructions)
      : space_(space),
        slices_{{{graph, space, instructions}, {graph, space, instructions}, {graph, space, instructions}}} {}

  // For the schedules up to a ceiling, at first under a guessed price alone. False if the allowance ran out.
  [[nodiscard]] bool guess(Cost ceiling, Allowance& allowance);
  [[nodiscard]] bool refine(Cost ceiling, Allowance& allowance);

  AtVertex at(VertexId vertex) const {
    AtVertex here{best_first_};
    for (std::size_t price = 0; price < best_first_.size(); ++price)
      here.sliced[price] = best_first_[price]->at(vertex);
    return here;
  }

  const SearchSpace& space() const { return space_; }
  Cost at_source() const { return bound_of(*best_first_.front()); }
  std::size_t size() const { return best_first_.front()->size(); }
  std::size_t bytes() const;

 private:
  Cost bound_of(const SlicePotentials& slices) const;
  // Whether the price gives the best bound so far. It takes the place of the worst.
  bool try_price(double price, Cost ceiling, Allowance& allowance);

  SearchSpace& space_;
  std::array<SlicePotentials, price_count> slices_;
  std::vector<SlicePotentials*> best_first_;
  double guessed_price_ = 0;
};

}  // namespace pathmill::timed
