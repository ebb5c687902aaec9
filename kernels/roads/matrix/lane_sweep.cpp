#include "kernels/roads/matrix/lane_sweep.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "kernels/roads/matrix/climb.hpp"

namespace pathmill {
namespace {

using TwoDoubles = double __attribute__((vector_size(16)));
using FourDoubles = double __attribute__((vector_size(32)));
using EachOrigin = std::array<double, origins_in_a_sweep>;

struct alignas(64) LaneLengths {
  EachOrigin first;
  EachOrigin second;
};

// The length of an origin's climb to a node.
struct Seed {
  std::uint32_t node;
  std::uint32_t lane;
  Length length;
  std::size_t first_sum;
};

class LaneSweep final : public RowSearch {
 public:
  LaneSweep(const DownwardGraph& downward, InstructionSet instructions, ShortcutTrees* trees)
      : downward_(downward),
        tree_(downward.exact.hierarchy),
        instructions_(instructions),
        width_(downward.sums.column_count()),
        trees_(trees),
        climb_(downward.exact, downward.sums),
        lengths_(tree_.height()),
        sums_(tree_.height() * width_) {
    if (trees != nullptr) trees->resize(downward.nodes.size());
  }

  void fill(std::span<const VertexId> origins, MatrixRows& rows, const std::atomic<bool>& stop) override {
    rows_ = &rows;
    for (first_row_ = 0; first_row_ < origins.size() && !stop; first_row_ += origins_in_a_sweep) {
      used_lanes_ = std::min(origins_in_a_sweep, origins.size() - first_row_);
      seeds_.clear();
      seed_sums_.clear();
      for (std::uint32_t lane = 0; lane < used_lanes_; ++lane) climb(origins[first_row_ + lane], lane);
      seeds_.push_back({DownwardGraph::no_node, 0, {}, 0});
      instructions_ == InstructionSet::avx2 ? sweep_avx2() : sweep_portable();
    }
  }

 private:
  EachOrigin* sums(Depth depth) { return sums_.data() + index_of(depth) * width_; }

  // Keeps the seeds sorted by node.
  void climb(VertexId origin, std::uint32_t lane) {
    const auto earlier = static_cast<std::ptrdiff_t>(seeds_.size());
    climb_.run(origin, true, [&](Rank rank, Length length, std::span<const double> sums_here) {
      if (downward_.node_of[rank] == DownwardGraph::no_node) return true;
      seeds_.push_back({downward_.node_of[rank], lane, length, seed_sums_.size()});
      seed_sums_.insert(seed_sums_.end(), sums_here.begin(), sums_here.end());
      return true;
    });
    std::reverse(seeds_.begin() + earlier, seeds_.end());
    std::inplace_merge(seeds_.begin(), seeds_.begin() + earlier, seeds_.end(),
                       [](const Seed& a, const Seed& b) { return a.node < b.node; });
  }

  bool needs_shortcuts() const { return width_ > 0 || trees_ != nullptr; }
  void sweep_portable() { needs_shortcuts() ? sweep<TwoDoubles, true>() : sweep<TwoDoubles, false>(); }
  PATHMILL_AVX2 void sweep_avx2() {
    needs_shortcuts() ? sweep<FourDoubles, true>() : sweep<FourDoubles, false>();
  }

  template <class Vector, bool tracks_shortcuts>
  [[gnu::always_inline]] void sweep() {
    const Seed* seed = seeds_.data();
    DownwardGraph::Node before{};
    for (std::uint32_t index = 0; index < downward_.nodes.size(); ++index) {
      const DownwardGraph::Node node = downward_.nodes[index];
      come_down<Vector, tracks_shortcuts>(index, before.shortcuts_end);
      for (; seed->node == index; ++seed) plant(*seed, node.depth);
      for (std::size_t place = before.columns_end; place < node.columns_end; ++place)
        write_column(downward_.columns[place], node.depth);
      before = node;
    }
  }

