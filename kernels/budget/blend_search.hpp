#pragma once

#include <optional>

#include "kernels/budget/corridor.hpp"
#include "kernels/core/heap.hpp"

namespace pathmill {

// A* for the least blend at any slope. The least blend is concave in the slope, so the line between the two
// nearest lanes bounds it from below.
class BlendSearch {
 public:
  explicit BlendSearch(RouteCorridor& corridor) : corridor_(corridor) {}

  // The totals of a route of least blend. Nothing if the allowance ran out.
  std::optional<Totals> find(Slope slope, Allowance& allowance);
  void stack_pieces(std::vector<Piece>& stack) const;

  // Goes on from the last find() to every spot on a route whose blend is at most `limit`, and measures the
  // least blend from each to the target. Returns false if the allowance ran out.
  bool survey(double limit, Allowance& allowance);

  // The least blends from the source and to the target. Infinite outside the survey.
  double behind(Spot spot) const {
    if (index_of(spot) >= visits_.size() || !visits_[spot].is_settled) return infinity;
    return visits_[spot].blend;
  }
  double ahead(Spot spot) const {
    if (index_of(spot) >= ahead_.size()) return infinity;
    return ahead_[spot];
  }

 private:
  static constexpr double infinity = Cost::infinite().value;
  struct Visit {
    double blend = infinity;
    Totals totals;
    Spot parent{};
    Piece piece{};
    bool is_settled = false;
  };
  struct Queued {
    double key;
    Spot spot;
    bool operator<(const Queued& other) const { return key < other.key; }
  };
  struct BackArc {
    double blend;
    Spot tail;
    std::uint32_t next;
  };

  void set_slope(Slope slope);
  double estimate(Spot spot) const;
  bool settle_next(Allowance& allowance);
  void measure_ahead(double limit);

  RouteCorridor& corridor_;
  Slope slope_;
  std::array<std::size_t, 2> lanes_{};
  std::array<double, 2> shares_{};
  IdVector<Spot, Visit> visits_;
  IdVector<Spot, double> ahead_;
  IdVector<Spot, std::uint32_t> first_back_arc_;
  std::vector<BackArc> back_arcs_;
  Heap<Queued> queue_;
  Heap<Queued> back_queue_;
};

}  // namespace pathmill
