#include "kernels/restless/walk_front.hpp"

#include <algorithm>

namespace pathmill {
namespace {

// The first slot in [begin, end) whose time is not `is_before`. Free of branches, which would be
// mispredicted.
template <class IsBefore>
std::size_t first_slot(const Instant* times, std::size_t begin, std::size_t end, IsBefore is_before) {
  if (begin == end) return end;
  for (std::size_t size = end - begin; size > 1;) {
    const std::size_t half = size / 2;
    begin += half & -static_cast<std::size_t>(is_before(times[begin + half - 1]));
    size -= half;
  }
  return begin + (is_before(times[begin]) ? 1 : 0);
}

}  // namespace

WalkFront::WalkFront(const Network& network, const ContactIndex& index, Heading heading)
    : people_(network.vertices),
      diaries_(index.diaries(heading)),
      rounding_(index.rounding),
      heading_(heading),
      slots_(diaries_.time.size()),
      keys_(2 * network.contacts->size()),
      people_met_(network.vertex_count) {}

void WalkFront::clear() {
  for (const Visit& visit : visits_) {
    slots_.clear_around(visit.slot);
    keys_.clear_around(key_of(visit));
    people_met_.clear_around(index_of(visit.person));
  }
  visits_.clear();
  recent_scans_.fill({});
  level_start_ = level_end_ = depth_ = 0;
  keeps_only_shared_ = false;
}

void WalkFront::start(const ChainQuestion& question, Allowance& allowance) {
  clear();
  const bool is_forward = heading_ == Heading::forward;
  origin_ = is_forward ? question.source : question.target;
  goal_ = is_forward ? question.target : question.source;
  waits_ = WaitRule(question, people_, rounding_);
  span_ = {question.first_contact.from, question.last_contact.until};

  const TimeWindow own = is_forward ? question.first_contact : question.last_contact;
  const TimeWindow window{std::max(own.from, span_.from), std::min(own.until, span_.until)};
  const Instant* const times = diaries_.time.data();
  const std::size_t last = diaries_.first[index_of(origin_) + 1];
  const std::size_t begin = first_slot(times, diaries_.first[index_of(origin_)], last,
                                       [&](Instant time) { return time < window.from; });
  const std::size_t end = first_slot(times, begin, last, [&](Instant time) { return time <= window.until; });
  if (!allowance.spend(1 + end - begin) || !allowance.may_hold(2 * (end - begin) * sizeof(Visit))) return;
  for (std::size_t slot = begin; slot < end; ++slot) {
    const Meeting meeting = diaries_.meeting[slot];
    add({times[slot], origin_, meeting.other, meeting.row, static_cast<std::uint32_t>(slot), 0, 1});
  }
  close_level();
}

inline bool WalkFront::passes_on(VertexId person) const {
  return person != origin_ && person != goal_ && people_.is_passable(person);
}

inline void WalkFront::add(const Visit& visit) {
  visits_.push_back(visit);
  slots_.take(visit.slot);
  keys_.add(key_of(visit));
  people_met_.add(index_of(visit.person));
}

// On a large network nearly every diary is a cache miss. These are the lines that a bisection asks for first.
inline void WalkFront::prefetch(std::size_t pending) const {
  constexpr std::size_t lead = 4;
  if (pending + 2 * lead >= pending_.size()) return;
  __builtin_prefetch(&diaries_.first[index_of(visits_[pending_[pending + 2 * lead]].person)]);
  const Visit& visit = visits_[pending_[pending + lead]];
  if (visit.person == visits_[pending_[pending + lead - 1]].person) return;
  const std::size_t begin = diaries_.first[index_of(visit.person)];
  const std::size_t size = diaries_.first[index_of(visit.person) + 1] - begin;
  for (std::size_t eighth = 1; eighth < 8; ++eighth)
    __builtin_prefetch(diaries_.time.data() + begin + size * eighth / 8);
}

// Visits the contacts that can follow a visit. Returns how many slots it looked at.
template <Heading heading>
std::size_t WalkFront::go_on(std::uint32_t parent, const WalkFront* other) {
  const Visit came = visits_[parent];
  const Duration shortest = waits_.shortest();
  const Duration longest = waits_.longest(came.person);
  const auto is_before = [&](Instant time) {
    return heading == Heading::forward ? time - came.time < shortest : came.time - time > longest;
  };
  const auto is_after = [&](Instant time) {
    if (heading == Heading::forward) return time - came.time > longest || time > span_.until;
    return came.time - time < shortest;
  };
  const Instant* const times = diaries_.time.data();
  const std::size_t end = diaries_.first[index_of(came.person) + 1];
  std::size_t slot = first_slot(times, diaries_.first[index_of(came.person)], end, is_before);
  if (heading == Heading::backward && slot < end && times[slot] < span_.from)
    slot = first_slot(times, slot, end, [&](Instant time) { return time < span_.from; });

  Scan& scan = recent_scans_[index_of(came.person) % recent_scans_.size()];
  if (scan.person == came.person && scan.from == came.from && scan.begin <= slot && slot <= scan.end) {
    slot = scan.end;
  } else {
    scan = {came.person, came.from, slot, slot};
  }
  std::size_t looked_at = 1;
  for (; (slot = slots_.next_free(slot, end)) < end && !is_after(times[slot]); ++slot, ++looked_at) {
    const Meeting meeting = diaries_.meeting[slot];
    if (meeting.other == came.from) continue;
    const Visit visit{times[slot], came.person, meeting.other, meeting.row, static_cast<std::uint32_t>(slot),
                      parent,      depth_ + 1};
    const bool is_shared = other != nullptr && other->people_met_.has(index_of(came.person)) &&
                           other->has_visited(key_of(visit));
    if (is_shared) shared_.push_back(static_cast<std::uint32_t>(visits_.size()));
    if (is_shared || !keeps_only_shared_) add(visit);
  }
  scan.end = std::min(slot, end);
  return looked_at;
}

void WalkFront::expand(const WalkFront* other, Among among, std::size_t enough, Allowance& allowance) {
  shared_.clear();
  pending_.clear();
  for (std::size_t at = level_start_; at < level_end_; ++at) {
    const VertexId person = visits_[at].person;
    const bool is_chosen =
        among == Among::all || other->people_met_.has(index_of(person)) == (among == Among::near_other);
    if (is_chosen && passes_on(person)) pending_.push_back(static_cast<std::uint32_t>(at));
  }
  const std::size_t others = other == nullptr ? 0 : other->visits_.size();
  for (std::size_t at = 0; at < pending_.size() && shared_.size() < enough; ++at) {
    prefetch(at);
    const std::size_t work = heading_ == Heading::forward ? go_on<Heading::forward>(pending_[at], other)
                                                          : go_on<Heading::backward>(pending_[at], other);
    // Twice the size, since a growing vector holds up to that.
    if (!allowance.spend(work) || !allowance.may_hold(2 * (visits_.size() + others) * sizeof(Visit))) return;
  }
}

void WalkFront::close_level() {
  level_start_ = std::exchange(level_end_, visits_.size());
  ++depth_;
}

void WalkFront::follow(const WalkFront& other, Hops max_hops, Allowance& allowance) {
  keeps_only_shared_ = true;
  while (depth_ < max_hops && level_size() > 0 && !allowance.is_halted()) {
    expand(&other, Among::near_other, std::numeric_limits<std::size_t>::max(), allowance);
    close_level();
  }
}

std::vector<Step> WalkFront::walk_to(const Visit& visit) const {
  std::vector<Step> walk(visit.hops);
  const Visit* at = &visit;
  for (Hops hop = visit.hops; hop > 0; --hop, at = &visits_[at->parent]) {
    if (heading_ == Heading::forward) {
      walk[hop - 1] = {at->row, at->person};
    } else {
      walk[visit.hops - hop] = {at->row, at->from};
    }
  }
  return walk;
}

}  // namespace pathmill
