// Breadth-first search over contacts from one end of a question, level by level.
//
// It finds each contact at the fewest hops of any walk that never returns to its origin and makes no U-turn
// (u, v, u). Every chain is such a walk. The contacts that can follow one are an interval of an adjacency
// list, and slots already taken are skipped, so overlapping intervals are not scanned again.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "kernels/contacts/index/contact_index.hpp"
#include "kernels/contacts/index/transmission.hpp"
#include "kernels/contacts/index/wait_rule.hpp"
#include "kernels/contacts/instants/slot_set.hpp"

namespace pathmill {

// A contact that the search has crossed, from one person to the next in its own direction.
struct Visit {
  Instant time;
  VertexId from;
  VertexId person;
  RowId row;
  std::uint32_t slot;
  std::uint32_t parent;  // the visit before this one
  std::uint32_t rank;    // twice the hops, plus one if covered: bit fields would be read to be written

  Hops hops() const { return rank / 2; }
  // Whatever can follow it can also follow another visit of no more hops.
  bool is_covered() const { return rank % 2 != 0; }
};

class WalkFrontier {
 public:
  // Which visits of the last level to go on from, by whether the other front has come to their person.
  enum class Among : std::uint8_t { all, near_other, far_from_other };

  WalkFrontier(const Network& network, const ContactIndex& index, TimeDirection direction);

  // Forgets the last search and visits the origin's contacts. The far end may be no_id.
  void start(const ChainQuery& question, Allowance& allowance);

  // Adds to the next level. Returns early once `enough` of the new visits are shared, which those
  // are that start near `other` and that it shows.
  void expand(const WalkFrontier* other, Among among, std::size_t enough, Allowance& allowance);
  void close_level();
  // Marks the visits of the last level from whose time the other's last level is in reach, and returns their
  // number. A walk that goes on from any other visit uses only contacts that `other` has. So expand() takes
  // nothing else from there among `all`, and skips the visit where it looks for a first meeting.
  std::size_t aim_at(const WalkFrontier& other);
  // Adds whole levels, up to `max_hops`, of only those contacts that `other` shows.
  void follow(const WalkFrontier& other, Hops max_hops, Allowance& allowance);

  Hops depth() const { return depth_; }
  std::span<const Visit> visits() const { return visits_; }
  std::span<const Visit> last_level() const { return visits().subspan(level_start_, level_size()); }
  std::size_t level_size() const { return level_end_ - level_start_; }
  // The visits that the last call of expand() found to be shared.
  const std::vector<std::uint32_t>& shared() const { return shared_; }

  // Names one direction of one contact, the same in both directions.
  std::size_t key_of(const Visit& visit) const { return key_of(visit.from, {visit.person, visit.row}); }
  std::size_t key_of(VertexId from, Neighbour neighbour) const {
    return 2 * index_of(neighbour.row) +
           ((from < neighbour.other) == (direction_ == TimeDirection::forward) ? 1 : 0);
  }
  bool shows(std::size_t key) const { return keys_.has(key); }
  // Lets the other front recognise visits. Each costs a cache miss, so a meeting shows only those that it can
  // use.
  void show_last_level(const WalkFrontier& other);
  void show_all();

  // The walk between the origin and a visit, in the order of time.
  std::vector<Step> walk_to(const Visit& visit) const;
  const WaitRule& waits() const { return waits_; }

 private:
  // The latest visit to a person, and the time of the last uncovered one before it from the same person.
  struct Run {
    std::size_t latest = 0;
    std::uint64_t pair = ~std::uint64_t{0};
    Instant time;
    Instant anchor = Instant::always();
  };

  // A visit to go on from, and the part of its person's adjacency list that is still to bisect.
  struct SuccessorScan {
    Instant time;
    Duration shortest;
    Duration longest;
    std::uint32_t parent;
    std::uint32_t slot;
    std::uint32_t size;
    std::uint32_t end;
    bool keeps_only_shared;
    bool looks_for_shared;
  };

  void clear();
  bool passes_on(VertexId person) const;
  bool is_ruled_out(VertexId person, std::size_t slot) const;
  void add(Instant time, VertexId from, std::size_t slot, std::uint32_t parent);
  void show(const Visit& visit) { keys_.add(shown_.emplace_back(key_of(visit))); }
  template <TimeDirection direction>
  void locate(std::span<SuccessorScan> scans) const;
  template <TimeDirection direction>
  std::size_t go_on(const SuccessorScan& scan, const WalkFrontier* other);
  template <TimeDirection direction>
  std::size_t run_scans(std::span<SuccessorScan> scans, const WalkFrontier* other);

  const VertexTable& people_;
  const TemporalAdjacency& adjacency_;
  const TimeBuckets& buckets_;
  Duration rounding_;
  TimeDirection direction_;

  WaitRule waits_;
  TransmissionRule transmission_;
  TimeWindow span_;
  VertexId origin_ = no_id<VertexId>;
  VertexId goal_ = no_id<VertexId>;
  bool keeps_only_shared_ = false;

  std::vector<Visit> visits_;
  std::size_t level_start_ = 0;
  std::size_t level_end_ = 0;
  TimeBuckets::Counts level_buckets_{};
  TimeBuckets::Counts aimed_buckets_{};
  Hops depth_ = 0;
  std::vector<std::size_t> shown_;
  std::size_t shown_below_ = 0;  // the visits that show_all() has seen
  std::vector<std::uint32_t> shared_;
  std::vector<std::uint32_t> passed_over_;  // slots taken without a visit
  SlotSet slots_;
  BitSet keys_;
  BitSet people_met_;
  std::array<UTurnScan<VertexId>, 128> recent_scans_;
  std::array<Run, 128> recent_runs_;
};

}  // namespace pathmill
