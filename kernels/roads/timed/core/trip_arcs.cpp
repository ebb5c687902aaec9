#include "kernels/roads/timed/core/trip_arcs.hpp"

#include <algorithm>
#include <utility>

#include "kernels/roads/timed/model/shortlist.hpp"

namespace pathmill::timed {

TripArcs::TripArcs(const TimedGraph& graph, const TimedCore* core, bool is_backward)
    : graph_(graph),
      core_(core),
      is_backward_(is_backward),
      descents_of_(graph.vertex_count(), 0),
      is_above_root_(graph.vertex_count(), 0) {
  if (core == nullptr) return;
  upward_ = is_backward ? &core->in : &core->out;
  from_above_ = is_backward ? &core->out : &core->in;
}

[[gnu::flatten]] void TripArcs::set_goals(std::span<const VertexId> goals) {
  if (core_ == nullptr || std::ranges::equal(goals, goals_)) return;
  goals_.assign(goals.begin(), goals.end());
  descents_of_.clear();
  descents_.resize(1);
  const auto descents_at = [&](CoreVertex vertex) -> Descents& {
    if (descents_of_[vertex] == 0) {
      descents_of_.set(vertex, static_cast<std::uint32_t>(descents_.size()));
      descents_.emplace_back();
      if (!core_->contains(vertex)) prefetch(from_above_->of(vertex));
    }
    return descents_[descents_of_[vertex]];
  };
  const auto for_each_arc = [&](const auto& visit) {
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows while it is walked
    for (std::size_t next = 0; next < descents_of_.touched().size(); ++next) {
      const CoreVertex lower = descents_of_.touched()[next];
      if (core_->contains(lower)) continue;
      for (const CoreArc& arc : from_above_->of(lower)) visit(lower, arc);
    }
  };
  for (const VertexId goal : goals) descents_at(core_->place[goal]);
  for_each_arc([&](CoreVertex /*lower*/, const CoreArc& arc) { ++descents_at(arc.other).count; });
  std::uint32_t total = 0;
  for (Descents& own : descents_) {
    own.first = total;
    total += std::exchange(own.count, 0);
  }
  downward_.resize(total);
  for_each_arc([&](CoreVertex lower, const CoreArc& arc) {
    Descents& own = descents_[descents_of_[arc.other]];
    downward_[own.first + own.count++] = {lower, arc.least_cost, arc.least_time, arc.path};
  });
}

void TripArcs::set_root(VertexId root) {
  is_above_root_.clear();
  add_root(root);
}

// It also brings the arcs into the cache, many at a time, before a search needs them one by one.
void TripArcs::add_root(VertexId root) {
  if (core_ == nullptr) return;
  std::size_t next = is_above_root_.touched().size();
  const auto add = [&](CoreVertex vertex) {
    if (is_any(core_->contains(vertex), is_above_root_[vertex] != 0)) return;
    is_above_root_.set(vertex, 1);
    prefetch(upward_->of(vertex));
  };
  add(core_->place[root]);
  for (; next < is_above_root_.touched().size(); ++next) {
    for (const CoreArc& arc : upward_->of(is_above_root_.touched()[next])) add(arc.other);
  }
}

std::span<const CoreArc> TripArcs::plain_from(CoreVertex tail) {
  plain_.clear();
  const VertexId vertex = vertex_at(tail);
  for (const ArcId id : is_backward_ ? graph_.arcs_into(vertex) : graph_.arcs_from(vertex)) {
    const TimedArc& arc = is_backward_ ? graph_.reversed_arc(id) : graph_.arc(id);
    if (!arc.time.is_finite()) continue;
    plain_.push_back({place_of(arc.head), float_below(arc.cost.value), float_below(arc.least_time().value),
                      PathId(is_backward_ ? graph_.arc_behind(arc.head, id) : id)});
  }
  return plain_;
}

}  // namespace pathmill::timed
