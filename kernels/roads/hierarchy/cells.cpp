#include "kernels/roads/hierarchy/cells.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace pathmill {

CellPlan::CellPlan(const EliminationTree& tree, const Topology& topology, std::uint32_t cell_size)
    : is_core(tree.size()) {
  // The many vertices of a split junction count as one, so that cells cover as much ground as without turns.
  if (topology.derivation) {
    const std::size_t junctions = std::max<std::size_t>(topology.derivation->plain->vertex_count, 1);
    cell_size *= static_cast<std::uint32_t>(std::clamp<std::size_t>(tree.size() / junctions, 1, 8));
  }
  // What the finished children of each ancestor add up to. Both only grow on the way to the root, and so does
  // the number of slots that a subtree needs.
  struct Subtree {
    std::uint32_t size = 0;
    std::uint32_t height = 0;
  };
  std::vector<Subtree> below(tree.height() + 1);
  for (const Rank rank : is_core.ids()) {
    const std::size_t depth = index_of(tree.depth[rank]);
    const Subtree children = std::exchange(below[depth + 1], {});
    const Subtree own{children.size + 1, children.height + 1};
    is_core[rank] = own.size > cell_size || own.height + tree.links(rank).size() > CellSlots::most ? 1 : 0;
    below[depth] = {below[depth].size + own.size, std::max(below[depth].height, own.height)};
  }
  constexpr std::size_t ranks_per_task = 2048;
  Rank first{};
  for (const Rank rank : is_core.ids()) {
    const bool ends_cell = tree.parent[rank] == no_id<Rank> || is_core[tree.parent[rank]] != 0;
    if (ends_cell &&
        (index_of(rank) - index_of(first) >= ranks_per_task || index_of(rank) + 1 == tree.size()))
      tasks.push_back({std::exchange(first, next_id(rank)), next_id(rank)});
  }
}

void number_core(const IdBuffer<Rank, std::uint8_t>& is_core, ContractedCells& cells) {
  const auto before =
      offsets_of(is_core.size(), [&](std::size_t rank) { return is_core[id_at<Rank>(rank)]; });
  IdBuffer<Rank, Rank> core_rank(is_core.size());
  IdBuffer<Rank, Rank> whole_rank(before.back());
  parallel_for<Rank>(is_core.size(), [&](Rank rank) {
    core_rank[rank] = is_core[rank] != 0 ? Rank{before[index_of(rank)]} : no_id<Rank>;
    if (is_core[rank] != 0) whole_rank[core_rank[rank]] = rank;
  });
  cells.core_rank = std::move(core_rank);
  cells.whole_rank = std::move(whole_rank);
}

void CellSlots::open(const Topology& topology, RankSpan cell) {
  for (std::size_t slot = 0; slot < count_; ++slot) slot_at_[Depth{depth_at_[slot]}] = no_slot;
  first_ = cell.first;
  around_.clear();
  arcs_.clear();
  arc_ends_.clear();
  Depth deepest{};
  for (const Rank rank : IdRange(cell.first, cell.last)) {
    deepest = std::max(deepest, tree_.depth[rank]);
    tree_.for_each_arc_above(topology, rank, [&](Rank higher, RowId row, bool is_up) {
      const Depth depth = tree_.depth[higher];
      if (higher >= cell.last && std::exchange(slot_at_[depth], 0) == no_slot) around_.push_back(higher);
      arcs_.push_back({row, static_cast<std::uint16_t>(depth), is_up});
    });
    arc_ends_.push_back(static_cast<std::uint32_t>(arcs_.size()));
  }
  std::sort(around_.begin(), around_.end(), std::greater<>());
  count_ = 0;
  const auto add_slot = [&](Depth depth) {
    slot_at_[depth] = static_cast<std::uint16_t>(count_);
    depth_at_[count_++] = static_cast<std::uint16_t>(depth);
  };
  for (const Rank rank : around_) add_slot(tree_.depth[rank]);
  for (const Depth depth : IdRange(tree_.depth[id_at<Rank>(index_of(cell.last) - 1)], next_id(deepest)))
    add_slot(depth);
  for (Arc& arc : arcs_) arc.upper = slot_at_[Depth{arc.upper}];
}

Rank CellSlots::rank_at(std::size_t slot, Rank below) const {
  if (slot < around_.size()) return around_[slot];
  while (slot_of(below) != slot) below = tree_.parent[below];
  return below;
}

}  // namespace pathmill
