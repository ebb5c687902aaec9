// Lower bounds on the cost to a trip's target that know when each toll applies.
//
// A traveller's prospect is the time now plus the bound on the time left. It never falls along a route. So
// the range of prospects is cut into slices, an arc costs in each its least toll during that slice, and a
// route may only move on to later slices. What is ignored is the time that a route loses against the bound
// within one slice.
//
// One backward A* search carries all slices, and queues a vertex by the least of those that have improved.
// Each visit makes that slice final. The slices are floats, and every sum is rounded down.
#pragma once

#include <array>

#include "kernels/timed/bounds/scope.hpp"

namespace pathmill::timed {

class SliceBounds {
 public:
  SliceBounds(const TimedGraph& graph, Scope& scope);

  // False if the allowance ran out.
  [[nodiscard]] bool build(Allowance& allowance);

  Cost cost_left(VertexId vertex, Instant now) const;
  std::size_t size() const { return stops_.size(); }
  std::size_t bytes() const;

 private:
  static constexpr std::size_t slice_count = 32;
  enum class Place : std::uint32_t {};
  struct alignas(64) Row {
    std::array<float, slice_count> cost;
  };
  struct Stop {
    Instant earliest;
    Duration time_left;
    float cost_behind;
    float queued_at;
    std::uint32_t first_way;  // the arcs that enter it, weighed at its first visit
    std::uint32_t end_way;
  };

  Place place_of(VertexId vertex);
  void add_ways_into(Place head);
  void weigh(const TimedArc& arc, const Stop& tail, Instant last, Row& row) const;
  void visit(Place head);
  void enqueue(Place place, float cost);
  std::size_t slice_of(Instant prospect) const;

  const TimedGraph& graph_;
  Scope& scope_;
  Instant first_prospect_;
  Duration rounding_;  // how far a prospect may fall along a route after all
  double slices_per_unit_ = 0;
  double radius_ = 0;  // what the search has not made final costs at least this from the source to the target
  ScratchMap<VertexId, Place> place_;
  IdVector<Place, Stop> stops_;
  IdBuffer<Place, Row> ahead_;
  std::vector<Place> way_tails_;
  Buffer<Row> way_costs_;
  Heap<std::uint64_t> queue_;  // the bits of a key, then a place
};

}  // namespace pathmill::timed
