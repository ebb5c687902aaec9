#include "kernels/roads/timed/matrix/arc_filter.hpp"

#include <algorithm>

#include "kernels/roads/hierarchy/triangles.hpp"

namespace pathmill::timed {
namespace {

constexpr double endless = Duration::infinite().value;

// Greatest times are raised by this share of themselves and of the clock, so that rounding drops no tie.
constexpr double tie_margin = 1e-10;

template <class Pick>
IdVector<ProfileId, double> extremes_of(const ProfileTable& table, const Pick& pick) {
  IdVector<ProfileId, double> extremes(table.size());
  parallel_for<ProfileId>(table.size(), [&](ProfileId id) {
    extremes[id] = table[id].front().value;
    for (const ProfilePoint& point : table[id]) extremes[id] = pick(extremes[id], point.value);
  });
  return extremes;
}

double lesser(double a, double b) { return std::min(a, b); }
double greater(double a, double b) { return std::max(a, b); }

template <class Body>
void for_each_rank_downward(const Hierarchy& hierarchy, const Body& body) {
  hierarchy.sweep(false, [&](RankSpan span) {
    IdBuffer<Depth, LinkId> link_at(hierarchy.height());
    for (std::size_t index = index_of(span.last); index-- > index_of(span.first);)
      body(id_at<Rank>(index), link_at);
  });
}

}  // namespace

ArcFilter::ArcFilter(const TimedGraph& graph, const Hierarchy& hierarchy, std::span<const VertexId> origins,
                     std::span<const VertexId> destinations)
    : hierarchy_(hierarchy),
      least_factor_(extremes_of(graph.network().time_profiles, lesser)),
      allowance_(2 * hierarchy.link_count(), -1) {
  Times least(allowance_.size(), endless);
  Times most(allowance_.size(), endless);
  customise(graph, least, most);
  allow_above(origins, shortcut_up, most);
  allow_above(destinations, shortcut_down, most);
  hand_down(least, most);
}

double ArcFilter::least_time(const TimedArc& arc) const {
  return arc.factors == no_id<ProfileId> ? arc.time.value : arc.time.value * least_factor_[arc.factors];
}

// `least` is over the paths below a shortcut, and `most` over all paths between its ends.
void ArcFilter::customise(const TimedGraph& graph, Times& least, Times& most) const {
  const Network& network = graph.network();
  const IdVector<ProfileId, double> most_factor = extremes_of(network.time_profiles, greater);
  const IdVector<ProfileId, double> most_toll = extremes_of(network.cost_profiles, greater);
  const double clock = network.period.value_or(Duration{}).value + 1;
  const auto seed = [&](Shortcut shortcut, RowId row) {
    const TimedArc arc = graph.arc_of(row, no_id<VertexId>);
    least[shortcut] = std::min(least[shortcut], least_time(arc));
    if (arc.tolls != no_id<ProfileId> && most_toll[arc.tolls] == endless) return;
    const double time = arc.time.value * (arc.factors == no_id<ProfileId> ? 1 : most_factor[arc.factors]);
    most[shortcut] = std::min(most[shortcut], time + tie_margin * (time + clock));
  };
  const auto shorten = [](Times& times, Shortcut shortcut, Shortcut first, Shortcut second) {
    times[shortcut] = std::min(times[shortcut], times[first] + times[second]);
  };
  hierarchy_.sweep(true, [&](RankSpan span) {
    IdBuffer<Depth, LinkId> link_at(hierarchy_.height());
    for (const Rank rank : IdRange(span.first, span.last)) {
      look_up_links(hierarchy_, rank, link_at);
      for_each_edge(hierarchy_, graph.topology(), rank, link_at, seed);
      for (const LinkFromBelow& below : hierarchy_.links_from_below(rank)) {
        for_each_triangle(hierarchy_, below, link_at,
                          [&](Shortcut shortcut, Shortcut first, Shortcut second) {
                            shorten(least, shortcut, first, second);
                            shorten(most, shortcut, first, second);
                          });
      }
    }
  });
  for_each_rank_downward(hierarchy_, [&](Rank rank, IdBuffer<Depth, LinkId>& /*link_at*/) {
    for_each_detour(hierarchy_, rank, [&](Shortcut shortcut, Shortcut first, Shortcut second) {
      shorten(most, shortcut, first, second);
    });
  });
}

void ArcFilter::allow_above(std::span<const VertexId> ends, Shortcut (*shortcut_of)(LinkId),
                            const Times& most) {
  IdVector<Rank, std::uint8_t> is_done(hierarchy_.size(), 0);
  for (const VertexId end : ends) {
    for (Rank rank = hierarchy_.rank[end]; rank != no_id<Rank> && is_done[rank] == 0;
         rank = hierarchy_.parent[rank]) {
      is_done[rank] = 1;
      for (const LinkId link : hierarchy_.links(rank))
        allowance_[shortcut_of(link)] = most[shortcut_of(link)];
    }
  }
}

// A rank only writes to the shortcuts of its descendants, which no other task of its wave has.
void ArcFilter::hand_down(const Times& least, const Times& most) {
  const auto allow = [&](Shortcut shortcut, double time) {
    allowance_[shortcut] = std::max(allowance_[shortcut], std::min(time, most[shortcut]));
  };
  for_each_rank_downward(hierarchy_, [&](Rank rank, IdBuffer<Depth, LinkId>& link_at) {
    look_up_links(hierarchy_, rank, link_at);
    for (const LinkFromBelow& below : hierarchy_.links_from_below(rank)) {
      for_each_triangle(hierarchy_, below, link_at, [&](Shortcut shortcut, Shortcut first, Shortcut second) {
        const double time = least[first] + least[second];
        if (time > allowance_[shortcut] || time == endless || least[first] > most[first] ||
            least[second] > most[second])
          return;
        allow(first, allowance_[shortcut] - least[second]);
        allow(second, allowance_[shortcut] - least[first]);
      });
    }
  });
}

bool ArcFilter::keeps(VertexId tail, VertexId head, const TimedArc& arc) const {
  const Rank lower = std::min(hierarchy_.rank[tail], hierarchy_.rank[head]);
  const Rank higher = std::max(hierarchy_.rank[tail], hierarchy_.rank[head]);
  const Rank* const first = hierarchy_.upper.data() + index_of(hierarchy_.first_link[lower]);
  const Rank* const found = std::lower_bound(first, first + hierarchy_.links(lower).size(), higher);
  const auto link = static_cast<LinkId>(found - hierarchy_.upper.data());
  return least_time(arc) <=
         allowance_[lower == hierarchy_.rank[tail] ? shortcut_up(link) : shortcut_down(link)];
}

}  // namespace pathmill::timed
