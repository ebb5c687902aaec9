#include "kernels/contacts/instants/backtracking.hpp"

#include <algorithm>

namespace pathmill {
namespace {

// Under it no search fails for its hops, so that what it learns holds for any number of them.
constexpr Hops boundless = endless_hops / 2;
constexpr std::size_t nogoods_per_operation = 4;
constexpr std::size_t operations_per_frame = 8;

}  // namespace

Backtracking::Backtracking(EventSubgraph& subgraph, TimeDirection direction, HopBounds& bounds)
    : subgraph_(subgraph),
      direction_(direction),
      graph_(subgraph.graph(direction)),
      bounds_(bounds),
      bottlenecks_(subgraph, direction),
      nogoods_(subgraph.size()),
      bit_of_(subgraph.person_count(), no_bit),
      infected_(subgraph.person_count(), Instant::always()) {
  times_.reserve(subgraph.size());
  for (const ArcId arc : graph_.arcs.ids()) {
    const Instant time = subgraph.time_of(arc, direction);
    times_.push_back(direction == TimeDirection::forward ? time : Instant{-time.value});
  }
}

void Backtracking::deepen(Allowance& allowance) {
  while (is_open() && !allowance.is_halted()) search(bounds_.lower(), allowance);
}

void Backtracking::improve(Allowance& allowance) {
  while (is_open() && !allowance.is_halted()) {
    const bool has_limit = has_met_chain_ || !bounds_.chain().empty();
    search(has_limit ? std::min({bounds_.upper(), subgraph_.limit(), boundless}) : boundless, allowance);
  }
}

void Backtracking::count_people(Allowance& allowance) {
  std::vector<ArcId> remembered;
  for (std::size_t depth = 1; depth < path_.size(); ++depth) {
    if (times_[path_[depth].arc] < remembers_from_) remembered.clear();
    remembered.push_back(path_[depth].arc);
  }
  if (remembered.size() < 2) return;
  // The obstacle ends a little beyond where the search has come.
  const double margin = 0.2 + 1 / static_cast<double>(remembered.size());
  const Instant horizon = furthest_ + (furthest_ - times_[remembered.front()]) * margin;
  bottlenecks_.learn(remembered, times_, horizon, allowance);
}

// Ends at the goal, with a higher lower bound, or for want of effort or bits.
void Backtracking::search(Hops budget, Allowance& allowance) {
  start(budget);
  while (!is_out_of_bits_ && allowance.spend(1 + std::exchange(work_, 0))) {
    const Hops left = budget - static_cast<Hops>(path_.size() - 1);
    if (choices_.size() > path_.back().first_choice) {
      const auto next = static_cast<ArcId>(choices_.back());
      choices_.pop_back();
      if (is_refuted(next, left)) continue;
      enter(next, left - 1);
      if (graph_.arcs[next].head == graph_.goal) return arrive();
    } else if (path_.size() == 1) {
      const Hops least = path_.back().least;
      return bounds_.exhaust(std::min(least == endless_hops ? least : least - 1, subgraph_.limit()));
    } else {
      leave();
      const std::size_t bytes = 2 * (nogood_count_ * sizeof(Nogood) + path_.size() * sizeof(Frame) +
                                     choices_.size() * sizeof(std::uint64_t) + bottlenecks_.bytes());
      if (!allowance.may_hold(2 * bytes + subgraph_.size() * subgraph_bytes_per_arc))
        return;  // two directions
    }
  }
}

void Backtracking::start(Hops budget) {
  if (is_out_of_bits_) forget_nogoods();
  for (; path_.size() > 1; path_.pop_back())
    infected_[graph_.arcs[path_.back().arc].head] = Instant::always();
  path_.assign(1, {no_id<ArcId>, Instant::always(), 0, {}});
  choices_.clear();
  furthest_ = Instant::always();
  list_choices(graph_.starts, graph_.origin, budget);
}

// New people first, then by the potential, and then the later contact, which bridges more time.
void Backtracking::list_choices(IdRange<ArcId> arcs, PersonId previous, Hops budget) {
  Frame& frame = path_.back();
  for (const ArcId id : arcs) {
    const Event& arc = graph_.arcs[id];
    if (arc.head == previous) continue;
    if (arc.potential > budget) {
      frame.least = std::min(frame.least, arc.potential);
      continue;
    }
    const Hops promise =
        (infected_[arc.head] == Instant::always() ? endless_hops : boundless) - arc.potential;
    choices_.push_back(std::uint64_t{promise} << 32 | index_of(id));
  }
  std::sort(choices_.data() + frame.first_choice, choices_.data() + choices_.size());
  work_ += operations_per_frame + arcs.size() / 2;
}

// Those of the same moment are always remembered, or a walk could circle for ever.
bool Backtracking::is_remembered(PersonId person, ArcId next) const {
  return infected_[person] >= std::min(remembers_from_, times_[next]);
}

const Backtracking::Memory& Backtracking::memory_for(ArcId next) const {
  const bool goes_on = is_remembered(graph_.arcs[next].tail, next);
  return (goes_on ? path_.back() : path_.front()).memory;
}

// Of several reasons it takes the one that blames the fewest further people.
bool Backtracking::is_refuted(ArcId next, Hops budget) {
  Frame& frame = path_.back();
  const Event& arc = graph_.arcs[next];
  if (arc.potential > budget) {
    frame.least = std::min(frame.least, arc.potential);
    return true;
  }
  const bool is_repeat = is_remembered(arc.head, next);
  if (is_repeat && bit_of_[arc.head] != no_bit && frame.blamed[bit_of_[arc.head]]) return true;
  const Memory& memory = memory_for(next);
  if (const std::size_t bottleneck = bottlenecks_.find_overloaded(next, memory.weights);
      !is_repeat && bottleneck != Bottlenecks::capacity) {
    blame_for_overload(bottleneck, next);
    return true;
  }

  const People free = ~memory.people;
  const Nogood* best = nullptr;
  std::size_t fewest = is_repeat ? 1 : free.size() + 1;
  const std::vector<Nogood>& known = nogoods_[next];
  auto nogood = known.rbegin();
  for (; nogood != known.rend() && fewest > 0; ++nogood) {
    if (nogood->hops <= budget || (nogood->people & free).any()) continue;
    const std::size_t further = (nogood->people & ~frame.blamed).count();
    if (further >= fewest) continue;
    fewest = further;
    best = &*nogood;
  }
  work_ += static_cast<std::size_t>(nogood - known.rbegin()) / nogoods_per_operation;
  if (best != nullptr) {
    frame.blamed |= best->people;
    frame.least = std::min(frame.least, best->hops);
  } else if (is_repeat) {
    blame(arc.head);
  }
  return best != nullptr || is_repeat;
}

void Backtracking::blame(PersonId person) {
  std::uint32_t& bit = bit_of_[person];
  if (bit == no_bit) {
    is_out_of_bits_ = bit_count_ == People().size();
    if (is_out_of_bits_) return;
    bit = bit_count_++;
    for (auto frame = path_.rbegin();; ++frame) {
      frame->memory.people[bit] = true;
      if (graph_.arcs[frame->arc].head == person) break;
    }
  }
  path_.back().blamed[bit] = true;
}

// Those who are to blame anyway count first, and then the heaviest.
void Backtracking::blame_for_overload(std::size_t bottleneck, ArcId next) {
  const auto is_blamed = [&](PersonId person) {
    return person == graph_.arcs[next].tail ||
           (bit_of_[person] != no_bit && path_.back().blamed[bit_of_[person]]);
  };
  const std::span<const PersonId> members = bottlenecks_.heaviest_first(bottleneck);
  std::int32_t room = bottlenecks_.room(bottleneck, next);
  for (const PersonId person : members)
    room -= is_blamed(person) ? bottlenecks_.weight(bottleneck, person) : 0;
  for (const PersonId person : members) {
    if (room < 0) break;
    if (!is_remembered(person, next) || is_blamed(person)) continue;
    room -= bottlenecks_.weight(bottleneck, person);
    blame(person);
  }
  work_ += members.size() / 2;
}

void Backtracking::enter(ArcId next, Hops budget) {
  const Event& arc = graph_.arcs[next];
  Memory memory = memory_for(next);
  if (bit_of_[arc.head] != no_bit) memory.people[bit_of_[arc.head]] = true;
  bottlenecks_.add_weights(arc.head, memory.weights);
  path_.push_back({next, std::exchange(infected_[arc.head], times_[next]), choices_.size(), memory});
  furthest_ = std::max(furthest_, times_[next]);
  list_choices(arc.next(), arc.tail, budget);
}

// Whoever takes an arc has used both its people, so its nogood need not name them.
void Backtracking::leave() {
  const ArcId id = path_.back().arc;
  const Event& arc = graph_.arcs[id];
  Nogood learnt{path_.back().blamed, std::min(path_.back().least + 1, endless_hops)};
  infected_[arc.head] = path_.back().infected_before;
  path_.pop_back();
  for (const PersonId person : {arc.tail, arc.head}) {
    if (bit_of_[person] != no_bit) learnt.people[bit_of_[person]] = false;
  }
  path_.back().blamed |= learnt.people;
  path_.back().least = std::min(path_.back().least, learnt.hops);

  std::vector<Nogood>& known = nogoods_[id];
  work_ += known.size() / nogoods_per_operation;
  nogood_count_ -= std::erase_if(known, [&](const Nogood& old) {
    return old.hops <= learnt.hops && (learnt.people & ~old.people).none();
  });
  if (learnt.people.none()) return subgraph_.raise_potential(direction_, id, learnt.hops);
  known.push_back(learnt);
  ++nogood_count_;
}

// Remembers just enough more to rule out a walk that is no chain.
void Backtracking::arrive() {
  Instant last_repeated = Instant::always();
  std::vector<ArcId> arcs;
  for (const Frame& frame : std::span(path_).subspan(1)) {
    last_repeated = std::max(last_repeated, frame.infected_before);
    arcs.push_back(frame.arc);
  }
  if (last_repeated != Instant::always()) {
    remembers_from_ = last_repeated;
  } else {
    has_met_chain_ = true;
    bounds_.offer(subgraph_.walk_of(arcs, direction_));
  }
}

void Backtracking::forget_nogoods() {
  for (std::vector<Nogood>& known : nogoods_) known = std::vector<Nogood>();
  std::fill(bit_of_.begin(), bit_of_.end(), no_bit);
  nogood_count_ = bit_count_ = 0;
  is_out_of_bits_ = false;
  work_ += nogoods_.size();
}

}  // namespace pathmill
