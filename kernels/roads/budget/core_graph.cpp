#include "kernels/roads/budget/core_graph.hpp"

#include <algorithm>
#include <utility>

namespace pathmill {

CoreGraph::CoreGraph(const Hierarchy& hierarchy, const ParetoCore& core, const CoreArcs& arcs,
                     const LagrangianMetric& lagrangian, InstructionSet instructions)
    : hierarchy_(hierarchy),
      core_(core),
      arcs_(arcs),
      instructions_(instructions),
      lagrangian_(lagrangian.setting()),
      distances_(core.top, lagrangian.lanes, instructions) {
  for (Chain* chain : {&ascent_, &descent_}) {
    chain->at.resize(hierarchy.height());
    chain->potential.resize(hierarchy.height());
  }
}

void CoreGraph::follow(Chain& chain, Rank end) {
  chain.low.clear();
  for (chain.entry = end; core_.is_low(chain.entry); chain.entry = hierarchy_.parent[chain.entry])
    chain.low.push_back(chain.entry);
  for (Rank rank = end; rank != no_id<Rank>; rank = hierarchy_.parent[rank])
    chain.at[hierarchy_.depth[rank]] = rank;
}

bool CoreGraph::is_above_target(Rank rank) const {
  return hierarchy_.depth[rank] <= hierarchy_.depth[target_] && descent_.at[hierarchy_.depth[rank]] == rank;
}

SearchVertex CoreGraph::vertex_on(const Chain& chain, Rank rank) const {
  if (!core_.is_low(rank)) return id_at<SearchVertex>(index_of(core_.core_rank[rank]));
  const bool is_descent = &chain == &descent_ || rank == target_;
  return id_at<SearchVertex>(core_.top.size() + (is_descent ? hierarchy_.height() : 0) +
                             index_of(hierarchy_.depth[rank]));
}

[[gnu::always_inline]] inline void CoreGraph::measure_descent() {
  const Depth bottom = hierarchy_.depth[target_];
  for (const Depth depth : IdRange(Depth{0}, bottom)) descent_.potential[depth].fill(Lanes::far);
  descent_.potential[bottom].fill(0);
  for (const Rank rank : descent_.low) {
    const Lanes here = descent_.potential[hierarchy_.depth[rank]];
    for (const LinkId link : hierarchy_.links(rank)) {
      shorten_by_subpaths(descent_.potential[hierarchy_.upper_depth[link]], lagrangian_, core_,
                          shortcut_down(link), here);
    }
  }
  distances_.set_anchor(descent_.entry == no_id<Rank> ? no_id<Rank> : core_.core_rank[descent_.entry],
                        descent_.potential);
}

[[gnu::always_inline]] inline void CoreGraph::measure_ascent() {
  for (Rank rank = ascent_.entry; rank != no_id<Rank>; rank = hierarchy_.parent[rank]) {
    ascent_.potential[hierarchy_.depth[rank]] = distances_.at(core_.core_rank[rank]);
  }
  for (auto rank = ascent_.low.rbegin(); rank != ascent_.low.rend(); ++rank) {
    Lanes best{};
    best.fill(Lanes::far);
    if (is_above_target(*rank)) best = descent_.potential[hierarchy_.depth[*rank]];
    for (const LinkId link : hierarchy_.links(*rank))
      shorten_by_subpaths(best, lagrangian_, core_, shortcut_up(link),
                          ascent_.potential[hierarchy_.upper_depth[link]]);
    ascent_.potential[hierarchy_.depth[*rank]] = best;
  }
}

void CoreGraph::measure_portable(bool is_new_target) {
  if (is_new_target) measure_descent();
  measure_ascent();
}

PATHMILL_AVX2 void CoreGraph::measure_avx2(bool is_new_target) {
  if (is_new_target) measure_descent();
  measure_ascent();
}

std::optional<SearchEnds> CoreGraph::start(Ends ends, Duration /*budget*/, Allowance& allowance) {
  const Rank source = hierarchy_.rank[ends.source];
  const bool is_new_target =
      std::exchange(target_, hierarchy_.rank[ends.target]) != hierarchy_.rank[ends.target];
  if (is_new_target) follow(descent_, target_);
  follow(ascent_, source);
  instructions_ == InstructionSet::avx2 ? measure_avx2(is_new_target) : measure_portable(is_new_target);
  if (!allowance.spend(2 + index_of(hierarchy_.depth[source]) + index_of(hierarchy_.depth[target_])))
    return std::nullopt;
  return SearchEnds{vertex_on(ascent_, source), vertex_on(descent_, target_)};
}

void CoreGraph::append_subpaths(Shortcut shortcut, SearchVertex head, std::vector<SearchArc>& arcs) const {
  for (const Subpath subpath : core_.subpaths(shortcut))
    arcs.push_back({core_.totals[subpath], head, subpath});
}

void CoreGraph::append_descents(Rank from, std::vector<SearchArc>& arcs) const {
  if (!is_above_target(from)) return;
  for (const Rank lower : descent_.low) {
    if (lower >= from) break;
    const Rank* first = hierarchy_.upper.data() + index_of(hierarchy_.first_link[lower]);
    const Rank* last = first + hierarchy_.links(lower).size();
    const Rank* found = std::lower_bound(first, last, from);
    if (found == last || *found != from) continue;
    append_subpaths(shortcut_down(static_cast<LinkId>(found - hierarchy_.upper.data())),
                    vertex_on(descent_, lower), arcs);
  }
}

[[gnu::flatten]] void CoreGraph::append_arcs(SearchVertex tail, std::vector<SearchArc>& arcs) {
  if (index_of(tail) < core_.top.size()) {
    const auto rank = id_at<Rank>(index_of(tail));
    for (const CoreArc& arc : arcs_.leaving(rank))
      arcs.push_back({arc.totals, id_at<SearchVertex>(index_of(arc.head)), arc.subpath});
    return append_descents(core_.whole_rank[rank], arcs);
  }
  const std::size_t depth = index_of(tail) - core_.top.size();
  if (depth >= hierarchy_.height())
    return append_descents(descent_.at[id_at<Depth>(depth - hierarchy_.height())], arcs);
  const Rank rank = ascent_.at[id_at<Depth>(depth)];
  for (const LinkId link : hierarchy_.links(rank))
    append_subpaths(shortcut_up(link), vertex_on(ascent_, hierarchy_.upper[link]), arcs);
  append_descents(rank, arcs);
}

Potentials CoreGraph::potential(SearchVertex vertex) {
  const std::size_t depth = index_of(vertex) - core_.top.size();
  const Lanes& steps = index_of(vertex) < core_.top.size() ? distances_.at(id_at<Rank>(index_of(vertex)))
                       : depth < hierarchy_.height()
                           ? ascent_.potential[id_at<Depth>(depth)]
                           : descent_.potential[id_at<Depth>(depth - hierarchy_.height())];
  return lagrangian_.potentials(steps);
}

void CoreGraph::unpack(std::vector<Subpath>& stack, std::vector<RowId>& rows) {
  unpacker_.unpack(core_.parts, stack, rows);
}

}  // namespace pathmill
