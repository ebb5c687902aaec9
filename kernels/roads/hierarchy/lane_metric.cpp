#include "kernels/roads/hierarchy/lane_metric.hpp"

#include "kernels/roads/hierarchy/triangles.hpp"

namespace pathmill {
namespace {

// Plain vectors stay in registers, where GCC copies a Lanes in halves and then waits to load it whole.
using LaneVector = Lanes::Vector;

[[gnu::always_inline]] inline void lower_to(LaneVector& length, const LaneVector& other) {
  length = other < length ? other : length;
}

class LaneCustomisation {
 public:
  LaneCustomisation(const Hierarchy& hierarchy, const LaneSeeder& seed, LaneWorkspace& workspace)
      : hierarchy_(hierarchy), seed_(seed), length_(workspace), is_needed_(2 * hierarchy.link_count()) {
    length_.resize(is_needed_.size());
  }

  LaneMetric run(InstructionSet instructions) {
    for (const bool is_upward : {true, false}) {
      hierarchy_.sweep(is_upward, [&](RankSpan span) {
        instructions == InstructionSet::avx2 ? sweep_avx2(is_upward, span) : sweep_portable(is_upward, span);
      });
    }
    return {needed_shortcuts(shortcut_up), needed_shortcuts(shortcut_down)};
  }

 private:
  [[gnu::flatten]] void sweep_portable(bool is_upward, RankSpan span) {
    is_upward ? measure(span) : prune(span);
  }
  [[gnu::flatten]] PATHMILL_AVX2 void sweep_avx2(bool is_upward, RankSpan span) {
    is_upward ? measure(span) : prune(span);
  }

  LaneShortcuts needed_shortcuts(Shortcut (*shortcut_of)(LinkId)) const {
    Buffer<std::uint32_t> first = offsets_of(hierarchy_.size(), [&](std::size_t rank) {
      std::size_t count = 0;
      for (const LinkId link : hierarchy_.links(id_at<Rank>(rank))) count += is_needed_[shortcut_of(link)];
      return count;
    });
    Buffer<Rank> upper(first.back());
    Buffer<Lanes> length(first.back());
    parallel_for<Rank>(hierarchy_.size(), [&](Rank rank) {
      std::size_t place = first[index_of(rank)];
      for (const LinkId link : hierarchy_.links(rank)) {
        if (is_needed_[shortcut_of(link)] == 0) continue;
        upper[place] = hierarchy_.upper[link];
        length[place++] = length_[shortcut_of(link)];
      }
    });
    return {std::move(first), std::move(upper), std::move(length)};
  }

  [[gnu::always_inline]] void measure(RankSpan span) {
    IdBuffer<Depth, LinkId> link_at(hierarchy_.height());
    Lanes* const length = length_.data();
    for (const Rank rank : IdRange(span.first, span.last)) {
      for (const Shortcut shortcut : shortcuts_of(hierarchy_, rank)) length_[shortcut].fill(Lanes::far);
      look_up_links(hierarchy_, rank, link_at);
      seed_(rank, link_at, length);
      for (const LinkFromBelow& below : hierarchy_.links_from_below(rank)) {
        const LaneVector up = length_[shortcut_up(below.link)].values;
        const LaneVector down = length_[shortcut_down(below.link)].values;
        for_each_beside(hierarchy_, below, link_at, [&](LinkId link, LinkId beside) {
          Lanes* const own = length + 2 * index_of(link);
          const Lanes* const onward = length + 2 * index_of(beside);
          lower_to(own[0].values, down + onward[0].values);
          lower_to(own[1].values, up + onward[1].values);
        });
      }
    }
  }

  // The lengths of `near` stay in registers. In memory each triangle would wait for the one before.
  [[gnu::always_inline]] void take_detours(Rank rank, LinkId near) {
    Lanes* const length = length_.data();
    const LaneVector up = length_[shortcut_up(near)].values;
    const LaneVector down = length_[shortcut_down(near)].values;
    LaneVector best_up = up;
    LaneVector best_down = down;
    for_each_detour(hierarchy_, rank, near, [&](LinkId far, LinkId across) {
      Lanes* const own = length + 2 * index_of(far);
      const LaneVector across_up = length[2 * index_of(across)].values;
      const LaneVector across_down = length[2 * index_of(across) + 1].values;
      lower_to(best_up, own[0].values + across_down);
      lower_to(best_down, own[1].values + across_up);
      lower_to(own[0].values, up + across_up);
      lower_to(own[1].values, down + across_down);
    });
    length_[shortcut_up(near)].values = best_up;
    length_[shortcut_down(near)].values = best_down;
  }

  [[gnu::always_inline]] void prune(RankSpan span) {
    Buffer<Lanes> before;
    Lanes* const length = length_.data();
    for (std::size_t index = index_of(span.last); index-- > index_of(span.first);) {
      const IdRange<Shortcut> shortcuts = shortcuts_of(hierarchy_, id_at<Rank>(index));
      before.assign(length + shortcuts.begin().index, length + shortcuts.end().index);
      for (const LinkId near : hierarchy_.links(id_at<Rank>(index))) take_detours(id_at<Rank>(index), near);
      const Lanes* old = before.data();
      for (const Shortcut shortcut : shortcuts) {
        const auto is_shortest = (old->values == length_[shortcut].values) & (old->values != Lanes::far);
        std::int32_t in_any_lane = 0;
        for (std::size_t lane = 0; lane < lane_count; ++lane) in_any_lane |= is_shortest[lane];
        is_needed_[shortcut] = in_any_lane != 0 ? 1 : 0;
        ++old;
      }
    }
  }

  const Hierarchy& hierarchy_;
  const LaneSeeder& seed_;
  LaneWorkspace& length_;
  IdBuffer<Shortcut, std::uint8_t> is_needed_;
};

}  // namespace

LaneMetric customise_lanes(const Hierarchy& hierarchy, const Topology& topology, const LaneWeigher& weigh,
                           InstructionSet instructions, LaneWorkspace& workspace) {
  const auto seed = [&](Rank rank, const IdBuffer<Depth, LinkId>& link_at, Lanes* lengths) {
    hierarchy.for_each_arc_above(topology, rank, [&](Rank higher, RowId row, bool is_up) {
      const LinkId link = link_at[hierarchy.depth[higher]];
      Lanes edge{};
      weigh(row, edge);
      lengths[index_of(is_up ? shortcut_up(link) : shortcut_down(link))].shorten(edge, Lanes{});
    });
  };
  return LaneCustomisation(hierarchy, seed, workspace).run(instructions);
}

LaneMetric customise_lanes(const Hierarchy& hierarchy, const LaneSeeder& seed, InstructionSet instructions) {
  LaneWorkspace workspace;
  LaneMetric metric = LaneCustomisation(hierarchy, seed, workspace).run(instructions);
  give_back(workspace);
  return metric;
}

}  // namespace pathmill
