// Counts the common ancestors of two ranks of a hierarchy, nearly always in constant time.
//
// The ranks are a postorder, so that number is the least depth from the lower rank up to the higher one. It
// comes from the minima within blocks of ranks, and a sparse table over the blocks.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "kernels/roads/hierarchy/elimination_tree.hpp"

namespace pathmill {

class CommonAncestors {
 public:
  explicit CommonAncestors(const EliminationTree& hierarchy)
      : depth_(hierarchy.depth), within_block_(depth_.size()) {
    std::vector<Depth> of_blocks;
    for (std::size_t first = 0; first < depth_.size(); first += block_size) {
      const std::size_t last = std::min(first + block_size, depth_.size()) - 1;
      Depth before = no_id<Depth>;
      Depth after = no_id<Depth>;
      for (std::size_t step = 0; first + step <= last; ++step) {
        within_block_[first + step].up_to = before = std::min(before, depth_.data()[first + step]);
        within_block_[last - step].from = after = std::min(after, depth_.data()[last - step]);
      }
      of_blocks.push_back(before);
    }
    for (std::size_t length = 1; length <= depth_.size() / block_size; length *= 2) {
      of_runs_.push_back(of_blocks);
      for (std::size_t block = 0; block + length < of_blocks.size(); ++block)
        of_blocks[block] = std::min(of_blocks[block], of_blocks[block + length]);
    }
  }

  // A rank is its own ancestor.
  std::uint32_t count(Rank one, Rank other) const {
    if (one == other) return static_cast<std::uint32_t>(depth_[one]) + 1;
    const std::size_t first = index_of(std::min(one, other));
    const std::size_t last = index_of(std::max(one, other)) - 1;
    if (first / block_size == last / block_size)
      return static_cast<std::uint32_t>(*std::min_element(depth_.data() + first, depth_.data() + last + 1));
    Depth least = std::min(within_block_[first].from, within_block_[last].up_to);
    if (const std::size_t between = last / block_size - first / block_size - 1; between > 0) {
      const std::vector<Depth>& runs = of_runs_[static_cast<std::size_t>(std::bit_width(between)) - 1];
      least =
          std::min({least, runs[first / block_size + 1], runs[last / block_size - std::bit_floor(between)]});
    }
    return static_cast<std::uint32_t>(least);
  }

 private:
  static constexpr std::size_t block_size = 64;
  struct Minima {
    Depth up_to;
    Depth from;
  };

  Frozen<Rank, Depth> depth_;
  Buffer<Minima> within_block_;
  std::vector<std::vector<Depth>> of_runs_;  // [k][b]: the least depth in the 2^k blocks from b on
};

}  // namespace pathmill
