// Returns the arrivals at one stop of a journey that follow from some arrivals at an earlier one.
//
// It is A* over labels, on one copy of the network for each leg. A label goes on by driving an arc, by a
// break or a charge where the vertex offers one, and by arriving at the next stop. It is dropped if one label
// that was settled at its place is as good in every one of its states. If that one would
// have to turn round for some arc, and this one not, it must also be ahead by the U-turn, or there must be a
// second that came another way.
//
// An arc whose travel time changes is crossed piece by piece, since waiting for a later piece can save
// driving time. A later piece waits in the queue, so most are never looked at.
//
// A pass may have each label choose where it will charge next. It is then guided to that charger, under the
// far tighter bounds of charger_bounds.hpp, but no longer drops the labels that have chosen another.
//
// Source: Baum, Dibbelt, Gemsa, Wagner and Zündorf, "Shortest Feasible Paths with Charging Stops for Battery
// Electric Vehicles", whose labels put off the choice of how much to charge.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <tuple>
#include <vector>

#include "kernels/base/heap.hpp"
#include "kernels/base/scratch_map.hpp"
#include "kernels/model/allowance.hpp"
#include "kernels/roads/itinerary/charger_bounds.hpp"
#include "kernels/roads/itinerary/outlook.hpp"

namespace pathmill::itinerary {

enum class Seek : std::uint8_t {
  earliest,     // one arrival, the earliest; without resources, also those that tie with it
  least_mark,   // one arrival, that of the least mark
  each_stance,  // without resources: for each stance the earliest, unless turning round is sooner
  all,          // all that no other makes needless
};

// Without resources, marks only break ties.
struct Pass {
  std::vector<LabelId> starts;  // arrivals at one stop
  std::size_t last_stop;
  Seek seek;
  double due = HUGE_VAL;  // at the last stop
  std::size_t most_labels = std::numeric_limits<std::size_t>::max();
  bool is_rough = false;          // takes similar states for equal, and so proves nothing
  bool chooses_chargers = false;  // for the earliest arrival of a single trip, on a terrain that has hops
};

struct Arrivals {
  std::vector<LabelId> labels = {};
  bool is_complete = false;         // false if the labels or the allowance ran out
  double earliest_end = -HUGE_VAL;  // a lower bound, for Seek::earliest
  std::size_t furthest_stop = 0;    // that any label has reached
  bool may_absorb_delays = false;   // without resources: a later start might have arrived as early
};

class LegSearch {
 public:
  explicit LegSearch(std::size_t vertex_count) : first_place_(vertex_count, none) {}

  Arrivals run(const Journey& journey, const Pass& pass, Labels& labels, Allowance& allowance);
  Remainder first_leg(const Journey& journey) {
    outlook_.aim(journey, 0, 1);
    return outlook_.whole_leg(0);
  }

 private:
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

  // A vertex on one leg, or a stance at one stop.
  struct Place {
    Remainder left = {};  // of the leg, or of the way to the goal
    std::uint32_t stop = 0;
    ChargerId goal = any_charger;
    std::uint32_t next = none;        // the same vertex on another leg
    std::uint32_t first_settled = 0;  // they lie side by side, with room up to a power of two
    std::uint32_t settled_count = 0;
    bool is_at_next_stop = false;
    bool is_cut_off = false;  // of a stance
  };
  struct Settled {
    State least;
    double least_priced;
    LabelId label;
    VertexId behind;
    bool is_single;  // it has one state and can wait, so `least` says all
  };
  // A label to settle; or for a settled one, a later piece of an arc to cross, or a goal to set off for.
  struct Entry {
    double key;
    std::uint32_t rank;  // among equal keys
    float tie_break;
    LabelId label;
    std::uint32_t place;
    std::uint32_t piece = none;
    ChargerId goal = any_charger;

    bool operator<(const Entry& other) const {
      if (key != other.key) return key < other.key;
      return std::tie(rank, tie_break, label) < std::tie(other.rank, other.tie_break, other.label);
    }
  };
  struct Piece {
    WayOut way;
    double from;
  };

  void start();
  bool is_cut_off(std::size_t stop, const Stance& stance, std::size_t most_arcs) const;
  void await_only_open_stances(std::size_t most_arcs, const Arrivals& found);
  std::uint32_t place_of(std::uint32_t stop, ChargerId goal, VertexId vertex);
  double least_priced(std::span<const State> corners) const;
  std::uint32_t place_of_stance(std::uint32_t stop, std::uint32_t stance) const {
    return first_stance_[stop] + stance;
  }
  bool is_as_good(const Settled& other, double lead, const Label& label, std::span<const State> corners,
                  const State& least, const State& tolerance);
  bool is_needless(std::uint32_t place, const Label& label, std::span<const State> corners,
                   const State& least);
  std::span<const Settled> settled_at(std::uint32_t place) const {
    return {settled_.data() + places_[place].first_settled, places_[place].settled_count};
  }
  void forget_needless_rest(const Label& label, Corners& corners) const;
  bool is_overtaken(LabelId id, const Remainder& left, double not_before);
  bool settle(const Entry& entry);
  bool accept_arrival(LabelId id, Arrivals& found);
  void enqueue(Entry entry, const Label& label, double end, const State& least);
  void offer(const Label& label, std::uint32_t place, const Remainder& left, Corners& corners);

  void expand(LabelId id, std::uint32_t place);
  void choose_goals(LabelId id, std::uint32_t place);
  void set_off(LabelId id, std::uint32_t place);
  void arrive(LabelId parent, std::uint32_t stance);
  void stand(LabelId parent, Move move, bool is_break, bool charges);
  void offer_stands(LabelId parent, Move move);
  bool prepare_to_drive(LabelId parent, const WayOut& way);
  void drive(LabelId parent, std::uint32_t place, const WayOut& way);
  void drive_piece(LabelId parent, std::uint32_t place, const WayOut& way, double from);
  void finish_drive(LabelId parent, const WayOut& way, bool can_wait);

  const Journey* journey_ = nullptr;
  const Pass* pass_ = nullptr;
  Labels* labels_ = nullptr;
  Outlook outlook_;
  ChargerBounds charger_bounds_;
  ChargerId goal_ = any_charger;  // of the drives in the making
  double band_ = 0;               // keys are rounded down to multiples of it, unless it is 0
  ScratchMap<VertexId, std::uint32_t> first_place_;
  std::vector<Place> places_;
  std::vector<std::uint32_t> first_stance_;  // by stop, among the places
  std::vector<Settled> settled_;
  std::vector<Piece> pieces_;
  Heap<Entry> queue_;
  std::vector<bool> is_awaited_;  // by stance of the last stop, without resources
  double least_mark_ = 0;         // of the starts
  double last_key_ = 0;           // that can still lead to a wanted arrival
  bool may_absorb_delays_ = false;
  std::uint64_t work_ = 0;  // since the allowance was last asked
  Corners corners_;         // of the label in the making
  Corners at_best_;         // its states at the next stop, by the bounds
};

}  // namespace pathmill::itinerary
