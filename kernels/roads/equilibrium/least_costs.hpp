// Returns the least cost from several origins to every vertex, under costs that change in each iteration.
//
// With a hierarchy, one pass over its triangles takes in the new costs. The origins then climb it, and come
// down in one sweep with a vector lane each. Without a hierarchy each origin runs Dijkstra's search. The
// costs stay in floating point, since ticks would be too coarse for the tightest gaps.
//
// Source: Delling, Goldberg, Nowatzyk and Werneck, "PHAST: Hardware-Accelerated Shortest Path Trees".
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "kernels/base/dijkstra.hpp"
#include "kernels/roads/hierarchy/hierarchy.hpp"

namespace pathmill {

// Borrows the topology and the hierarchy, which may be null.
class PresentCosts {
 public:
  PresentCosts(const Topology& topology, const Hierarchy* hierarchy)
      : topology_(topology), hierarchy_(hierarchy) {}

  // An infinite cost closes a row.
  void set(const IdVector<RowId, double>& costs);
  double of(ArcId entering) const { return entering_[entering]; }  // an arc of Topology::in

 private:
  friend class LeastCosts;

  void customise(const Hierarchy& hierarchy);

  const Topology& topology_;
  const Hierarchy* hierarchy_;
  IdVector<ArcId, double> entering_;
  IdVector<LinkId, double> up_;
  IdVector<LinkId, double> down_;
  EdgeWeights weights_;  // without a hierarchy
};

// One thread's search.
class LeastCosts {
 public:
  static constexpr std::size_t lanes = 8;

  void search(const PresentCosts& costs, std::span<const VertexId> origins);  // at most `lanes`
  double to(VertexId vertex, std::size_t lane) const {
    return least_[rank_ == nullptr ? index_of(vertex) : index_of(rank_[index_of(vertex)])].of[lane];
  }

 private:
  struct alignas(64) Lanes {
    std::array<double, lanes> of;
  };

  void sweep(const PresentCosts& costs, std::span<const VertexId> origins);

  const Rank* rank_ = nullptr;
  std::vector<Lanes> least_;  // by rank, or without a hierarchy by vertex
};

}  // namespace pathmill
