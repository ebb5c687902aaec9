// Returns the best routes from one origin, given the least cost from there to every vertex.
//
// It walks back from the destination along arcs that those costs make tight, and remembers each vertex's arc
// for the next destination. Arcs of no cost can form tight cycles, so a walk that meets itself backs up.
#pragma once

#include <vector>

#include "kernels/roads/equilibrium/least_costs.hpp"

namespace pathmill {

class BestRoutes {
 public:
  explicit BestRoutes(const Topology& topology) : in_(topology.in), marks_(topology.vertex_count()) {}

  // Borrows the costs.
  void start(const PresentCosts& costs, const LeastCosts& least, std::size_t lane, VertexId origin);

  // Calls visit(arc of Topology::in) from a destination that can be reached back to the origin.
  void walk_back(VertexId destination, const auto& visit) {
    if (marks_[destination].stamp != joined()) join(destination);
    for (VertexId vertex = destination; vertex != origin_; vertex = marks_[vertex].parent)
      visit(marks_[vertex].arc);
  }

 private:
  struct Mark {
    std::uint64_t stamp = 0;
    ArcId arc{};
    VertexId parent{};
  };

  std::uint64_t joined() const { return origin_stamp_; }
  void join(VertexId destination);

  const Adjacency& in_;
  const PresentCosts* costs_ = nullptr;
  const LeastCosts* least_ = nullptr;
  std::size_t lane_ = 0;
  VertexId origin_{};
  IdVector<VertexId, Mark> marks_;
  std::uint64_t last_stamp_ = 0;
  std::uint64_t origin_stamp_ = 0;  // marks the vertices whose arcs lead back to the origin
  std::vector<VertexId> walk_;
};

}  // namespace pathmill
