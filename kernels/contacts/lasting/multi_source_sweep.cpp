#include "kernels/contacts/lasting/multi_source_sweep.hpp"

#include <algorithm>

namespace pathmill {

MultiSourceSweep::State& MultiSourceSweep::state_of(VertexId person) {
  if (position_[person] != 0) return states_[position_[person] - 1];
  const std::size_t at = position_.touched().size();
  if (at == states_.size()) states_.emplace_back();
  position_.set(person, static_cast<std::uint32_t>(at + 1));
  State& state = states_[at];
  state.reached = state.refused = {};
  state.due = last_tick;
  state.segments.clear();
  return state;
}

// Adds the origins to the segments from `first` on, and drops those that are past. Returns who is new
// anywhere.
OriginSet MultiSourceSweep::rewrite(State& state, std::size_t first, TickRange active,
                                    const OriginSet& origins) {
  auto& segments = state.segments;
  OriginSet news;
  rewritten_.clear();
  const auto put = [&](TickRange part, OriginSet known, OriginSet fresh, bool is_inside) {
    if (part.is_empty()) return;
    if (const OriginSet added = origins - known; is_inside && !added.is_empty()) {
      news |= added;
      known |= added;
      fresh |= added;
      state.due = std::min(state.due, part.from);
    }
    Segment* const last = rewritten_.empty() ? nullptr : &rewritten_.back();
    if (last != nullptr && last->active.until + 1 == part.from && last->known == known &&
        last->fresh == fresh) {
      last->active.until = part.until;
    } else {
      rewritten_.push_back({part, known, fresh});
    }
  };
  if (first > 0) --first;  // it may join its neighbour
  std::size_t last = first;
  Tick from = active.from;
  for (; last < segments.size() && segments[last].active.from <= active.until + 1; ++last) {
    const auto& [range, known, fresh] = segments[last];
    put({range.from, std::min(range.until, active.from - 1)}, known, fresh, false);
    put({from, range.from - 1}, {}, {}, true);
    put(range & active, known, fresh, true);
    put({std::max(range.from, active.until + 1), range.until}, known, fresh, false);
    from = std::max(from, range.until + 1);
  }
  put({from, active.until}, {}, {}, true);

  const auto at = [&](std::size_t index) { return segments.begin() + static_cast<std::ptrdiff_t>(index); };
  segment_count_ -= segments.size();
  segments.insert(segments.erase(at(first), at(last)), rewritten_.begin(), rewritten_.end());
  segments.erase(segments.begin(), std::find_if(segments.begin(), segments.end(), [&](const Segment& each) {
                   return each.active.until >= now_;
                 }));
  segment_count_ += segments.size();
  return news;
}

OriginSet MultiSourceSweep::activate(VertexId person, State& state, TickRange active,
                                     const OriginSet& origins) {
  if (active.is_empty()) return {};
  const auto& segments = state.segments;
  const auto first = std::partition_point(
      segments.begin(), segments.end(), [&](const Segment& each) { return each.active.until < active.from; });
  Tick from = active.from;
  for (auto each = first; each != segments.end() && each->active.from <= from; ++each) {
    if (!(origins - each->known).is_empty()) break;
    from = each->active.until + 1;
    if (from > active.until) return {};
  }
  const Tick due = state.due;
  const OriginSet news = rewrite(state, static_cast<std::size_t>(first - segments.begin()), active, origins);
  if (state.due < due) queue_.push({state.due, person});
  return news;
}

// The first fresh segment, with those after it that have the same news.
MultiSourceSweep::Segment MultiSourceSweep::take_fresh(VertexId person) {
  State& state = state_of(person);
  const auto is_fresh = [](const Segment& each) { return !each.fresh.is_empty(); };
  const auto end = state.segments.end();
  auto each = std::find_if(state.segments.begin(), end, is_fresh);
  Segment taken = *each;
  for (taken.active.until = taken.active.from - 1;
       each != end && each->active.from == taken.active.until + 1 && each->fresh == taken.fresh; ++each) {
    taken.active.until = each->active.until;
    each->fresh = {};
  }
  each = std::find_if(each, end, is_fresh);
  state.due = each == end ? last_tick : each->active.from;
  if (state.due < last_tick) queue_.push({state.due, person});
  return taken;
}

void MultiSourceSweep::run(const TransmissionGraph& graph, std::span<const VertexId> origins, Follow follow,
                           Allowance& allowance) {
  position_.clear();
  queue_.clear();
  now_ = -2 * last_tick;
  segment_count_ = 0;
  for (std::size_t at = 0; at < origins.size(); ++at) {
    State& state = state_of(origins[at]);
    state.refused |= OriginSet::of(at);
    activate(origins[at], state, graph.start_of(origins[at]), OriginSet::of(at));
  }
  while (!queue_.empty()) {
    const Due next = queue_.pop();
    if (state_of(next.person).due != next.tick) continue;
    now_ = next.tick;
    const Segment from = take_fresh(next.person);
    OriginSet passed_on;
    const std::size_t work = graph.for_each_contact(
        next.person, from.active, [&](VertexId other, RowId /*row*/, TickRange moments) {
          State& state = state_of(other);
          const OriginSet taken = from.fresh - state.refused;
          if (taken.is_empty()) return;
          if (!(taken - state.reached).is_empty() && moments.meets(graph.finish_of(other)))
            state.reached |= taken;
          passed_on |= activate(other, state, graph.after_wait(other, moments), taken);
        });
    if (follow == Follow::some_chains) state_of(next.person).refused |= passed_on;
    const std::size_t bytes =
        people().size() * sizeof(State) + segment_count_ * sizeof(Segment) + queue_.size() * sizeof(Due);
    if (!allowance.spend(work) || !allowance.may_hold(2 * bytes)) return;
  }
}

}  // namespace pathmill
