#include "kernels/roads/equilibrium/least_costs.hpp"

#include <algorithm>
#include <cmath>

namespace pathmill {

void PresentCosts::set(const IdVector<RowId, double>& costs) {
  entering_.resize(topology_.arc_count());
  for (const ArcId arc : entering_.ids()) entering_[arc] = costs[topology_.in.row[arc]];
  if (hierarchy_ != nullptr) return customise(*hierarchy_);
  std::vector<Totals> totals;
  totals.reserve(costs.size());
  for (const double cost : costs) totals.push_back({Cost{cost}, Duration{std::isfinite(cost) ? 0 : cost}});
  weights_.totals = std::move(totals);
}

void PresentCosts::customise(const Hierarchy& hierarchy) {
  up_.assign(hierarchy.link_count(), HUGE_VAL);
  down_.assign(hierarchy.link_count(), HUGE_VAL);
  IdVector<Depth, LinkId> link_to(hierarchy.height());
  const auto lower_to = [](double& cost, double other) { cost = std::min(cost, other); };
  for (const VertexId head : IdRange<VertexId>(hierarchy.size())) {
    for (const ArcId arc : topology_.in.arcs(head)) {
      const Rank from = hierarchy.rank[topology_.in.head[arc]];
      const Rank to = hierarchy.rank[head];
      const IdRange<LinkId> links = hierarchy.links(std::min(from, to));
      const Rank* const first = hierarchy.upper.data() + links.begin().index;
      const auto link = id_at<LinkId>(static_cast<std::size_t>(
          std::lower_bound(first, first + links.size(), std::max(from, to)) - hierarchy.upper.data()));
      lower_to((from < to ? up_ : down_)[link], entering_[arc]);
    }
  }
  for (const Rank middle : IdRange<Rank>(hierarchy.size())) {
    for (const LinkId link : hierarchy.links(middle)) link_to[hierarchy.upper_depth[link]] = link;
    for (const auto [lowest, to_middle] : hierarchy.links_from_below(middle)) {
      const double rising = up_[to_middle];
      const double falling = down_[to_middle];
      for (const LinkId to_top : IdRange(next_id(to_middle), hierarchy.first_link[next_id(lowest)])) {
        const LinkId link = link_to[hierarchy.upper_depth[to_top]];
        lower_to(up_[link], falling + up_[to_top]);
        lower_to(down_[link], down_[to_top] + rising);
      }
    }
  }
}

void LeastCosts::search(const PresentCosts& costs, std::span<const VertexId> origins) {
  Lanes unreached{};
  unreached.of.fill(HUGE_VAL);
  least_.assign(costs.topology_.vertex_count(), unreached);
  rank_ = costs.hierarchy_ == nullptr ? nullptr : costs.hierarchy_->rank.data();
  if (rank_ != nullptr) return sweep(costs, origins);
  Dijkstra search(costs.topology_, costs.weights_);
  for (std::size_t lane = 0; lane < origins.size(); ++lane) {
    search.reset(costs.topology_.out, Objective::cost);
    search.add_source(origins[lane]);
    while (!search.is_exhausted()) {
      const VertexId vertex = search.settle_next();
      least_[index_of(vertex)].of[lane] = search.length(vertex).first;
    }
  }
}

void LeastCosts::sweep(const PresentCosts& costs, std::span<const VertexId> origins) {
  const Hierarchy& hierarchy = *costs.hierarchy_;
  for (std::size_t lane = 0; lane < origins.size(); ++lane) {
    least_[index_of(hierarchy.rank[origins[lane]])].of[lane] = 0;
    for (Rank rank = hierarchy.rank[origins[lane]]; rank != no_id<Rank>; rank = hierarchy.parent[rank]) {
      const double here = least_[index_of(rank)].of[lane];
      for (const LinkId link : hierarchy.links(rank)) {
        double& there = least_[index_of(hierarchy.upper[link])].of[lane];
        there = std::min(there, here + costs.up_[link]);
      }
    }
  }
  // Pairs, since every processor has registers of that width, and a wider type would be kept in memory.
  using Pair = double __attribute__((vector_size(16), may_alias));
  const auto lesser = [](Pair a, Pair b) { return a < b ? a : b; };
  for (std::size_t rank = hierarchy.size(); rank-- > 0;) {
    Pair* const here = reinterpret_cast<Pair*>(least_[rank].of.data());
    Pair a = here[0], b = here[1], c = here[2], d = here[3];
    for (const LinkId link : hierarchy.links(id_at<Rank>(rank))) {
      const Pair* const above =
          reinterpret_cast<const Pair*>(least_[index_of(hierarchy.upper[link])].of.data());
      const double cost = costs.down_[link];
      a = lesser(a, above[0] + cost);
      b = lesser(b, above[1] + cost);
      c = lesser(c, above[2] + cost);
      d = lesser(d, above[3] + cost);
    }
    here[0] = a, here[1] = b, here[2] = c, here[3] = d;
  }
}

}  // namespace pathmill
