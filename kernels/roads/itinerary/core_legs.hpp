// Returns what LegSearch does for one leg without breaks and a battery, but crosses the timed core. Under
// changing traffic that is many times as quick, since the core has bounds for the hour.
//
// The core knows no U-turns far from turn rules, and a best leg makes those only near its two stops. So the
// roads there are searched arc by arc, with their U-turns, and the core joins the rims of the two zones.
// Turning at a rim is then free, which can only make a leg too quick. If no route that is found does so, all
// of them are the best. The zones are made so wide that this nearly always holds.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "kernels/roads/itinerary/leg_search.hpp"
#include "kernels/roads/timed/core/fastest_routes.hpp"

namespace pathmill::itinerary {

class CoreLegs {
 public:
  // Borrows both. The preprocessing has a core of this very graph.
  CoreLegs(const timed::TimedGraph& graph, const timed::Preprocessing& preprocessing);

  // For a vehicle that may wait anywhere. Nothing if the leg is left to LegSearch: the zones meet, or a route
  // turns at a rim or uses an edge that the vehicle avoids.
  std::optional<Arrivals> run(const Journey& journey, const Pass& pass, Labels& labels, Allowance& allowance);

 private:
  enum class StepId : std::uint32_t {};
  enum class Nearness : std::uint8_t { far, at_the_stop, within };  // to the next stop

  // The end of a route within one of the zones. One without a step before it is at a start, or at a goal of
  // the core.
  struct Step {
    double time;
    Cost cost;
    VertexId vertex;
    VertexId behind = no_id<VertexId>;
    WayOut way = {};
    StepId before = no_id<StepId>;
    double rim = HUGE_VAL;  // from this time on, turning back for free beats no legal U-turn on the way
  };
  using Queued = std::tuple<double, double, StepId>;  // by time, and then by cost

  void lay_out_next_zone(double ready);
  bool may_turn_back(VertexId vertex, ArcId onward) const;
  bool leave_first_zone(std::span<const LabelId> starts);
  std::optional<std::vector<StepId>> cross_next_zone(Instant known_until);
  bool drive_route(StepId last, std::uint32_t stance, Arrivals& found);

  void go_on(StepId before, const WayOut& way);
  void go_on_from(StepId before, bool stays_near);
  std::optional<StepId> next_step();
  std::uint32_t stance_entered_by(ArcId arc) const;
  StepId add_ways_to(StepId last, std::vector<WayOut>& ways) const;

  const timed::TimedGraph& graph_;
  timed::FastestRoutes routes_;
  bool has_flat_arcs_ = false;  // on which a later start can arrive as early

  // Of the leg in hand.
  const Journey* journey_ = nullptr;
  const Pass* pass_ = nullptr;
  Labels* labels_ = nullptr;
  ScratchMap<VertexId, Nearness> nearness_;
  ScratchMap<ArcId, std::uint8_t> is_driven_;
  IdVector<StepId, Step> steps_;  // those at the starts come first
  Heap<Queued> queue_;
  std::vector<timed::Root> roots_;
  std::vector<StepId> root_steps_;
  std::vector<VertexId> goals_;
  Duration zone_width_;  // of the next stop's
  bool has_waited_ = false;
};

}  // namespace pathmill::itinerary
