// The low cells of an elimination tree: the subtrees that are contracted with all their useful subpaths.
//
// The ranks that remain, about one in a hundred, are the core. Only the core gets links. Below it each rank
// just lists the subpaths that it has, so one-way roads and turns, with which most links stand for no path,
// cost nothing.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/roads/hierarchy/subpaths.hpp"
#include "kernels/roads/hierarchy/triangles.hpp"

namespace pathmill {

// Which ranks are contracted, and what their subpaths and the core's are made of.
struct ContractedCells {
  Frozen<std::size_t, Subpath> first_low;       // two values for each rank
  Frozen<Subpath, std::uint16_t> upper_depths;  // of the subpaths of low ranks, which come first
  Frozen<Shortcut, Subpath> first_subpath;      // for the shortcuts of `top`
  Frozen<Subpath, SubpathParts> parts;          // whose leaves are rows
  Hierarchy top;                                // the core, with its own ranks
  Frozen<Rank, Rank> core_rank;                 // of each rank of the whole tree; no_id below the core
  Frozen<Rank, Rank> whole_rank;                // of each rank of `top`

  bool is_low(Rank rank) const { return rank != no_id<Rank> && core_rank[rank] == no_id<Rank>; }

  // Those that lead up from a low rank, or down to it. Their upper ends come by falling depth.
  IdRange<Subpath> subpaths(Rank low, bool is_up) const {
    const std::size_t list = 2 * index_of(low) + (is_up ? 0 : 1);
    return {first_low[list], first_low[list + 1]};
  }
  Depth upper_depth(Subpath of_low_rank) const { return Depth{upper_depths[of_low_rank]}; }

  IdRange<Subpath> subpaths(Shortcut of_top) const {
    return {first_subpath[of_top], first_subpath[next_id(of_top)]};
  }

  void arrays(auto visit) {
    visit("first_low", first_low);
    visit("upper_depths", upper_depths);
    visit("first_subpath", first_subpath);
    visit("parts", parts);
    visit("core_rank", core_rank);
    visit("whole_rank", whole_rank);
    top.arrays(visit);
  }
};

// A cell with more ranks than this reaches into the core.
inline constexpr std::uint32_t default_cell_size = 1024;

// Where a tree is cut into cells, before any weights.
struct CellPlan {
  CellPlan(const EliminationTree& tree, const Topology& topology, std::uint32_t cell_size);

  IdBuffer<Rank, std::uint8_t> is_core;
  std::vector<RankSpan> tasks;  // cover all ranks, and cut no cell
};

// Sets the two numberings of `cells`.
void number_core(const IdBuffer<Rank, std::uint8_t>& is_core, ContractedCells& cells);

// Numbers all that can be an ancestor within one cell: the ranks around it, and then its own depths. Those
// slots rise with the depth.
class CellSlots {
 public:
  static constexpr std::size_t most = 256;

  struct Arc {
    RowId row;
    std::uint16_t upper;  // a slot
    bool is_up;
  };

  explicit CellSlots(const EliminationTree& tree) : tree_(tree), slot_at_(tree.height(), no_slot) {}

  void open(const Topology& topology, RankSpan cell);

  std::size_t count() const { return count_; }
  std::size_t count_around() const { return around_.size(); }
  std::size_t slot_of(Rank in_cell) const { return slot_at_[tree_.depth[in_cell]]; }
  std::uint16_t depth_at(std::size_t slot) const { return depth_at_[slot]; }
  // What the slot stands for, as seen from a rank of the cell that is no higher.
  Rank rank_at(std::size_t slot, Rank below) const;

  // All those between a rank of the cell and a higher one, by the former.
  std::span<const Arc> arcs() const { return arcs_; }
  std::size_t end_of_arcs(Rank in_cell) const { return arc_ends_[index_of(in_cell) - index_of(first_)]; }

 private:
  static constexpr std::uint16_t no_slot = most;

  const EliminationTree& tree_;
  IdVector<Depth, std::uint16_t> slot_at_;
  std::array<std::uint16_t, most> depth_at_{};
  std::size_t count_ = 0;
  std::vector<Rank> around_;
  Rank first_{};
  std::vector<Arc> arcs_;
  std::vector<std::uint32_t> arc_ends_;
};

}  // namespace pathmill
