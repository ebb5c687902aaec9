#include "kernels/hierarchy/lane_metric.hpp"

#include "kernels/hierarchy/triangles.hpp"

namespace pathmill {
namespace {

class LaneCustomisation {
 public:
  LaneCustomisation(const Hierarchy& hierarchy, const Topology& topology, const LaneWeigher& weigh)
      : hierarchy_(hierarchy),
        topology_(topology),
        weigh_(weigh),
        length_(2 * hierarchy.link_count()),
        is_needed_(length_.size()) {}

  void sweep_portable(bool is_upward, RankSpan span) { is_upward ? measure(span) : prune(span); }
  PATHMILL_AVX2 void sweep_avx2(bool is_upward, RankSpan span) { is_upward ? measure(span) : prune(span); }

  LaneWays needed_ways(Way (*way_of)(LinkId)) const {
    Buffer<std::uint32_t> first = offsets_of(hierarchy_.size(), [&](std::size_t rank) {
      std::size_t count = 0;
      for (const LinkId link : hierarchy_.links(id_at<Rank>(rank))) count += is_needed_[way_of(link)];
      return count;
    });
    Buffer<Rank> upper(first.back());
    Buffer<Lanes> length(first.back());
    parallel_for<Rank>(hierarchy_.size(), [&](Rank rank) {
      std::size_t place = first[index_of(rank)];
      for (const LinkId link : hierarchy_.links(rank)) {
        if (is_needed_[way_of(link)] == 0) continue;
        upper[place] = hierarchy_.upper[link];
        length[place++] = length_[way_of(link)];
      }
    });
    return {std::move(first), std::move(upper), std::move(length)};
  }

 private:
  IdRange<Way> ways_of(Rank rank) const {
    return {way_up(hierarchy_.first_link[rank]), way_up(hierarchy_.first_link[next_id(rank)])};
  }

  [[gnu::always_inline]] void measure(RankSpan span) {
    IdBuffer<Depth, LinkId> link_at(hierarchy_.height());
    Lanes* const length = length_.data();
    Lanes zero{};
    Lanes edge{};
    for (const Rank rank : IdRange(span.first, span.last)) {
      for (const Way way : ways_of(rank)) length_[way].fill(Lanes::far);
      for_each_part(
          hierarchy_, topology_, rank, link_at,
          [&](Way way, RowId row) __attribute__((always_inline)) {
            weigh_(row, edge);
            length_[way].shorten(edge, zero);
          },
          [=](Way way, Way first, Way second) __attribute__((always_inline)) {
            length[index_of(way)].shorten(length[index_of(first)], length[index_of(second)]);
          });
    }
  }

  [[gnu::always_inline]] void prune(RankSpan span) {
    Buffer<Lanes> before;
    Lanes* const length = length_.data();
    for (std::size_t index = index_of(span.last); index-- > index_of(span.first);) {
      const IdRange<Way> ways = ways_of(id_at<Rank>(index));
      before.assign(length + ways.begin().index, length + ways.end().index);
      for_each_detour(
          hierarchy_, id_at<Rank>(index), [=](Way way, Way first, Way second) __attribute__((always_inline)) {
            length[index_of(way)].shorten(length[index_of(first)], length[index_of(second)]);
          });
      const Lanes* old = before.data();
      for (const Way way : ways) {
        const auto is_shortest = (old->values == length_[way].values) & (old->values != Lanes::far);
        std::int32_t in_any_lane = 0;
        for (std::size_t lane = 0; lane < lane_count; ++lane) in_any_lane |= is_shortest[lane];
        is_needed_[way] = in_any_lane != 0 ? 1 : 0;
        ++old;
      }
    }
  }

  const Hierarchy& hierarchy_;
  const Topology& topology_;
  const LaneWeigher& weigh_;
  IdBuffer<Way, Lanes> length_;
  IdBuffer<Way, std::uint8_t> is_needed_;
};

}  // namespace

LaneMetric customise_lanes(const Hierarchy& hierarchy, const Topology& topology, const LaneWeigher& weigh,
                           InstructionSet instructions) {
  LaneCustomisation work(hierarchy, topology, weigh);
  for (const bool is_upward : {true, false}) {
    hierarchy.sweep(is_upward, [&](RankSpan span) {
      instructions == InstructionSet::avx2 ? work.sweep_avx2(is_upward, span)
                                           : work.sweep_portable(is_upward, span);
    });
  }
  return {work.needed_ways(way_up), work.needed_ways(way_down)};
}

}  // namespace pathmill
