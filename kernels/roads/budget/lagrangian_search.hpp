// Returns a route of least Lagrangian weight, cost + multiplier * time, for any multiplier.
//
// It is A*. The least weight is concave in the multiplier, so the line between the potentials of the two
// nearest lanes is a potential too.
//
// Source: Hart, Nilsson and Raphael, "A Formal Basis for the Heuristic Determination of Minimum Cost Paths".
#pragma once

#include <optional>

#include "kernels/base/heap.hpp"
#include "kernels/roads/budget/corridor.hpp"

namespace pathmill {

class LagrangianSearch {
 public:
  explicit LagrangianSearch(RouteCorridor& corridor) : corridor_(corridor) {}

  // The totals of a route of least Lagrangian weight. Nothing if the allowance ran out.
  std::optional<Totals> find(Multiplier multiplier, Allowance& allowance);
  void stack_subpaths(std::vector<Subpath>& stack) const;

  // Goes on from the last find() to every vertex on a route whose Lagrangian weight is at most `limit`, and
  // measures the least Lagrangian weight from each to the target. Returns false if the allowance ran out.
  bool expand_to(double limit, Allowance& allowance);

  // The least Lagrangian weights from the source and to the target. Infinite outside the expanded part.
  double behind(CorridorVertex vertex) const {
    if (index_of(vertex) >= visits_.size() || !visits_[vertex].is_settled) return infinity;
    return visits_[vertex].weight;
  }
  double ahead(CorridorVertex vertex) const {
    if (index_of(vertex) >= ahead_.size()) return infinity;
    return ahead_[vertex];
  }

 private:
  static constexpr double infinity = Cost::infinite().value;
  struct Visit {
    double weight = infinity;
    Totals totals;
    CorridorVertex parent{};
    Subpath subpath{};
    bool is_settled = false;
  };
  struct Queued {
    double key;
    CorridorVertex vertex;
    bool operator<(const Queued& other) const { return key < other.key; }
  };
  struct BackArc {
    double weight;
    CorridorVertex tail;
    std::uint32_t next;
  };

  double estimate(CorridorVertex vertex) const;
  bool settle_next(Allowance& allowance);
  void measure_ahead(double limit);

  RouteCorridor& corridor_;
  Multiplier multiplier_;
  LaneMix mix_;
  IdVector<CorridorVertex, Visit> visits_;
  IdVector<CorridorVertex, double> ahead_;
  IdVector<CorridorVertex, std::uint32_t> first_back_arc_;
  std::vector<BackArc> back_arcs_;
  Heap<Queued> queue_;
  Heap<Queued> back_queue_;
};

}  // namespace pathmill
