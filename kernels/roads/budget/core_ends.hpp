// Joins the two ends of a query to a Pareto core: by the subpaths up from the source, and down to the
// target.
//
// The vertices of the result are the core's ranks, then the source's ancestors below the core by their depth,
// and then the target's. Every Pareto-optimal route has its equal among them.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/roads/budget/search_graph.hpp"
#include "kernels/roads/hierarchy/pareto_core.hpp"

namespace pathmill {

class CoreEnds {
 public:
  // The ancestors of one end.
  struct Chain {
    Rank end = no_id<Rank>;
    std::vector<Rank> low;  // those below the core, from the end upward
    Rank entry{};           // the lowest in the core, if any
    IdVector<Depth, Rank> at;
  };

  // Borrows its arguments.
  CoreEnds(const EliminationTree& hierarchy, const ContractedCells& cells);

  SearchEnds join(Ends ends);

  std::size_t vertex_count() const { return cells_.top.size() + 2 * hierarchy_.height(); }
  bool is_in_core(SearchVertex vertex) const { return index_of(vertex) < cells_.top.size(); }
  const Chain& ascent() const { return ascent_; }
  const Chain& descent() const { return descent_; }
  bool is_above_target(Rank rank) const {
    return hierarchy_.depth[rank] <= hierarchy_.depth[descent_.end] &&
           descent_.at[hierarchy_.depth[rank]] == rank;
  }

  // Calls take(subpath, head) for the subpaths that leave `tail` and do not lie within the core.
  template <class Take>
  void for_each_subpath(SearchVertex tail, const Take& take) const {
    const std::size_t place = index_of(tail) - cells_.top.size();
    const bool is_ascending = !is_in_core(tail) && place < hierarchy_.height();
    const Rank rank = is_in_core(tail) ? cells_.whole_rank[id_at<Rank>(index_of(tail))]
                      : is_ascending   ? ascent_.at[id_at<Depth>(place)]
                                       : descent_.at[id_at<Depth>(place - hierarchy_.height())];
    if (is_ascending) {
      for (const Subpath subpath : cells_.subpaths(rank, true))
        take(subpath, vertex_on(ascent_, ascent_.at[cells_.upper_depth(subpath)]));
    }
    if (!is_above_target(rank)) return;
    for (std::uint32_t next = last_descent_[hierarchy_.depth[rank]]; next != none;
         next = descents_[next].earlier)
      take(descents_[next].subpath, descents_[next].head);
  }

 private:
  static constexpr std::uint32_t none = ~0U;
  // The subpaths down from one of the target's ancestors form a list.
  struct Descent {
    Subpath subpath;
    SearchVertex head;
    std::uint32_t earlier;
  };

  void follow(Chain& chain, Rank end);
  SearchVertex vertex_on(const Chain& chain, Rank rank) const {
    if (!cells_.is_low(rank)) return id_at<SearchVertex>(index_of(cells_.core_rank[rank]));
    const bool is_descent = &chain == &descent_ || rank == descent_.end;
    return id_at<SearchVertex>(cells_.top.size() + (is_descent ? hierarchy_.height() : 0) +
                               index_of(hierarchy_.depth[rank]));
  }

  const EliminationTree& hierarchy_;
  const ContractedCells& cells_;
  Chain ascent_;
  Chain descent_;
  std::vector<Descent> descents_;
  IdVector<Depth, std::uint32_t> last_descent_;
};

}  // namespace pathmill
