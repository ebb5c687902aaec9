#include "kernels/contacts/lasting/hop_sweep.hpp"

#include <algorithm>

namespace pathmill {
namespace {

constexpr std::uint8_t hops_of_unreached = 254;  // one more still fits

}  // namespace

bool HopSweep::can_answer(const Network& network, const ContactIndex& index, const ChainQuery& query) {
  const VertexTable& people = network.vertices;
  return index.has_ends && query.min_wait == Duration{0} && !query.max_wait.is_finite() &&
         people.min_wait.empty() && people.max_wait.empty() && people.through.empty() &&
         query.max_hops + std::size_t{1} >= network.vertex_count &&
         query.first_contact.until == Instant::never() && query.last_contact.from == Instant::always();
}

HopSweep::State& HopSweep::state_of(VertexId person) {
  if (position_[person] == 0) {
    states_.emplace_back().hops.fill(hops_of_unreached);
    position_.set(person, static_cast<std::uint32_t>(states_.size()));
  }
  return states_[position_[person] - 1];
}

void HopSweep::enqueue(VertexId person, State& state) {
  if (!state.is_queued) fallen_.push_back(person);
  state.is_queued = true;
}

void HopSweep::cross(VertexId giver, VertexId taker, RowId row) {
  State& to = state_of(taker);
  const State& from = states_[position_[giver] - 1];
  HopsBySource least;
  std::uint8_t differs = 0;
  for (std::size_t source = 0; source < capacity; ++source) {
    least[source] = std::min(to.hops[source], static_cast<std::uint8_t>(from.hops[source] + 1));
    differs |= static_cast<std::uint8_t>(least[source] ^ to.hops[source]);
  }
  if (differs == 0) return;
  std::uint64_t sources = 0;
  for (std::size_t source = 0; source < capacity; ++source)
    sources |= std::uint64_t{least[source] != to.hops[source]} << source;
  is_too_long_ |= std::find(least.begin(), least.end(), hops_of_unreached - 1) != least.end();
  falls_.push_back({sources, to.newest, from.newest, giver, row});
  to.hops = least;
  to.newest = id_at<FallId>(falls_.size() - 1);
  enqueue(taker, to);
}

// Crosses the contacts that are going on. The first time, it also notes when the later ones start.
std::size_t HopSweep::spread(const TransmissionGraph& graph, VertexId person, Tick now) {
  State& state = state_of(person);
  state.is_queued = false;
  const TickRange active = state.has_spread ? TickRange{now, now} : graph.after_wait(person, {now, now});
  state.has_spread = true;
  return graph.for_each_contact(person, active, [&](VertexId other, RowId row, TickRange moments) {
    if (moments.from == now) return cross(person, other, row);
    starts_.push({moments.from, person, other, row});
  });
}

bool HopSweep::run(const TransmissionGraph& graph, std::span<const VertexId> sources, Allowance& allowance) {
  position_.clear();
  states_.clear();
  falls_.clear();
  starts_.clear();
  fallen_.clear();
  is_too_long_ = false;
  const TickRange span = graph.start_of(no_id<VertexId>);
  if (span.is_empty()) return true;
  for (std::size_t at = 0; at < sources.size(); ++at) {
    State& state = state_of(sources[at]);
    state.hops[at] = 0;
    enqueue(sources[at], state);
  }
  for (Tick now = span.from;;) {
    std::size_t work = 1;
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows meanwhile
    for (std::size_t at = 0; at < fallen_.size(); ++at) work += spread(graph, fallen_[at], now);
    fallen_.clear();
    const std::size_t bytes =
        states_.size() * sizeof(State) + falls_.size() * sizeof(Fall) + starts_.size() * sizeof(Start);
    if (is_too_long_ || falls_.size() > index_of(no_id<FallId>) / 2 || !allowance.spend(work) ||
        !allowance.may_hold(2 * bytes))
      return false;
    if (starts_.empty()) return true;
    for (now = starts_.top().tick; !starts_.empty() && starts_.top().tick == now;) {
      const Start start = starts_.pop();
      cross(start.giver, start.taker, start.row);
    }
  }
}

Chain HopSweep::chain_to(VertexId person, std::size_t source) const {
  if (position_[person] == 0) return {};
  const State& state = states_[position_[person] - 1];
  Chain chain(state.hops[source] == hops_of_unreached ? 0 : state.hops[source]);
  FallId at = state.newest;
  for (auto step = chain.rbegin(); step != chain.rend(); ++step) {
    while ((falls_[at].sources >> source & 1) == 0) at = falls_[at].older;
    *step = {falls_[at].row, person};
    person = falls_[at].giver;
    at = falls_[at].of_giver;
  }
  return chain;
}

}  // namespace pathmill
