// The labels of an itinerary's searches, and the way back from the last of them to a schedule.
//
// A label is one sequence of moves, with the convex set of states that it can end in. Labels outlive the
// search that made them, since a later one may go on from its arrivals.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/roads/itinerary/itinerary.hpp"
#include "kernels/roads/itinerary/states.hpp"
#include "kernels/roads/itinerary/stops.hpp"
#include "kernels/roads/itinerary/terrain.hpp"

namespace pathmill::itinerary {

enum class LabelId : std::uint32_t {};

enum class Move : std::uint8_t {
  arrive,  // at a stop of the tour, in the states of its parent or some of them
  serve,   // that stop, perhaps with a break or a charge
  pause,   // on the way, for a break or a charge
  drive,
};

// Besides a charger, a label may be bound for these.
inline constexpr ChargerId any_charger = no_id<ChargerId>;
inline constexpr ChargerId no_more_charging{index_of(any_charger) - 1};

struct Label {
  Move move;
  LabelId parent;
  VertexId vertex;
  std::uint32_t stop;                 // the last one that it has reached
  std::uint32_t stance = 0;           // at that stop, after `arrive` and `serve`
  WayOut way = {};                    // of `drive`
  ChargerId goal = any_charger;       // where it will charge next
  VertexId behind = no_id<VertexId>;  // going back there is a U-turn that the graph does not price
  bool can_wait = true;               // it could also be here later, in the same state otherwise
  bool is_break = false;
  bool charges = false;
  Cost cost = {};  // without tolls; it only breaks ties
  std::uint32_t first_corner = 0;
  std::uint32_t corner_count = 0;
};

// All that is fixed while the labels of one itinerary are made.
struct Journey {
  const Terrain& terrain;
  const timed::Traffic& traffic;
  Vehicle vehicle;
  bool waits_anywhere = true;           // false once the vehicle's own Waiting is enforced
  std::vector<const Stop*> stops = {};  // those that it visits

  bool allows_waiting_at(VertexId vertex) const {
    return vehicle.waiting == Waiting::anywhere ||
           (vehicle.waiting == Waiting::at_rest_stops && terrain.is_rest_stop(vertex));
  }
  bool can_wait_at(VertexId vertex) const { return waits_anywhere || allows_waiting_at(vertex); }
  // Values that differ by less are equal on paper.
  State rounding_near(double time) const {
    const double of_time = 1e-12 * (1 + std::abs(time));
    return {of_time, of_time, vehicle.has_battery() ? 1e-12 * vehicle.battery.capacity : 0, of_time, 0};
  }
};

// A limit is met if it is missed by no more than so many roundings, which a long route may add up.
inline constexpr double roundings_allowed = 200;

// An arrival counts as earlier or later only if it is so by more than rounding can explain.
inline double clearly_before(double time, const Journey& journey) {
  return time - 4 * roundings_allowed * journey.rounding_near(time)[clock];
}
inline double clearly_after(double time, const Journey& journey) {
  return time + 4 * roundings_allowed * journey.rounding_near(time)[clock];
}
// Later by a trifle for each rank, so that among times that are equal on paper the least rank comes first.
inline double behind_its_ties(double time, double rank, const Journey& journey) {
  return time + std::min(2 * rank, roundings_allowed / 2) * journey.rounding_near(time)[clock];
}

class Labels {
 public:
  LabelId add(Label label, std::span<const State> corners);
  const Label& operator[](LabelId id) const { return labels_[id]; }
  std::span<const State> corners_of(LabelId id) const {
    return {corners_.data() + labels_[id].first_corner, labels_[id].corner_count};
  }
  State lower_corner_of(LabelId id) const { return lower_corner(corners_of(id)); }

  std::size_t size() const { return labels_.size(); }
  std::size_t bytes() const { return labels_.size() * sizeof(Label) + corners_.size() * sizeof(State); }
  void keep_first(std::size_t count);

  // The schedule that ends in the best state of an arrival: that of the least mark, and then the earliest. It
  // has a visit for each of the journey's stops up to there.
  Itinerary trace_back(LabelId arrival, const Journey& journey) const;

 private:
  IdVector<LabelId, Label> labels_;
  std::vector<State> corners_;
};

}  // namespace pathmill::itinerary
