// Returns, for each person and moment, the fewest hops of a walk from the origin that leaves them active
// then.
//
// It is a breadth-first search whose labels are intervals of time. A label keeps only the part of its
// interval that no earlier label of its person covers, so the work does not depend on how long the contacts
// last. Labels can remember the people who have repeated on earlier walks, and then do not return to them.
//
// Righini and Salani, "New dynamic programming algorithms for the resource constrained elementary shortest
// path problem".
#pragma once

#include <vector>

#include "kernels/base/scratch_map.hpp"
#include "kernels/contacts/lasting/transmission_graph.hpp"

namespace pathmill {

enum class WalkId : std::uint32_t {};

// Somebody whom no walk may visit twice during a window of forward ticks.
struct CriticalPerson {
  VertexId person;
  TickRange window;
};

class IntervalFrontier {
 public:
  static constexpr std::size_t most_critical_people = 64;

  // The end of a walk, with the part of the time in which it leaves its person active.
  struct Label {
    TickRange active;
    std::uint64_t memory;  // a bit for each critical person
    VertexId person;
    RowId row;
    WalkId parent;
    Hops hops;
  };

  explicit IntervalFrontier(std::size_t person_count) : position_(person_count, 0) {}

  void start(const TransmissionGraph& graph, std::vector<CriticalPerson> critical = {});

  // From now on, crosses no contact after this tick.
  void stop_at(Tick horizon) { horizon_ = horizon; }

  // Goes on from one label of `depth()` hops. It asks admit(label, other, row, moments) about each contact
  // that the walk can cross, also to the goal, and extends it where the answer is true.
  template <class Admit>
  void expand_next(Allowance& allowance, Admit admit);

  // A chain has no more hops than there are people to be met.
  bool is_exhausted() const { return next_ == labels_.size() || depth() >= position_.touched().size(); }
  // Every walk of up to so many hops has its label.
  Hops depth() const { return next_ < labels_.size() ? labels_[id_at<WalkId>(next_)].hops : endless_hops; }
  std::size_t queue_size() const { return labels_.size() - next_; }
  std::size_t bytes() const {
    return 2 * labels_.size() * (sizeof(Label) + sizeof(Piece)) + position_.touched().size() * sizeof(Cover);
  }

  const Label& label(WalkId walk) const { return labels_[walk]; }
  // The label of fewest hops that leaves `person` active at one of the `moments`, or no_id.
  WalkId best_label(VertexId person, TickRange moments) const;
  // A lower bound on the hops of such a label, for a search in the other direction and in its ticks.
  Hops potential(VertexId person, TickRange moments) const {
    if (const WalkId walk = best_label(person, moments.mirrored()); walk != no_id<WalkId>)
      return labels_[walk].hops;
    return is_exhausted() || person == graph_.origin() ? endless_hops : depth() + 1;
  }

  // A label's walk, and the same with one more contact, in the order of time.
  Chain walk_of(WalkId walk) const;
  Chain walk_of(WalkId walk, RowId row, VertexId other) const;

 private:
  struct Piece {
    TickRange active;
    WalkId walk;
  };
  // One person's labels.
  struct Cover {
    TickRange recent = no_ticks;  // part of the union of `pieces`, which spares most searches in them
    std::vector<Piece> pieces;    // those that remember nobody: disjoint, and in the order of time
    std::vector<WalkId> remembering;
  };

  Cover& cover_of(VertexId person);
  // False if the walk remembers the person. Else updates the memory for a contact during `moments`.
  bool recall(std::uint64_t& memory, VertexId person, TickRange moments) const;
  std::size_t add(Label label);
  std::size_t add_uncovered(Cover& cover, Label label);

  TransmissionGraph graph_;
  std::vector<CriticalPerson> critical_;  // in the graph's own ticks
  IdVector<WalkId, Label> labels_;
  std::size_t next_ = 0;
  Tick horizon_ = last_tick;
  ScratchMap<VertexId, std::uint32_t> position_;  // in covers_, counted from 1
  std::vector<Cover> covers_;
};

template <class Admit>
void IntervalFrontier::expand_next(Allowance& allowance, Admit admit) {
  const auto walk = id_at<WalkId>(next_);
  const Label from = labels_[walk];
  if (next_ + 2 < labels_.size()) graph_.prefetch(labels_[id_at<WalkId>(next_ + 2)].person);
  std::size_t work = 0;
  const auto cross = [&](VertexId other, RowId row, TickRange moments) {
    std::uint64_t memory = from.memory;
    if (other == graph_.origin() || (!critical_.empty() && !recall(memory, other, moments))) return;
    if (!admit(walk, other, row, moments) || other == graph_.goal()) return;
    const TickRange active = graph_.after_wait(other, moments);
    if (active.is_empty()) return;
    if (const std::uint32_t position = position_[other]; position != 0) {
      const TickRange recent = covers_[position - 1].recent;
      if (recent.from <= active.from && active.until <= recent.until) return;
    }
    work += add({graph_.through_absence(other, active), memory, other, row, walk, from.hops + 1});
  };
  const std::size_t looked_at =
      graph_.for_each_contact(from.person, from.active & TickRange{from.active.from, horizon_}, cross);
  ++next_;
  if (labels_.size() > index_of(no_id<WalkId>) / 2) allowance.give_up();
  (void)(allowance.spend(work + looked_at) && allowance.may_hold(bytes()));
}

}  // namespace pathmill
