// Returns lower bounds for one trip that know where the chargers are, for a vehicle that has chosen where it
// will charge next.
//
// The bounds of outlook.hpp let a vehicle charge anywhere, so they miss the detours to chargers. Here each
// charger gets a line for each price of energy: who arrives there with a spare charge q needs at least
// `rest − price × q` until the end. The lines follow from those of the chargers within range, by Bellman's
// equation. They start as the plain bounds and only rise, so it is safe to stop at any point.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "kernels/roads/itinerary/labels.hpp"

namespace pathmill::itinerary {

class ChargerBounds {
 public:
  // For a journey of two stops with a battery, which must outlive the calls that follow.
  void aim(const Journey& journey, Terrain::Gauge& to_target);

  // By rising energy, from the source or from a charger. These take a vertex of the topology.
  std::span<const Hop> hops_from(VertexId vertex);
  Remainder way_to(ChargerId charger, VertexId vertex);

  // For states that charge next at `goal`, which is `way` ahead. With no_more_charging that is the target.
  double earliest_end(ChargerId goal, const Remainder& way, std::span<const State> corners) const;

 private:
  using Lines = std::array<double, price_count + 1>;  // at no price, and at each of the terrain's

  void back_up_those_on_the_way();
  bool back_up(ChargerId charger);
  void lower_to(Lines& lines, const Lines& prices, const Remainder& way, const Lines& rest) const;

  const Terrain* terrain_ = nullptr;
  Battery battery_;
  Lines prices_{};
  VertexId source_{};
  std::vector<Hop> from_source_;
  IdVector<ChargerId, Remainder> to_target_;
  IdVector<ChargerId, Lines> rest_;
  std::optional<Terrain::Gauge> outward_;
  std::vector<std::unique_ptr<Terrain::Gauge>>
      gauges_;  // to chargers; the one that was used last comes first
};

}  // namespace pathmill::itinerary
