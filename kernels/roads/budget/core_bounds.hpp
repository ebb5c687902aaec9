// Returns the distances in eight lanes from each vertex of a CoreEnds to its target, as potentials.
//
// Only the core is customised. The ancestors of the two ends below it are measured for each query, from their
// subpaths. A `Weigher` has weigh(subpath, lanes), which rounds down.
#pragma once

#include "kernels/roads/budget/core_ends.hpp"
#include "kernels/roads/hierarchy/lane_distances.hpp"

namespace pathmill {

// Shortens `length` to `subpath` and `rest`.
template <class Weigher>
[[gnu::always_inline]] inline void shorten_by(Lanes& length, const Weigher& weigher, Subpath subpath,
                                              const Lanes& rest) {
  Lanes weight;
  weigher.weigh(subpath, weight);
  length.shorten(weight, rest);
}

template <class Weigher>
LaneMetric customise_core(const ContractedCells& cells, const Weigher& weigher, InstructionSet instructions) {
  const auto seed = [&](Rank rank, const IdBuffer<Depth, LinkId>& /*link_at*/, Lanes* lengths) {
    for (const Shortcut shortcut : shortcuts_of(cells.top, rank)) {
      for (const Subpath subpath : cells.subpaths(shortcut))
        shorten_by(lengths[index_of(shortcut)], weigher, subpath, Lanes{});
    }
  };
  return customise_lanes(cells.top, seed, instructions);
}

template <class Weigher>
class CoreBounds {
 public:
  // Borrows all but the weigher, with which `metric` was customised.
  CoreBounds(const EliminationTree& hierarchy, const ContractedCells& cells, const CoreEnds& ends,
             const LaneMetric& metric, const Weigher& weigher, InstructionSet instructions)
      : weigher_(weigher),
        hierarchy_(hierarchy),
        cells_(cells),
        ends_(ends),
        instructions_(instructions),
        distances_(cells.top, metric, instructions),
        ascending_(hierarchy.height()),
        descending_(hierarchy.height()) {}

  const Weigher& weigher() const { return weigher_; }

  // Must follow each CoreEnds::join(). Returns false if the allowance ran out.
  bool measure(Allowance& allowance) {
    instructions_ == InstructionSet::avx2 ? measure_avx2() : measure_portable();
    return allowance.spend(2 + index_of(hierarchy_.depth[ends_.ascent().end]) +
                           index_of(hierarchy_.depth[target_]));
  }

  const Lanes& at(SearchVertex vertex) {
    if (ends_.is_in_core(vertex)) return distances_.at(id_at<Rank>(index_of(vertex)));
    const std::size_t place = index_of(vertex) - cells_.top.size();
    return place < hierarchy_.height() ? ascending_[id_at<Depth>(place)]
                                       : descending_[id_at<Depth>(place - hierarchy_.height())];
  }

 private:
  [[gnu::always_inline]] void measure_descent() {
    const CoreEnds::Chain& descent = ends_.descent();
    if (descent.end == target_) return;
    target_ = descent.end;
    const Depth bottom = hierarchy_.depth[target_];
    for (const Depth depth : IdRange(Depth{0}, bottom)) descending_[depth].fill(Lanes::far);
    descending_[bottom].fill(0);
    for (const Rank rank : descent.low) {
      const Lanes here = descending_[hierarchy_.depth[rank]];
      for (const Subpath subpath : cells_.subpaths(rank, false))
        shorten_by(descending_[cells_.upper_depth(subpath)], weigher_, subpath, here);
    }
    distances_.set_anchor(descent.entry == no_id<Rank> ? no_id<Rank> : cells_.core_rank[descent.entry],
                          descending_);
  }

  [[gnu::always_inline]] void measure_ascent() {
    const CoreEnds::Chain& ascent = ends_.ascent();
    for (Rank rank = ascent.entry; rank != no_id<Rank>; rank = hierarchy_.parent[rank])
      ascending_[hierarchy_.depth[rank]] = distances_.at(cells_.core_rank[rank]);
    for (auto rank = ascent.low.rbegin(); rank != ascent.low.rend(); ++rank) {
      Lanes best{};
      best.fill(Lanes::far);
      if (ends_.is_above_target(*rank)) best = descending_[hierarchy_.depth[*rank]];
      for (const Subpath subpath : cells_.subpaths(*rank, true))
        shorten_by(best, weigher_, subpath, ascending_[cells_.upper_depth(subpath)]);
      ascending_[hierarchy_.depth[*rank]] = best;
    }
  }

  void measure_portable() {
    measure_descent();
    measure_ascent();
  }
  PATHMILL_AVX2 void measure_avx2() {
    measure_descent();
    measure_ascent();
  }

  Weigher weigher_;
  const EliminationTree& hierarchy_;
  const ContractedCells& cells_;
  const CoreEnds& ends_;
  InstructionSet instructions_;
  LaneDistances distances_;
  Rank target_ = no_id<Rank>;
  IdBuffer<Depth, Lanes> ascending_;   // of the source's ancestors
  IdBuffer<Depth, Lanes> descending_;  // of the target's, by the shortcuts down alone
};

}  // namespace pathmill
