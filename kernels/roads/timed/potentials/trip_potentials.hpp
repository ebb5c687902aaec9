#pragma once

#include "kernels/roads/timed/potentials/corridor_potentials.hpp"
#include "kernels/roads/timed/potentials/slice_potentials.hpp"

namespace pathmill::timed {

// The larger of the potentials that were made for a trip. The cost left includes the paid time.
struct TripPotentials {
  struct AtVertex {
    const TripPotentials& bounds;
    VertexId vertex;
    const Lanes* lanes;
    SlicePotentials::AtVertex sliced;

    Duration time_left() const {
      if (bounds.corridor == nullptr)
        return bounds.slices != nullptr ? sliced.time_left : bounds.space.time_left(vertex);
      return lanes != nullptr ? bounds.space.bound().lagrangian().time_in(*lanes) : Duration::infinite();
    }
    Instant latest(Instant horizon) const {
      return bounds.slices != nullptr ? std::min(sliced.latest, horizon - time_left())
                                      : horizon - time_left();
    }
    Cost cost_left(Instant now) const {
      const Cost priced =
          lanes != nullptr ? bounds.space.bound().least_cost(*lanes, bounds.space.horizon() - now) : Cost{};
      if (bounds.slices == nullptr) return priced;
      const double wage = bounds.space.trip().wage.value;
      return std::max(priced,
                      bounds.slices->cost_left(sliced, now) + Cost{wage > 0 ? wage * time_left().value : 0});
    }
  };

  AtVertex at(VertexId vertex) const {
    return {*this, vertex, corridor != nullptr ? corridor->lanes_at(vertex) : nullptr,
            slices != nullptr ? slices->at(vertex) : SlicePotentials::AtVertex{}};
  }
  std::size_t bytes() const {
    return (corridor != nullptr ? corridor->bytes() : 0) + (slices != nullptr ? slices->bytes() : 0);
  }

  SearchSpace& space;
  const CorridorPotentials* corridor;
  const SlicePotentials* slices;
};

}  // namespace pathmill::timed
