// Returns the eight distances between one anchor and any vertex, as potentials for A*. Lanes::far stands for
// anything from there up, and for no path.
//
// Each is worked out when it is first asked for, from those of its ancestors. A goal-directed search thus
// pays only for its corridor.
//
// Source: Strasser and Zeitz, "A Fast and Tight Heuristic for A* in Road Networks".
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/roads/hierarchy/lane_metric.hpp"

namespace pathmill {

class LaneDistances {
 public:
  enum class Direction : std::uint8_t { to_anchor, from_anchor };

  LaneDistances(const Hierarchy& hierarchy, const LaneMetric& metric, InstructionSet instructions,
                Direction direction = Direction::to_anchor);

  // Changes to another metric of the same hierarchy. The anchor must then be set again.
  void set_metric(const LaneMetric& metric);

  // Keeps what it knows if the anchor stays the same.
  void set_anchor(VertexId anchor);

  // For an anchor below the hierarchy: it is `lengths[d]` away from the ancestor of `lowest` at each depth d.
  void set_anchor(Rank lowest, const IdBuffer<Depth, Lanes>& lengths);

  // For an anchor outside the hierarchy, which is joined to some of its vertices.
  struct Anchor {
    Lanes length;
    VertexId vertex;
  };
  void set_anchors(std::span<const Anchor> anchors);

  const Lanes& at(Rank rank) {
    if (known_in_[rank] != round_) resolve(rank);
    return distance_[rank];
  }
  const Lanes& at(VertexId vertex) { return at(hierarchy_.rank[vertex]); }

 private:
  void start_round(Rank lowest);
  void resolve(Rank rank);
  inline void climb_from_anchor();
  inline void descend();
  void run_portable(bool is_climb);
  PATHMILL_AVX2 void run_avx2(bool is_climb);
  void run(bool is_climb);

  const Hierarchy& hierarchy_;
  Direction direction_;
  const LaneShortcuts* anchor_shortcuts_ = nullptr;
  const LaneShortcuts* vertex_shortcuts_ = nullptr;
  InstructionSet instructions_;
  Rank anchor_ = no_id<Rank>;
  std::uint32_t round_ = 0;
  IdBuffer<Rank, Lanes> distance_;
  IdBuffer<Rank, std::uint32_t> known_in_;
  std::vector<Rank> chain_;  // unknown ranks, each the child of the next
};

}  // namespace pathmill
