#include "kernels/contacts/lasting/restless_sweep.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace pathmill {
namespace {

using HopBytes = std::array<std::uint8_t, RestlessSweep::capacity>;

// These loops compile to a few vector instructions.
bool is_anywhere_less(const HopBytes& one, const HopBytes& other) {
  std::uint8_t differs = 0;
  for (std::size_t at = 0; at < one.size(); ++at)
    differs |= static_cast<std::uint8_t>(std::min(one[at], other[at]) ^ other[at]);
  return differs != 0;
}

// A bit for each place.
std::uint64_t places_where_less(const HopBytes& one, const HopBytes& other) {
  static_assert(std::endian::native == std::endian::little);
  HopBytes is_less;
  for (std::size_t at = 0; at < one.size(); ++at) is_less[at] = one[at] < other[at] ? 1 : 0;
  std::uint64_t places = 0;
  for (std::size_t at = 0; at < one.size(); at += 8) {
    std::uint64_t eight = 0;
    std::memcpy(&eight, &is_less[at], sizeof eight);
    places |= (eight * 0x0102'0408'1020'4080U >> 56) << at;  // the product has the eight bits in its top byte
  }
  return places;
}

}  // namespace

bool RestlessSweep::can_answer(const Network& network, const ContactIndex& index, const ChainQuery& query) {
  return index.has_ends && query.max_hops + std::size_t{1} >= network.vertex_count;
}

// The first segment that has not ended before the tick.
std::size_t RestlessSweep::first_from(const State& state, Tick tick) {
  const auto has_ended = [&](const Segment& each) { return each.active.until < tick; };
  return static_cast<std::size_t>(std::ranges::partition_point(state.segments, has_ended) -
                                  state.segments.begin());
}

RestlessSweep::State& RestlessSweep::state_of(VertexId person) {
  if (position_[person] == 0) {
    states_.emplace_back();
    position_.set(person, static_cast<std::uint32_t>(states_.size()));
  }
  return states_[position_[person] - 1];
}

RestlessSweep::Segment RestlessSweep::take_fresh(VertexId person) {
  State& state = state_of(person);
  const std::span later = std::span(state.segments).subspan(first_from(state, state.due));
  later.front().is_fresh = false;
  const auto next = std::ranges::find(later, true, &Segment::is_fresh);
  state.due = next == later.end() ? last_tick : next->active.from;
  if (next != later.end()) queue_.push({state.due, person});
  return later.front();
}

void RestlessSweep::arrive(Arrivals& best, const Crossing& by, Tick tick, const HopsBySource& hops) {
  for (std::uint64_t rest = ~places_where_less(best.hops, hops); rest != 0; rest &= rest - 1) {
    const auto source = static_cast<std::size_t>(std::countr_zero(rest));
    if (hops[source] == best.hops[source] && tick >= best.ticks[source]) continue;
    best.hops[source] = hops[source];
    best.ticks[source] = tick;
    best.givers[source] = by.giver;
    best.rows[source] = by.row;
  }
}

void RestlessSweep::lower(VertexId person, State& state, TickRange active, const HopsBySource& hops,
                          const Crossing& by) {
  std::vector<Segment>& segments = state.segments;
  const Tick due = state.due;
  rewritten_.clear();
  const auto put = [&](TickRange part, const Segment& old, bool is_inside) {
    if (part.is_empty()) return;
    Segment next{part, old.hops, old.is_fresh};
    if (const std::uint64_t sources = is_inside ? places_where_less(hops, old.hops) : 0; sources != 0) {
      for (std::size_t at = 0; at < capacity; ++at) next.hops[at] = std::min(next.hops[at], hops[at]);
      next.is_fresh = true;
      state.due = std::min(state.due, part.from);
      state.falls.push_back({sources, part, by});
      ++fall_count_;
    }
    Segment* const before = rewritten_.empty() ? nullptr : &rewritten_.back();
    if (before != nullptr && before->active.until + 1 == part.from && before->is_fresh == next.is_fresh &&
        before->hops == next.hops) {
      before->active.until = part.until;
    } else {
      rewritten_.push_back(next);
    }
  };
  Segment gap{};
  gap.hops.fill(unreached);
  const std::size_t first = first_from(state, active.from - 1);  // a neighbour may be joined
  std::size_t last = first;
  Tick from = active.from;
  for (; last < segments.size() && segments[last].active.from <= active.until + 1; ++last) {
    const Segment& old = segments[last];
    put({old.active.from, std::min(old.active.until, active.from - 1)}, old, false);
    put({from, old.active.from - 1}, gap, true);
    put(old.active & active, old, true);
    put({std::max(old.active.from, active.until + 1), old.active.until}, old, false);
    from = std::max(from, old.active.until + 1);
  }
  put({from, active.until}, gap, true);

  const auto at = [&](std::size_t index) { return segments.begin() + static_cast<std::ptrdiff_t>(index); };
  segment_count_ += rewritten_.size() - (last - first);
  const auto place = segments.erase(at(first), at(last));
  segments.insert(place, rewritten_.begin(), rewritten_.end());
  if (state.due < due) queue_.push({state.due, person});
}

// `hops` count the crossing.
void RestlessSweep::cross(const Crossing& by, VertexId taker, const HopsBySource& hops) {
  State& state = state_of(taker);
  if (state.as_source < capacity && hops[state.as_source] != unreached) {
    HopsBySource of_others = hops;  // no walk returns to its source
    of_others[state.as_source] = unreached;
    return cross(by, taker, of_others);
  }
  if (state.as_target != no_id<TargetId>) {
    if (const TickRange finish = by.moments & forward_.finish_of(taker); !finish.is_empty())
      arrive(arrivals_[state.as_target], by, finish.from, hops);
  }
  const TickRange active = forward_.after_wait(taker, by.moments);
  if (active.is_empty()) return;
  Tick from = active.from;
  for (const Segment& known : std::span(state.segments).subspan(first_from(state, from))) {
    if (known.active.from > from || is_anywhere_less(hops, known.hops)) break;
    from = known.active.until + 1;
    if (from > active.until) return;
  }
  // Whoever is infectious only while they are away passes nothing on.
  if (forward_.through_absence(taker, {from, from}).until > active.until) return;
  lower(taker, state, forward_.through_absence(taker, {from, active.until}), hops, by);
}

std::size_t RestlessSweep::bytes() const {
  return states_.size() * (sizeof(State) + sizeof(Look)) + arrivals_.size() * sizeof(Arrivals) +
         fall_count_ * sizeof(Fall) + segment_count_ * sizeof(Segment) + queue_.size() * sizeof(Due);
}

bool RestlessSweep::run(const TimedContacts& contacts, const ChainQuery& query,
                        std::span<const VertexId> sources, std::span<const VertexId> targets,
                        Allowance& allowance) {
  forward_ = TransmissionGraph(contacts, query, TimeDirection::forward);
  backward_ = TransmissionGraph(contacts, query, TimeDirection::backward);
  position_.clear();
  states_.clear();
  fall_count_ = 0;
  queue_.clear();
  segment_count_ = sources.size();
  if (!allowance.may_hold(2 * targets.size() * sizeof(Arrivals))) return false;
  Arrivals none{};
  none.hops.fill(unreached);
  none.ticks.fill(-2 * last_tick);  // so that no walk that is `unreached` comes earlier
  arrivals_.assign(targets.size(), none);
  for (const TargetId target : arrivals_.ids()) state_of(targets[index_of(target)]).as_target = target;
  for (std::size_t at = 0; at < sources.size(); ++at) {
    State& state = state_of(sources[at]);
    state.as_source = static_cast<std::uint8_t>(at);
    const TickRange start = forward_.start_of(sources[at]);
    if (start.is_empty()) continue;
    state.segments.push_back({start, none.hops, true});
    state.segments.back().hops[at] = 0;
    state.due = start.from;
    queue_.push({state.due, sources[at]});
  }
  while (!queue_.empty()) {
    const Due next = queue_.pop();
    if (state_of(next.person).due != next.tick || next.tick == last_tick) continue;
    Segment from = take_fresh(next.person);
    for (std::uint8_t& hops : from.hops) hops = std::min(static_cast<std::uint8_t>(hops + 1), unreached);
    const std::size_t work = forward_.for_each_contact(next.person, from.active,
                                                       [&](VertexId other, RowId row, TickRange moments) {
                                                         cross({next.person, row, moments}, other, from.hops);
                                                       });
    if (!allowance.spend(work) || !allowance.may_hold(2 * bytes())) return false;
  }
  looks_.assign(states_.size(), {});
  return true;
}

// The last step of the best walk that leaves the person infectious at the tick.
RestlessSweep::Crossing RestlessSweep::crossing_to(VertexId person, Tick tick) {
  Look& look = looks_[position_[person] - 1];
  if (look.source == source_ && look.holds_for.meets({tick, tick})) return look.by;
  TickRange around;  // holds no newer fall
  for (auto fall = state_of(person).falls.rbegin();; ++fall) {
    if ((fall->sources >> source_ & 1) == 0) continue;
    if (fall->active.until < tick) {
      around.from = std::max(around.from, fall->active.until + 1);
    } else if (fall->active.from > tick) {
      around.until = std::min(around.until, fall->active.from - 1);
    } else {
      look = {source_, around & fall->active, fall->by};
      return look.by;
    }
  }
}

// No giver has fewer hops at any of the moments, or the target would have a shorter walk.
bool RestlessSweep::step_back(const Crossing& by, VertexId taker, std::uint8_t hops, Allowance& allowance) {
  if (is_on_chain_[by.giver] != 0) return false;
  reversed_.push_back({by.row, taker});
  if (hops == 0) return true;
  const Crossing before = crossing_to(by.giver, by.moments.from);
  const TickRange infected = backward_.after_wait(by.giver, by.moments.mirrored()).mirrored();
  const auto fewer = static_cast<std::uint8_t>(hops - 1);
  is_on_chain_[by.giver] = 1;
  const bool is_whole =
      step_back({before.giver, before.row, before.moments & infected}, by.giver, fewer, allowance) ||
      go_round(by.giver, infected, fewer, allowance);
  is_on_chain_[by.giver] = 0;
  if (!is_whole) reversed_.pop_back();
  return is_whole;
}

bool RestlessSweep::go_round(VertexId taker, TickRange infected, std::uint8_t hops, Allowance& allowance) {
  if (allowance.is_halted()) return false;
  bool is_whole = false;
  const auto try_giver = [&](VertexId giver, RowId row, TickRange mirrored) {
    if (is_whole || position_[giver] == 0 || tried_with_[giver] == hops) return;
    const TickRange moments = mirrored.mirrored();
    const State& state = state_of(giver);
    for (const Segment& known : std::span(state.segments).subspan(first_from(state, moments.from))) {
      if (known.active.from > moments.until) break;
      if (known.hops[source_] != hops) continue;
      tried_with_.set(giver, hops);
      is_whole = step_back({giver, row, {std::max(moments.from, known.active.from), moments.until}}, taker,
                           hops, allowance);
      break;
    }
  };
  (void)allowance.spend(backward_.for_each_contact(taker, infected.mirrored(), try_giver));
  return is_whole;
}

Chain RestlessSweep::chain_to(VertexId target, std::size_t source, Allowance& allowance) {
  const Arrivals& best = arrivals_[state_of(target).as_target];
  if (best.hops[source] == unreached) return {};
  source_ = source;
  reversed_.clear();
  tried_with_.clear();
  const TickRange arrival{best.ticks[source], best.ticks[source]};
  const auto hops = static_cast<std::uint8_t>(best.hops[source] - 1);
  is_on_chain_[target] = 1;
  if (!step_back({best.givers[source], best.rows[source], arrival}, target, hops, allowance))
    go_round(target, arrival, hops, allowance);
  is_on_chain_[target] = 0;
  return {reversed_.rbegin(), reversed_.rend()};
}

}  // namespace pathmill
