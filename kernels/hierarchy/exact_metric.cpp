#include "kernels/hierarchy/exact_metric.hpp"

namespace pathmill {
namespace {

Piece piece_of(Way way) { return id_at<Piece>(index_of(way)); }

class ExactCustomisation {
 public:
  ExactCustomisation(const Hierarchy& whole, const ParetoCore& core, Objective objective)
      : whole_(whole),
        core_(core),
        top_(core.top),
        objective_(objective),
        length_(2 * top_.link_count()),
        parts_(length_.size()),
        is_needed_(length_.size()) {}

  ExactMetric run() {
    top_.sweep(true, [&](RankSpan span) { measure(span); });
    top_.sweep(false, [&](RankSpan span) { prune(span); });
    return {needed_ways(way_up), needed_ways(way_down), std::move(parts_)};
  }

 private:
  void measure(RankSpan span) {
    IdBuffer<Depth, LinkId> link_at(top_.height());
    for (const Rank rank : IdRange(span.first, span.last)) {
      for (const Way way : ways_of(top_, rank)) {
        const Piece piece = core_.best_piece(core_.whole_way(whole_, rank, way), objective_);
        length_[way] =
            piece == no_id<Piece> ? Length::infinite() : Length::of(core_.totals[piece], objective_);
        parts_[way] = PieceParts::of(piece);
      }
      look_up_links(top_, rank, link_at);
      for (const LinkFromBelow& below : top_.links_from_below(rank)) {
        for_each_triangle(top_, below, link_at, [&](Way way, Way first, Way second) {
          if (shorten(way, first, second)) parts_[way] = PieceParts::of(piece_of(first), piece_of(second));
        });
      }
      for (const Way way : ways_of(top_, rank)) is_needed_[way] = length_[way].is_finite() ? 1 : 0;
    }
  }

  void prune(RankSpan span) {
    for (std::size_t index = index_of(span.last); index-- > index_of(span.first);) {
      for_each_detour(top_, id_at<Rank>(index), [&](Way way, Way first, Way second) {
        if (shorten(way, first, second)) is_needed_[way] = 0;
      });
    }
  }

  [[gnu::always_inline]] bool shorten(Way way, Way first, Way second) {
    const Length through = length_[first] + length_[second];
    if (!(through < length_[way])) return false;
    length_[way] = through;
    return true;
  }

  ExactWays needed_ways(Way (*way_of)(LinkId)) const {
    Buffer<std::uint32_t> first = count_needed(top_, is_needed_, way_of);
    Buffer<ExactWay> ways(first.back());
    for_each_needed(top_, is_needed_, way_of, first, [&](std::size_t place, LinkId link, Way way) {
      ways[place] = {length_[way], top_.upper_depth[link], piece_of(way)};
    });
    return {std::move(first), std::move(ways)};
  }

  const Hierarchy& whole_;
  const ParetoCore& core_;
  const Hierarchy& top_;
  Objective objective_;
  IdBuffer<Way, Length> length_;
  IdBuffer<Way, PieceParts> parts_;
  IdBuffer<Way, std::uint8_t> is_needed_;
};

}  // namespace

ExactMetric build_exact_metric(const Hierarchy& hierarchy, const ParetoCore& core, Objective objective) {
  return ExactCustomisation(hierarchy, core, objective).run();
}

}  // namespace pathmill
