// Returns which arcs can lie on a fastest route from some origin to some destination, at any time of day.
//
// The hierarchy is customised twice, with each arc's least and its greatest travel time. No part of a fastest
// route can take longer than the greatest distance between its ends. So each shortcut that leads up from an
// origin or down to a destination is allowed that much, and hands its allowance down to the triangles whose
// least time fits into it. An arc is kept if its shortcut allows its own least time.
//
// Source: the corridors of Batz, Geisberger, Sanders and Vetter, "Minimum Time-Dependent Travel Times with
// Contraction Hierarchies".
#pragma once

#include <span>

#include "kernels/roads/hierarchy/hierarchy.hpp"
#include "kernels/roads/timed/timed_graph.hpp"

namespace pathmill::timed {

class ArcFilter {
 public:
  // Borrows the hierarchy.
  ArcFilter(const TimedGraph& graph, const Hierarchy& hierarchy, std::span<const VertexId> origins,
            std::span<const VertexId> destinations);

  bool keeps(VertexId tail, VertexId head, const TimedArc& arc) const;
  const Hierarchy& hierarchy() const { return hierarchy_; }

 private:
  using Times = IdBuffer<Shortcut, double>;

  double least_time(const TimedArc& arc) const;
  void customise(const TimedGraph& graph, Times& least, Times& most) const;
  void allow_above(std::span<const VertexId> ends, Shortcut (*shortcut_of)(LinkId), const Times& most);
  void hand_down(const Times& least, const Times& most);

  const Hierarchy& hierarchy_;
  IdVector<ProfileId, double> least_factor_;
  Times allowance_;  // below 0 for a shortcut that no route needs
};

}  // namespace pathmill::timed
