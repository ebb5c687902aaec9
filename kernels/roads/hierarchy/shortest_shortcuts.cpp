#include "kernels/roads/hierarchy/shortest_shortcuts.hpp"

#include <algorithm>
#include <limits>

namespace pathmill {
namespace {

// The cost up and down a link, and then the time.
struct RoughLengths {
  using Vector = float __attribute__((vector_size(16)));
  Vector values;

  RoughLengths reversed() const { return {__builtin_shufflevector(values, values, 1, 0, 3, 2)}; }
  void shorten(RoughLengths first, RoughLengths second) {
    const Vector sum = first.values + second.values;
    values = values < sum ? values : sum;
  }
};

// Brings weights of any size into the range of single precision, with room for their sums. The few that are
// too small beside the largest become 0.
class RoughScale {
 public:
  static constexpr float all_that_is_lost = 0x1p-64F;

  explicit RoughScale(double largest) : largest_(largest > 0 ? largest : 1) {}

  float operator()(double weight) const {
    const double scaled = weight / largest_ * 0x1p90;
    return scaled < 0x1p-100 ? 0 : static_cast<float>(scaled);
  }

 private:
  double largest_;
};

IdBuffer<LinkId, RoughLengths> lengths_through_cells(const ParetoCore& core) {
  Totals largest;
  const std::size_t link_count = core.top.link_count();
  for (const Subpath subpath :
       IdRange(core.first_subpath[Shortcut{0}], core.first_subpath[id_at<Shortcut>(2 * link_count)])) {
    const Totals totals = core.totals[subpath];
    largest = {std::max(largest.cost, totals.cost), std::max(largest.time, totals.time)};
  }
  const RoughScale cost_scale(largest.cost.value);
  const RoughScale time_scale(largest.time.value);
  IdBuffer<LinkId, RoughLengths> lengths(link_count);
  parallel_for<LinkId>(link_count, [&](LinkId link) {
    RoughLengths::Vector values = RoughLengths::Vector{} + std::numeric_limits<float>::infinity();
    for (const std::size_t way : {0U, 1U}) {
      const Shortcut shortcut = way == 0 ? shortcut_up(link) : shortcut_down(link);
      if (core.subpaths(shortcut).empty()) continue;
      values[way] = cost_scale(core.totals[core.best_subpath(shortcut, Objective::cost)].cost.value);
      values[2 + way] = time_scale(core.totals[core.best_subpath(shortcut, Objective::time)].time.value);
    }
    lengths[link] = {values};
  });
  return lengths;
}

[[gnu::flatten]] void measure_roughly(const Hierarchy& top, RankSpan span, RoughLengths* lengths) {
  IdBuffer<Depth, LinkId> link_at(top.height());
  for (const Rank rank : IdRange(span.first, span.last)) {
    look_up_links(top, rank, link_at);
    for (const LinkFromBelow& below : top.links_from_below(rank)) {
      const RoughLengths near = lengths[index_of(below.link)].reversed();
      for_each_beside(top, below, link_at, [&](LinkId link, LinkId beside) {
        lengths[index_of(link)].shorten(near, lengths[index_of(beside)]);
      });
    }
  }
}

[[gnu::flatten]] void prune_roughly(const Hierarchy& top, RankSpan span, RoughLengths* lengths,
                                    std::uint8_t* flags) {
  // Each pass nests fewer sums than the tree is high, since a detour starts with a length of the first pass.
  const float rounding =
      1 + static_cast<float>(4 * (top.height() + 1)) * std::numeric_limits<float>::epsilon();
  Buffer<RoughLengths> measured;
  for (std::size_t index = index_of(span.last); index-- > index_of(span.first);) {
    const auto rank = id_at<Rank>(index);
    const IdRange<LinkId> links = top.links(rank);
    measured.assign(lengths + links.begin().index, lengths + links.end().index);
    const RoughLengths* own = measured.data();
    for (const LinkId near : links) {
      const RoughLengths known = *own++;
      const RoughLengths* further = own;
      RoughLengths best = lengths[index_of(near)];
      for_each_detour(top, rank, near, [&](LinkId far, LinkId across) {
        const RoughLengths between = lengths[index_of(across)];
        best.shorten(*further++, between.reversed());
        lengths[index_of(far)].shorten(known, between);
      });
      lengths[index_of(near)] = best;
      const auto stays = (known.values <= best.values * rounding + RoughScale::all_that_is_lost) &
                         (known.values < std::numeric_limits<float>::infinity());
      flags[index_of(near)] =
          static_cast<std::uint8_t>((stays[0] & 1) | (stays[1] & 2) | (stays[2] & 4) | (stays[3] & 8));
    }
  }
}

}  // namespace

ShortestShortcuts::ShortestShortcuts(const ParetoCore& core) : flags_(core.top.link_count()) {
  IdBuffer<LinkId, RoughLengths> lengths = lengths_through_cells(core);
  core.top.sweep(true, [&](RankSpan span) { measure_roughly(core.top, span, lengths.data()); });
  core.top.sweep(false, [&](RankSpan span) { prune_roughly(core.top, span, lengths.data(), flags_.data()); });
  give_back(lengths);
}

}  // namespace pathmill
