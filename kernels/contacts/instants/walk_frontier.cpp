#include "kernels/contacts/instants/walk_frontier.hpp"

#include <algorithm>
#include <new>

namespace pathmill {
WalkFrontier::WalkFrontier(const Network& network, const ContactIndex& index, TimeDirection direction)
    : people_(network.vertices),
      adjacency_(index.adjacency(direction)),
      buckets_(index.buckets),
      rounding_(index.rounding),
      direction_(direction),
      slots_(adjacency_.time.size()),
      keys_(2 * network.contacts->size()),
      people_met_(network.vertex_count) {}

void WalkFrontier::clear() {
  for (const Visit& visit : visits_) {
    slots_.clear_around(visit.slot);
    people_met_.clear_around(index_of(visit.person));
  }
  for (const std::size_t key : shown_) keys_.clear_around(key);
  for (const std::uint32_t slot : passed_over_) slots_.clear_around(slot);
  visits_.clear();
  passed_over_.clear();
  shown_.clear();
  recent_scans_.fill({});
  recent_runs_.fill({});
  level_start_ = level_end_ = shown_below_ = depth_ = 0;
  keeps_only_shared_ = false;
}

[[gnu::flatten]] void WalkFrontier::start(const ChainQuery& question, Allowance& allowance) {
  clear();
  const bool is_forward = direction_ == TimeDirection::forward;
  origin_ = is_forward ? question.source : question.target;
  goal_ = is_forward ? question.target : question.source;
  waits_ = WaitRule(question, people_, rounding_);
  transmission_ = TransmissionRule(question, people_);
  const TimeWindow first_contact = first_contact_of(question, people_, question.source);
  span_ = {first_contact.from, question.last_contact.until};

  const TimeWindow own = is_forward ? first_contact : question.last_contact;
  const TimeWindow window = own & span_;
  const Instant* const times = adjacency_.time.data();
  const Instant* const last = times + adjacency_.first[index_of(origin_) + 1];
  const Instant* const first =
      std::lower_bound(times + adjacency_.first[index_of(origin_)], last, window.from);
  const auto begin = static_cast<std::size_t>(first - times);
  const auto end = static_cast<std::size_t>(std::upper_bound(first, last, window.until) - times);
  if (!allowance.spend(1 + end - begin) || !allowance.may_hold(2 * (end - begin) * sizeof(Visit))) return;
  for (std::size_t slot = begin; slot < end; ++slot) {
    if (!is_ruled_out(origin_, slot)) add(times[slot], origin_, slot, 0);
  }
  close_level();
}

inline bool WalkFrontier::passes_on(VertexId person) const {
  return person != origin_ && person != goal_ && people_.is_passable(person);
}

inline bool WalkFrontier::is_ruled_out(VertexId person, std::size_t slot) const {
  if (!transmission_.restricts()) return false;
  const auto [other, row] = adjacency_.neighbour[slot];
  const Instant time = adjacency_.time[slot];
  return !(direction_ == TimeDirection::forward ? transmission_.allows(row, person, other, time)
                                                : transmission_.allows(row, other, person, time));
}

// Two people who stay together give a run of visits. One that lies between two others, which are
// within one waiting time of each other, leads nowhere new.
inline void WalkFrontier::add(Instant time, VertexId from, std::size_t slot, std::uint32_t parent) {
  const auto [person, row] = adjacency_.neighbour[slot];
  const std::size_t at = visits_.size();
  Run& run = recent_runs_[index_of(person) % recent_runs_.size()];
  const std::uint32_t rank = 2 * (depth_ + 1);
  new (&visits_.emplace_back())
      Visit{time, from, person, row, static_cast<std::uint32_t>(slot), parent, rank};
  // Without branches, as runs start and end at random.
  const std::uint64_t pair = index_of(from) << 32 | index_of(person);
  const std::size_t goes_on = std::size_t{pair == run.pair} & std::size_t{run.time <= time};
  const std::size_t covers = goes_on & std::size_t{time - run.anchor <= waits_.spread(person)} &
                             std::size_t{run.anchor != Instant::always()};
  const std::size_t marks = covers & std::size_t{run.latest >= level_end_};
  visits_[at - ((at - run.latest) & -marks)].rank = rank + static_cast<std::uint32_t>(marks);
  const std::array anchors{Instant::always(), run.time, run.anchor};
  run = {at, pair, time, anchors[goes_on + covers]};
  slots_.take(slot);
  people_met_.add(index_of(person));
}

void WalkFrontier::show_last_level(const WalkFrontier& other) {
  for (const Visit& visit : last_level()) {
    if (other.people_met_.has(index_of(visit.person))) show(visit);
  }
}

void WalkFrontier::show_all() {
  for (; shown_below_ < visits_.size(); ++shown_below_) show(visits_[shown_below_]);
}

// Finds where the contacts start that can follow each visit. The bisections run in step and without
// branches, so that their cache misses and latencies overlap.
template <TimeDirection direction>
void WalkFrontier::locate(std::span<SuccessorScan> scans) const {
  const Instant* const times = adjacency_.time.data();
  const auto is_before = [&](const SuccessorScan& scan, Instant time) -> std::uint32_t {
    if (direction == TimeDirection::forward) return time - scan.time < scan.shortest;
    return std::uint32_t{scan.time - time > scan.longest} | std::uint32_t{time < span_.from};
  };
  std::uint32_t largest = 0;
  for (const SuccessorScan& scan : scans) largest = std::max(largest, scan.size);
  for (; largest > 1; largest -= largest / 2) {
    for (SuccessorScan& scan : scans) {
      const std::uint32_t half = scan.size / 2;
      scan.slot += half & -is_before(scan, times[scan.slot + half]);
      scan.size -= half;
    }
  }
  for (SuccessorScan& scan : scans) {
    scan.slot += is_before(scan, times[scan.slot]);
    __builtin_prefetch(adjacency_.neighbour.data() + scan.slot);
    slots_.prefetch(scan.slot);
  }
}

// Visits the contacts that can follow a visit. Returns how many slots it looked at.
template <TimeDirection direction>
[[gnu::flatten]] std::size_t WalkFrontier::go_on(const SuccessorScan& scan, const WalkFrontier* other) {
  const VertexId person = visits_[scan.parent].person;
  const VertexId from = visits_[scan.parent].from;
  const auto is_after = [&](Instant time) {
    if (direction == TimeDirection::forward) return time - scan.time > scan.longest || time > span_.until;
    return scan.time - time < scan.shortest;
  };
  const Instant* const times = adjacency_.time.data();
  const std::size_t end = scan.end;
  UTurnScan<VertexId>& recent = recent_scans_[index_of(person) % recent_scans_.size()];
  std::size_t slot = recent.resume(person, from, scan.slot);
  std::size_t looked_at = 1;
  for (; (slot = slots_.next_free(slot, end)) < end && !is_after(times[slot]); ++slot, ++looked_at) {
    const Neighbour neighbour = adjacency_.neighbour[slot];
    if (neighbour.other == from) continue;
    const bool is_allowed = !is_ruled_out(person, slot);
    const bool is_shared = is_allowed && scan.looks_for_shared && other->shows(key_of(person, neighbour));
    if (is_shared) shared_.push_back(static_cast<std::uint32_t>(visits_.size()));
    if (is_shared || (is_allowed && !scan.keeps_only_shared)) {
      add(times[slot], person, slot, scan.parent);
    } else {
      slots_.take(passed_over_.emplace_back(static_cast<std::uint32_t>(slot)));
    }
  }
  recent.pause(std::min(slot, end));
  return looked_at;
}

template <TimeDirection direction>
std::size_t WalkFrontier::run_scans(std::span<SuccessorScan> scans, const WalkFrontier* other) {
  locate<direction>(scans);
  std::size_t work = 0;
  for (const SuccessorScan& scan : scans) work += go_on<direction>(scan, other);
  return work;
}

void WalkFrontier::expand(const WalkFrontier* other, Among among, std::size_t enough, Allowance& allowance) {
  shared_.clear();
  const std::size_t others = other == nullptr ? 0 : other->visits_.size();
  std::array<SuccessorScan, 32> scans;
  for (std::size_t at = level_start_; at < level_end_ && shared_.size() < enough;) {
    std::size_t count = 0;
    for (; at < level_end_ && count < scans.size(); ++at) {
      const Visit& visit = visits_[at];
      if (visit.is_covered()) continue;
      const bool is_bounded = keeps_only_shared_ || aimed_buckets_[buckets_.bucket_of(visit.time)] == 0;
      if (is_bounded && !keeps_only_shared_ && among != Among::all) continue;
      const bool must_be_near = is_bounded || among == Among::near_other;
      const std::size_t person = index_of(visit.person);
      if ((is_bounded || among != Among::all) && other->people_met_.has(person) != must_be_near) continue;
      const std::uint32_t begin = adjacency_.first[person];
      const std::uint32_t end = adjacency_.first[person + 1];
      if (begin == end || !passes_on(visit.person)) continue;
      // Built in place: a copy would read in wide pieces what was just written in narrow ones, which stalls.
      new (&scans[count++]) SuccessorScan{visit.time,
                                          waits_.shortest(visit.person),
                                          waits_.longest(visit.person),
                                          static_cast<std::uint32_t>(at),
                                          begin,
                                          end - begin,
                                          end,
                                          is_bounded,
                                          must_be_near};
    }
    const std::span batch(scans.data(), count);
    const std::size_t work = direction_ == TimeDirection::forward
                                 ? run_scans<TimeDirection::forward>(batch, other)
                                 : run_scans<TimeDirection::backward>(batch, other);
    // Twice the size, since a growing vector holds up to that.
    if (!allowance.spend(work) || !allowance.may_hold(2 * (visits_.size() + others) * sizeof(Visit))) return;
  }
}

void WalkFrontier::close_level() {
  level_start_ = std::exchange(level_end_, visits_.size());
  ++depth_;
  level_buckets_.fill(0);
  for (const Visit& visit : last_level()) ++level_buckets_[buckets_.bucket_of(visit.time)];
  aimed_buckets_ = level_buckets_;
}

std::size_t WalkFrontier::aim_at(const WalkFrontier& other) {
  return buckets_.keep_within_reach(aimed_buckets_, other.level_buckets_,
                                    direction_ == TimeDirection::forward, waits_.longest_of_anyone());
}

void WalkFrontier::follow(const WalkFrontier& other, Hops max_hops, Allowance& allowance) {
  keeps_only_shared_ = true;
  while (depth_ < max_hops && level_size() > 0 && !allowance.is_halted()) {
    expand(&other, Among::near_other, std::numeric_limits<std::size_t>::max(), allowance);
    close_level();
  }
}

std::vector<Step> WalkFrontier::walk_to(const Visit& visit) const {
  std::vector<Step> walk(visit.hops());
  const Visit* at = &visit;
  for (Hops hop = visit.hops(); hop > 0; --hop, at = &visits_[at->parent]) {
    if (direction_ == TimeDirection::forward) {
      walk[hop - 1] = {at->row, at->person};
    } else {
      walk[visit.hops() - hop] = {at->row, at->from};
    }
  }
  return walk;
}

}  // namespace pathmill
