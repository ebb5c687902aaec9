// Returns a trip's corridor: the arcs that a schedule below a ceiling on the cost can use, and for each of
// their ends eight Lagrangian lower bounds on the way that is left.
//
// A forward pass carries the eight lanes from the source. It drops an arc that, with the potential at its
// head, exceeds the ceiling or the deadline in any lane. A backward pass over the arcs that remain then does
// the same from the target. Both weigh an arc only within the interval in which the trip can use it, so they
// know the traffic and the tolls of the trip's own hours, which the potentials do not. Neither can lose a
// schedule within the ceiling: once a vertex's lanes are no more than that schedule weighs up to it, its next
// arc passes.
//
// Source, for weights by the interval of use: Werner and Zeitz, "Combining Predicted and Live Traffic with
// Time-Dependent A* Potentials".
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "kernels/model/allowance.hpp"
#include "kernels/roads/timed/core/core_potentials.hpp"
#include "kernels/roads/timed/core/path_traffic.hpp"
#include "kernels/roads/timed/core/preprocessing.hpp"
#include "kernels/roads/timed/core/trip_arcs.hpp"
#include "kernels/roads/timed/model/shortlist.hpp"
#include "kernels/roads/timed/model/trip_windows.hpp"

namespace pathmill::timed {

// It is a graph with numbers of its own, which the functions below take unless they say otherwise.
class Corridor {
 public:
  static constexpr VertexId source{0};
  static constexpr VertexId target{1};

  struct Arc {
    CoreArc way;  // its other end is a number of the corridor
    VertexId tail;
    ArcId next_into_head;

    VertexId head() const { return id_at<VertexId>(index_of(way.other)); }
  };

  // Made of the arcs of `core`, or of the graph's own if that is null. Without `potentials` the trip's
  // windows stand in for them.
  Corridor(const TimedGraph& graph, const Preprocessing& preprocessing, const TimedCore* core,
           CorePotentials* potentials);

  // False if the allowance ran out. The traffic must outlive the calls that follow.
  [[nodiscard]] bool build(const Traffic& traffic, const Trip& trip, Cost ceiling, Allowance& allowance);

  const Traffic& traffic() const { return *traffic_; }
  const Trip& trip() const { return trip_; }
  Instant horizon() const { return horizon_; }
  const LagrangianBound& bound() const { return bound_; }  // for the trip's value of time
  PathTraffic& paths() { return paths_; }

  // No_id for a vertex of the graph that is on no schedule within the ceiling.
  VertexId find(VertexId in_graph) const {
    const VertexId own = number_[arcs_.place_of(in_graph)];
    return own != no_id<VertexId> && contains(own) ? own : no_id<VertexId>;
  }
  VertexId in_graph(VertexId vertex) const { return arcs_.vertex_at(number_.touched()[index_of(vertex)]); }
  bool contains(VertexId vertex) const { return states_[vertex].is_reached; }

  // Some lead to vertices that it does not contain.
  IdRange<ArcId> arcs_from(VertexId tail) const { return {states_[tail].first_arc, states_[tail].end_arc}; }
  const Arc& arc(ArcId id) const { return kept_[id]; }

  const Lanes& lanes_left(VertexId vertex) const { return visits_[vertex].length; }
  // Nobody who is there less than this before the horizon is in time. If the trip has rules, it is also a
  // lower bound on the travel time at any moment.
  Duration time_left(VertexId vertex) const { return bound_.lagrangian().time_in(lanes_left(vertex)); }
  Instant earliest(VertexId vertex) const { return traffic_->start() + states_[vertex].time_beyond; }

  std::size_t size() const { return reached_count_; }
  std::size_t bytes() const;

 private:
  static constexpr std::uint32_t not_queued = ~0U;

  struct Visit {
    Lanes length;  // the least from the end at which the pass started
    Lanes room;    // the most, as signed numbers, that it may be for a schedule within the ceiling
  };
  struct State {
    Duration time_beyond;  // the least from here to the end at which the pass finishes
    ArcId first_arc{};
    ArcId end_arc{};
    ArcId last_arc_into = no_id<ArcId>;
    std::uint32_t key = not_queued;
    bool is_reached = false;
  };

  inline VertexId number_of(CoreVertex place);
  inline void leave_room(VertexId vertex, const Lanes& beyond);
  inline void improve(VertexId vertex, const Lanes& length);
  inline void scan_forward(VertexId tail);
  inline void scan_backward(VertexId head);
  template <bool is_forward>
  inline bool pass(Allowance& allowance);
  inline void turn_round();
  inline bool run(Allowance& allowance);
  bool run_portable(Allowance& allowance);
  PATHMILL_AVX2 bool run_avx2(Allowance& allowance);

  Lanes limit_{};
  const Preprocessing& preprocessing_;
  const LagrangianLanes& lagrangian_;
  CorePotentials* potentials_;
  std::optional<TripWindows> windows_;  // without potentials
  TripArcs arcs_;
  PathTraffic paths_;

  const Traffic* traffic_ = nullptr;
  Trip trip_{};
  Instant horizon_;
  LagrangianBound bound_;
  bool needs_travel_times_ = false;  // in the time lane, and not the sharper latest departures
  std::size_t key_lane_ = 0;
  bool goes_by_gain_ = false;  // a key is the least lane that improved, and else the key lane
  std::size_t reached_count_ = 0;
  ScratchMap<CoreVertex, VertexId> number_;
  IdBuffer<VertexId, Visit> visits_;
  IdVector<VertexId, State> states_;
  IdBuffer<ArcId, Arc> kept_;
  Shortlist<CoreArc> hopeful_;
  Heap<std::uint64_t> queue_;  // a key, then a vertex
};

}  // namespace pathmill::timed
