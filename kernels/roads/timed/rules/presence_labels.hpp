// The labels of the interval search, each cut down to the times at which no other dominates it.
//
// One label dominates another at a time if it can be at the vertex then too, at no more cost and with no more
// of any limit used. It also does so if it can be there a whole number of periods earlier, or at any earlier
// time after the last change of profiles that do not repeat. Those two rules end the search for a route that
// does not exist, which could otherwise circle for ever. Labels with different junctions behind them
// have different U-turns to pay, and are kept apart.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "kernels/base/scratch_map.hpp"
#include "kernels/roads/timed/model/labels.hpp"
#include "kernels/roads/timed/rules/presence.hpp"
#include "kernels/roads/timed/rules/rules.hpp"

namespace pathmill::timed {

struct PresenceLabel {
  Presence presence;
  Instant leave_from;  // the departures from the parent's vertex that bring it about
  Instant leave_to;
  Instant arrived;  // if the route waits here; else never, and it arrives at the very time of its presence
  VertexId vertex;
  ArcId arc;
  LabelId parent;
  VertexId behind = no_id<VertexId>;  // see LooseUTurns
  bool is_dominated = false;
};

class PresenceLabels {
 public:
  explicit PresenceLabels(const TimedGraph& graph) : graph_(graph), slot_(graph.vertex_count(), no_slot) {}

  // Forgets all labels. Each unit of time by which the trip starts later saves `value_of_time`.
  void start(const Traffic& traffic, const Rules& rules, Multiplier value_of_time, Instant horizon);

  // Adds the parts of a label that are not dominated, and returns their ids. `used` has a value for each
  // limit.
  IdRange<LabelId> add(const PresenceLabel& label, std::span<const double> used);

  const PresenceLabel& operator[](LabelId id) const { return labels_[id]; }
  std::span<const double> used(LabelId id) const {
    return {used_.data() + index_of(id) * limit_count_, limit_count_};
  }

  // What a start at `left` saves.
  Cost saving(Instant left) const {
    return {value_of_time_.value * (std::min(left, rules_->start_by) - traffic_->start()).value};
  }
  // How far two costs near `cost` may differ through rounding.
  Cost rounding_of(Cost cost) const {
    return {std::min(0.25, 1e-12 * std::abs(cost.value) + value_of_time_.value * rounding_.value)};
  }
  Duration rounding() const { return rounding_; }

  // The last time that is worth waiting for from `now`.
  Instant end_of_wait(Instant now) const {
    return period_.value > 0 ? now + period_ : std::max(now, last_change_);
  }

  // The operations of `add` since the last call.
  std::size_t take_work() { return std::exchange(work_, 0); }
  std::size_t bytes() const;

 private:
  static constexpr std::uint32_t no_slot = ~0U;
  struct Entry {
    Presence presence;  // lasts for ever if it only stands for the label's earlier presence
    LabelId label;
  };
  struct Span {
    Instant from;
    Instant to;
  };
  struct Slot {
    VertexId behind;
    std::uint32_t next;  // at the same vertex
    std::vector<Entry> entries;
  };

  std::vector<Entry>& entries_like(const PresenceLabel& label);
  bool find_dominated(const Presence& strong, Duration shift, const Presence& weak, Span& span) const;
  void cut_out(Span span);
  void cut_by(const Presence& strong, const Presence& weak);
  void cut_others(std::vector<Entry>& entries, const Presence& strong, std::span<const double> used);

  const TimedGraph& graph_;
  const Traffic* traffic_ = nullptr;
  const Rules* rules_ = nullptr;
  Multiplier value_of_time_;
  Duration period_;  // 0 without one
  Instant last_change_;
  Duration rounding_;
  bool may_repeat_ = false;  // the trip may last longer than a period
  bool start_matters_ = false;
  std::size_t limit_count_ = 0;
  std::size_t work_ = 0;
  IdBuffer<LabelId, PresenceLabel> labels_;
  std::vector<double> used_;
  ScratchMap<VertexId, std::uint32_t> slot_;
  std::vector<Slot> slots_;
  std::vector<Span> parts_;  // of the label that is being added
};

}  // namespace pathmill::timed
