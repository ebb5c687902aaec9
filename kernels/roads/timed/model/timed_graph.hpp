// The graph that the timed kernels search: each arc with its weights and profiles in one record.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

#include "kernels/base/topology.hpp"
#include "kernels/model/route.hpp"
#include "kernels/model/support/buffer.hpp"

namespace pathmill::timed {

// All that a search needs of an arc, in half a cache line. A closed arc has an infinite time and no profiles.
struct TimedArc {
  Cost cost;
  Duration time;
  VertexId head;
  ProfileId tolls;
  ProfileId factors;
  bool is_fifo;                               // leaving later never arrives earlier
  std::uint16_t least_factor = whole_factor;  // of its time profile, rounded down

  static constexpr std::uint16_t whole_factor = 4096;

  bool has_profiles() const { return tolls != no_id<ProfileId> || factors != no_id<ProfileId>; }
  Duration least_time() const { return time * (least_factor * (1.0 / whole_factor)); }  // at any moment
};

// For the lower bounds that are kept in single precision. The value is at least 0.
inline float float_below(double value) {
  return value < 1e-30 ? 0 : static_cast<float>(std::min(value, 1e30) * (1 - 0x1p-23));
}

// A topology with its weights and profiles. Borrows the network.
class TimedGraph {
 public:
  TimedGraph(const Network& network, Topology topology);

  const Network& network() const { return network_; }
  const Topology& topology() const { return topology_; }
  std::size_t vertex_count() const { return topology_.vertex_count(); }
  IdRange<ArcId> arcs_from(VertexId tail) const { return topology_.out.arcs(tail); }
  const TimedArc& arc(ArcId arc) const { return arcs_[arc]; }

  RowId row_of(ArcId arc) const {
    const std::size_t plain_count = topology_.arc_count();
    return index_of(arc) < plain_count ? topology_.out.row[arc] : loops_[index_of(arc) - plain_count].second;
  }

  // The edges from a vertex to itself, which a topology lacks. They only serve one who may not wait there.
  IdRange<ArcId> loops_at(VertexId vertex) const;

  // The arcs into a vertex, with ids of their own. Their `head` is the vertex that they come from. Many
  // batches never search backward, so these are made when they are first asked for.
  IdRange<ArcId> arcs_into(VertexId head) const {
    if (!has_reversed_arcs_.load(std::memory_order_acquire)) [[unlikely]]
      make_reversed_arcs();
    return topology_.in.arcs(head);
  }
  const TimedArc& reversed_arc(ArcId arc) const { return reversed_arcs_[arc]; }
  // The arc out of `tail` that a reversed one stands for.
  ArcId arc_behind(VertexId tail, ArcId reversed) const {
    ArcId arc = topology_.out.first[tail];
    while (topology_.out.row[arc] != topology_.in.row[reversed]) arc = next_id(arc);
    return arc;
  }

  [[gnu::always_inline]] void prefetch_arcs_from(VertexId tail) const {
    prefetch(arcs_, topology_.out.first[tail]);
  }
  [[gnu::always_inline]] void prefetch_arcs_into(VertexId head) const {
    if (has_reversed_arcs_.load(std::memory_order_acquire))
      prefetch(reversed_arcs_, topology_.in.first[head]);
  }

  // Whether leaving later always arrives later, as long as the arc is open.
  bool is_strictly_fifo(const TimedArc& arc) const {
    return arc.factors == no_id<ProfileId> || arc.time.value * steepest_fall_[arc.factors] < 1 - 1e-6;
  }

  TimedArc arc_of(RowId row, VertexId head) const;
  std::span<const TimedArc> sample() const { return sample_; }  // some thousand open arcs
  // What an arc costs with its tolls, and takes at least, on average. Both are above 0.
  Totals usual() const { return usual_; }
  bool has_profiles() const { return has_profiles_; }
  // The first and the last point of any profile. Without a period nothing changes outside them.
  Instant first_change() const { return first_change_; }
  Instant last_change() const { return last_change_; }
  std::size_t non_fifo_edge_count() const { return non_fifo_edge_count_; }

 private:
  [[gnu::always_inline]] static void prefetch(const IdBuffer<ArcId, TimedArc>& arcs, ArcId first) {
    __builtin_prefetch(arcs.data() + index_of(first));
    __builtin_prefetch(arcs.data() + std::min(index_of(first) + 2, arcs.size()));
  }
  void make_reversed_arcs() const;

  const Network& network_;
  Topology topology_;
  IdBuffer<ProfileId, double> steepest_fall_;  // of each time profile, in factor per unit of time
  IdBuffer<ProfileId, std::uint16_t> least_factor_;
  IdBuffer<ArcId, TimedArc> arcs_;
  mutable std::mutex mutex_;
  mutable std::atomic<bool> has_reversed_arcs_ = false;
  mutable IdBuffer<ArcId, TimedArc> reversed_arcs_;
  std::vector<std::pair<VertexId, RowId>> loops_;  // rising; their arcs follow the topology's
  Instant first_change_ = Instant::never();
  Instant last_change_ = Instant::always();
  std::vector<TimedArc> sample_;
  Totals usual_;
  bool has_profiles_ = false;
  std::size_t non_fifo_edge_count_ = 0;
};

}  // namespace pathmill::timed
