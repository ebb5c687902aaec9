#include "kernels/restless/walk_front.hpp"

#include <algorithm>
#include <new>

namespace pathmill {
WalkFront::WalkFront(const Network& network, const ContactIndex& index, Heading heading)
    : people_(network.vertices),
      diaries_(index.diaries(heading)),
      cells_(index.cells),
      rounding_(index.rounding),
      heading_(heading),
      slots_(diaries_.time.size()),
      keys_(2 * network.contacts->size()),
      people_met_(network.vertex_count) {}

void WalkFront::clear() {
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

[[gnu::flatten]] void WalkFront::start(const ChainQuestion& question, Allowance& allowance) {
  clear();
  const bool is_forward = heading_ == Heading::forward;
  origin_ = is_forward ? question.source : question.target;
  goal_ = is_forward ? question.target : question.source;
  waits_ = WaitRule(question, people_, rounding_);
  span_ = {question.first_contact.from, question.last_contact.until};

  const TimeWindow own = is_forward ? question.first_contact : question.last_contact;
  const TimeWindow window{std::max(own.from, span_.from), std::min(own.until, span_.until)};
  const Instant* const times = diaries_.time.data();
  const Instant* const last = times + diaries_.first[index_of(origin_) + 1];
  const Instant* const first = std::lower_bound(times + diaries_.first[index_of(origin_)], last, window.from);
  const auto begin = static_cast<std::size_t>(first - times);
  const auto end = static_cast<std::size_t>(std::upper_bound(first, last, window.until) - times);
  if (!allowance.spend(1 + end - begin) || !allowance.may_hold(2 * (end - begin) * sizeof(Visit))) return;
  for (std::size_t slot = begin; slot < end; ++slot) add(times[slot], origin_, slot, 0);
  close_level();
}

inline bool WalkFront::passes_on(VertexId person) const {
  return person != origin_ && person != goal_ && people_.is_passable(person);
}

// Two people who stay together give a run of visits. One that lies between two others, which are
// within one waiting time of each other, leads nowhere new.
inline void WalkFront::add(Instant time, VertexId from, std::size_t slot, std::uint32_t parent) {
  const auto [person, row] = diaries_.meeting[slot];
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

void WalkFront::show_last_level(const WalkFront& other) {
  for (const Visit& visit : last_level()) {
    if (other.people_met_.has(index_of(visit.person))) show(visit);
  }
}

void WalkFront::show_all() {
  for (; shown_below_ < visits_.size(); ++shown_below_) show(visits_[shown_below_]);
}

// Finds where the contacts start that can follow each visit. The bisections run in step and without
// branches, so that their cache misses and latencies overlap.
template <Heading heading>
void WalkFront::locate(std::span<Errand> errands) const {
  const Instant* const times = diaries_.time.data();
  const Duration shortest = waits_.shortest();
  const auto is_before = [&](const Errand& errand, Instant time) -> std::uint32_t {
    if (heading == Heading::forward) return time - errand.time < shortest;
    return std::uint32_t{errand.time - time > errand.longest} | std::uint32_t{time < span_.from};
  };
  std::uint32_t largest = 0;
  for (const Errand& errand : errands) largest = std::max(largest, errand.size);
  for (; largest > 1; largest -= largest / 2) {
    for (Errand& errand : errands) {
      const std::uint32_t half = errand.size / 2;
      errand.slot += half & -is_before(errand, times[errand.slot + half]);
      errand.size -= half;
    }
  }
  for (Errand& errand : errands) {
    errand.slot += is_before(errand, times[errand.slot]);
    __builtin_prefetch(diaries_.meeting.data() + errand.slot);
    slots_.prefetch(errand.slot);
  }
}

// Visits the contacts that can follow a visit. Returns how many slots it looked at.
template <Heading heading>
[[gnu::flatten]] std::size_t WalkFront::go_on(const Errand& errand, const WalkFront* other) {
  const VertexId person = visits_[errand.parent].person;
  const VertexId from = visits_[errand.parent].from;
  const auto is_after = [&](Instant time) {
    if (heading == Heading::forward) return time - errand.time > errand.longest || time > span_.until;
    return errand.time - time < waits_.shortest();
  };
  const Instant* const times = diaries_.time.data();
  const std::size_t end = errand.end;
  UTurnScan<VertexId>& scan = recent_scans_[index_of(person) % recent_scans_.size()];
  std::size_t slot = scan.resume(person, from, errand.slot);
  std::size_t looked_at = 1;
  for (; (slot = slots_.next_free(slot, end)) < end && !is_after(times[slot]); ++slot, ++looked_at) {
    const Meeting meeting = diaries_.meeting[slot];
    if (meeting.other == from) continue;
    const bool is_shared = errand.looks_for_shared && other->shows(key_of(person, meeting));
    if (is_shared) shared_.push_back(static_cast<std::uint32_t>(visits_.size()));
    if (is_shared || !errand.keeps_only_shared) {
      add(times[slot], person, slot, errand.parent);
    } else {
      slots_.take(passed_over_.emplace_back(static_cast<std::uint32_t>(slot)));
    }
  }
  scan.pause(std::min(slot, end));
  return looked_at;
}

template <Heading heading>
std::size_t WalkFront::run_errands(std::span<Errand> errands, const WalkFront* other) {
  locate<heading>(errands);
  std::size_t work = 0;
  for (const Errand& errand : errands) work += go_on<heading>(errand, other);
  return work;
}

void WalkFront::expand(const WalkFront* other, Among among, std::size_t enough, Allowance& allowance) {
  shared_.clear();
  const std::size_t others = other == nullptr ? 0 : other->visits_.size();
  std::array<Errand, 32> errands;
  for (std::size_t at = level_start_; at < level_end_ && shared_.size() < enough;) {
    std::size_t count = 0;
    for (; at < level_end_ && count < errands.size(); ++at) {
      const Visit& visit = visits_[at];
      if (visit.is_covered()) continue;
      const bool is_bounded = keeps_only_shared_ || aimed_cells_[cells_.cell_of(visit.time)] == 0;
      if (is_bounded && !keeps_only_shared_ && among != Among::all) continue;
      const bool must_be_near = is_bounded || among == Among::near_other;
      const std::size_t person = index_of(visit.person);
      if ((is_bounded || among != Among::all) && other->people_met_.has(person) != must_be_near) continue;
      const std::uint32_t begin = diaries_.first[person];
      const std::uint32_t end = diaries_.first[person + 1];
      if (begin == end || !passes_on(visit.person)) continue;
      // Built in place: a copy would read in wide pieces what was just written in narrow ones, which stalls.
      new (&errands[count++]) Errand{visit.time,
                                     waits_.longest(visit.person),
                                     static_cast<std::uint32_t>(at),
                                     begin,
                                     end - begin,
                                     end,
                                     is_bounded,
                                     must_be_near};
    }
    const std::span batch(errands.data(), count);
    const std::size_t work = heading_ == Heading::forward ? run_errands<Heading::forward>(batch, other)
                                                          : run_errands<Heading::backward>(batch, other);
    // Twice the size, since a growing vector holds up to that.
    if (!allowance.spend(work) || !allowance.may_hold(2 * (visits_.size() + others) * sizeof(Visit))) return;
  }
}

void WalkFront::close_level() {
  level_start_ = std::exchange(level_end_, visits_.size());
  ++depth_;
  level_cells_.fill(0);
  for (const Visit& visit : last_level()) ++level_cells_[cells_.cell_of(visit.time)];
  aimed_cells_ = level_cells_;
}

std::size_t WalkFront::aim_at(const WalkFront& other) {
  return cells_.keep_within_reach(aimed_cells_, other.level_cells_, heading_ == Heading::forward,
                                  waits_.longest_of_anyone());
}

void WalkFront::follow(const WalkFront& other, Hops max_hops, Allowance& allowance) {
  keeps_only_shared_ = true;
  while (depth_ < max_hops && level_size() > 0 && !allowance.is_halted()) {
    expand(&other, Among::near_other, std::numeric_limits<std::size_t>::max(), allowance);
    close_level();
  }
}

std::vector<Step> WalkFront::walk_to(const Visit& visit) const {
  std::vector<Step> walk(visit.hops());
  const Visit* at = &visit;
  for (Hops hop = visit.hops(); hop > 0; --hop, at = &visits_[at->parent]) {
    if (heading_ == Heading::forward) {
      walk[hop - 1] = {at->row, at->person};
    } else {
      walk[visit.hops() - hop] = {at->row, at->from};
    }
  }
  return walk;
}

}  // namespace pathmill