  template <class Vector, bool tracks_shortcuts>
  [[gnu::always_inline]] void come_down(std::uint32_t node_index, std::size_t first_shortcut) {
    const DownwardGraph::Node node = downward_.nodes[node_index];
    constexpr std::size_t vector_count = sizeof(EachOrigin) / sizeof(Vector);
    struct Vectors {
      Vector parts[vector_count];
    };
    Vectors first;
    Vectors best_shortcut{};
    for (Vector& part : first.parts) part = Vector{} + Length::infinite().first;
    Vectors second = first;
    for (std::size_t index = first_shortcut; index < node.shortcuts_end; ++index) {
      const DownwardGraph::Shortcut& shortcut = downward_.shortcuts[index];
      const LaneLengths& above = lengths_[shortcut.upper_depth];
#pragma GCC unroll 4
      for (std::size_t part = 0; part < vector_count; ++part) {
        Vector new_first;
        Vector new_second;
        std::memcpy(&new_first, &above.first[part * sizeof(Vector) / sizeof(double)], sizeof(Vector));
        std::memcpy(&new_second, &above.second[part * sizeof(Vector) / sizeof(double)], sizeof(Vector));
        new_first += shortcut.length.first;
        new_second += shortcut.length.second;
        Vector& old_first = first.parts[part];
        Vector& old_second = second.parts[part];
        const auto is_shorter =
            (new_first < old_first) | ((new_first == old_first) & (new_second < old_second));
        old_first = new_first < old_first ? new_first : old_first;
        old_second = is_shorter ? new_second : old_second;
        if (tracks_shortcuts)
          best_shortcut.parts[part] =
              is_shorter ? Vector{} + static_cast<double>(index) : best_shortcut.parts[part];
      }
    }
    std::memcpy(lengths_[node.depth].first.data(), &first, sizeof first);
    std::memcpy(lengths_[node.depth].second.data(), &second, sizeof second);
    if (!tracks_shortcuts || first_shortcut == node.shortcuts_end) return;
    EachOrigin shortcuts;
    std::memcpy(shortcuts.data(), &best_shortcut, sizeof best_shortcut);
    if (width_ > 0) add_sums(node.depth, shortcuts);
    for (std::size_t lane = 0; trees_ != nullptr && lane < origins_in_a_sweep; ++lane)
      (*trees_)[node_index][lane] = static_cast<std::uint32_t>(shortcuts[lane]);
  }

  // A lane that no shortcut has reached names shortcut 0, and gets sums that nobody reads.
  [[gnu::always_inline]] void add_sums(Depth depth, const EachOrigin& best_shortcuts) {
    for (std::size_t lane = 0; lane < origins_in_a_sweep; ++lane) {
      const auto shortcut = static_cast<std::uint32_t>(best_shortcuts[lane]);
      const EachOrigin* const above = sums(downward_.shortcuts[shortcut].upper_depth);
      for (std::size_t sum = 0; sum < width_; ++sum)
        sums(depth)[sum][lane] = above[sum][lane] + downward_.shortcut_sums[shortcut * width_ + sum];
    }
  }

  [[gnu::always_inline]] void plant(const Seed& seed, Depth depth) {
    LaneLengths& here = lengths_[depth];
    if (Length{here.first[seed.lane], here.second[seed.lane]} < seed.length) return;
    if (trees_ != nullptr) (*trees_)[seed.node][seed.lane] = reached_by_climbing;
    here.first[seed.lane] = seed.length.first;
    here.second[seed.lane] = seed.length.second;
    for (std::size_t sum = 0; sum < width_; ++sum)
      sums(depth)[sum][seed.lane] = seed_sums_[seed.first_sum + sum];
  }

  [[gnu::always_inline]] void write_column(std::size_t column, Depth depth) {
    const auto write = [&](std::size_t layer, const EachOrigin& values) {
      for (std::size_t lane = 0; lane < used_lanes_; ++lane)
        rows_->at(layer, first_row_ + lane, column) = values[lane];
    };
    const bool is_cost_first = downward_.exact.objective == Objective::cost;
    write(is_cost_first ? MatrixRows::cost_layer : MatrixRows::time_layer, lengths_[depth].first);
    write(is_cost_first ? MatrixRows::time_layer : MatrixRows::cost_layer, lengths_[depth].second);
    for (std::size_t sum = 0; sum < width_; ++sum) write(MatrixRows::first_sum_layer + sum, sums(depth)[sum]);
  }

  const DownwardGraph& downward_;
  const EliminationTree& tree_;
  InstructionSet instructions_;
  std::size_t width_;  // the number of sums
  ShortcutTrees* trees_;
  Climb climb_;
  std::vector<Seed> seeds_;
  std::vector<double> seed_sums_;
  IdVector<Depth, LaneLengths> lengths_;
  std::vector<EachOrigin> sums_;
  MatrixRows* rows_ = nullptr;
  std::size_t first_row_ = 0;
  std::size_t used_lanes_ = 0;
};

}  // namespace

std::unique_ptr<RowSearch> make_lane_sweep(const DownwardGraph& downward, InstructionSet instructions,
                                           ShortcutTrees* trees) {
  return std::make_unique<LaneSweep>(downward, instructions, trees);
}

}  // namespace pathmill
