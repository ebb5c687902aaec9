// The kernel `two-step`. Returns the cheapest schedule within a window.
//
// Every vertex has a step function: the least cost of being there by each time. The first step of the method
// takes the vertex whose unprocessed part of that function has the least value, and carries that value over
// its arcs for the departures that no cheaper value has served. The target's first value is thus the least
// cost. The second step reads off the route and the waits, here through parent pointers, since the paper's
// search for predecessors can circle on edges that cost and take nothing. A function ends at the last moment
// from which the target can still be reached in time.
//
// Values become final by rising cost, so all that matters of a function is the earliest time that it covers
// so far. The values of one cost are made final together, and their profiles are fetched before any is read.
//
// Source: Yang, Gao, Yu and Li, "Finding the Cost-Optimal Path with Time Constraint over Time-Dependent
// Graphs", sections 3.2 to 3.5.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/base/heap.hpp"
#include "kernels/base/radix_queue.hpp"
#include "kernels/base/scratch_map.hpp"
#include "kernels/model/allowance.hpp"
#include "kernels/roads/timed/model/trip_windows.hpp"

namespace pathmill::timed {

class TwoStep {
 public:
  explicit TwoStep(const TimedGraph& graph);

  Outcome solve(const Traffic& traffic, const Trip& trip, Allowance& allowance);

 private:
  enum class PieceId : std::uint32_t {};

  // One value of a vertex's function, which holds from `arrive` on.
  struct Piece {
    Instant arrive;
    Instant leave;  // from the previous vertex
    VertexId vertex;
    VertexId previous;
    ArcId arc;
    PieceId parent;
    bool operator<(const Piece& other) const { return arrive < other.arrive; }
  };
  // The final part of a vertex's function.
  struct Function {
    Instant earliest = Instant::never();
    Instant served_from = Instant::never();  // by values below `cost`
    Cost cost{-1};                           // at `earliest`
    PieceId newest = no_id<PieceId>;
    bool operator==(const Function& other) const { return newest == other.newest; }
  };
  // An arc that a piece is about to be carried over.
  struct Onward {
    PieceId piece;
    ArcId arc;
    Instant served_from;
    Instant latest;
  };

  inline void make_final(const Piece& piece, Cost cost, std::size_t first_of_wave);
  inline void list_arcs(PieceId id);
  inline std::size_t carry(const Onward& onward, Cost cost);
  Schedule schedule_to(PieceId last, Cost cost) const;

  const TimedGraph& graph_;
  TripWindows windows_;
  ScratchMap<VertexId, Function> functions_;
  IdBuffer<PieceId, Piece> pieces_;  // those that are final
  RadixQueue<Piece> dearer_;
  Heap<Piece> as_dear_;  // reached from the wave in hand at no further cost
  std::vector<Onward> onward_;
};

}  // namespace pathmill::timed
