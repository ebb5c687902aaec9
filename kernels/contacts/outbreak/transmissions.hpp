// The infections that lie ahead in one run, earliest first, and how an infectious person adds to them.
//
// Which contacts would infect depends on the run's luck and the hazards alone, and not on who is infectious
// when. There are two ways to find them, and a person's mean hazard chooses one:
// - Low: the contacts lie end to end on an axis, each as long as its hazard, and one infects if a point of a
//   Poisson process falls into it. The work follows the points.
// - High: each contact has a number of its own. They are tried partner by partner, which skips those who are
//   infected sooner and stops at the first success, or in order of time if that is shorter.
//
// Source: Holme, "Fast and principled simulations of the SIR model on temporal networks".
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "kernels/contacts/index/transmission.hpp"
#include "kernels/contacts/outbreak/avoided_moments.hpp"
#include "kernels/contacts/outbreak/exposure_index.hpp"
#include "kernels/contacts/outbreak/infection_queue.hpp"
#include "kernels/contacts/outbreak/partner_trials.hpp"
#include "kernels/contacts/outbreak/poisson_points.hpp"

namespace pathmill {

// An infected person, and when they can infect.
struct Spreader {
  VertexId person;
  Hops hops;
  TimeWindow window;

  bool operator<(const Spreader& other) const { return window.from < other.window.from; }
};

struct Infection {
  Instant time;
  Hops hops;
  VertexId person;
};

class Transmissions {
 public:
  Transmissions(const Network& network, const ExposureIndex& index, InstructionSet instructions);

  // With `may_be_prevented`, an infection that next() gives may still be turned down by prevent().
  void begin_query(const OutbreakQuery& query, bool may_be_prevented);
  void begin_run(Luck run);

  void spread_from(const Spreader& spreader);
  // The earliest infection of somebody who is not yet infected, if it comes before `limit`. Fewer hops come
  // first.
  std::optional<Infection> next(Instant limit) {
    while (!queue_.empty() && queue_.first_time() < limit) {
      const Queued queued = queue_.pop();
      ++steps_;
      last_attempt_ = queued.ticket;
      if (!is_infected(takers_[queued.ticket]))
        return Infection{queued.time, queued.hops, takers_[queued.ticket]};
    }
    return std::nullopt;
  }
  void mark_infected(VertexId person) { earliest_[person].time = Instant::always(); }
  void mark_source(VertexId person);
  bool is_infected(VertexId person) const { return earliest_[person].time == Instant::always(); }

  // For the last infection that next() gave: who passed it on, and that the two cannot meet before `release`.
  VertexId giver() const { return attempts_[last_attempt_].spreader.person; }
  void prevent(Instant release);

  // The operations since the last call.
  std::size_t take_steps() { return std::exchange(steps_, 0); }

 private:
  using Queued = InfectionQueue::Entry;

  // Where only the first success of some contacts is queued, how to find the next one.
  struct Sequel {
    std::optional<std::uint32_t> entry = {};  // of the next meeting with the partner
    const ContactSlot* lasting = nullptr;
    ContactCopy copy = {};
  };
  struct Attempt {
    Spreader spreader;
    Sequel sequel;
  };
  // One spreader's contacts of one sort, in one copy.
  struct Pass {
    const Spreader& spreader;
    const ContactList& list;
    std::span<const ContactSlot> slots;
    ContactCopy copy;
    Luck luck;

    std::uint64_t position(std::size_t place) const { return copy.number * slots.size() + place; }
  };

  Pass pass_of(const Spreader& spreader, Exposure sort, ContactCopy copy) const;
  template <Exposure Sort>
  void spread_by(const Spreader& spreader);
  template <Exposure Sort>
  void follow_points(const Pass& pass, double scale);
  template <Exposure Sort>
  void try_in_order(const Pass& pass);
  void try_partners(const Pass& pass);
  void try_partner(const Pass& pass, PartnerTrial trial, Instant from);
  void try_lasting(const Pass& pass, const ContactSlot& slot, Instant from, bool is_first_try);

  double rate_of(const Pass& pass, const ContactSlot& slot, double plain_rate) const;
  Luck::Odds odds_of(const Pass& pass, VertexId taker) const;
  Instant first_chance(const Pass& pass, const ContactSlot& slot) const;
  bool is_in_time(const Spreader& spreader, VertexId taker, Instant time) const;
  bool allows(const ContactSlot& slot, Instant time) const;
  void offer(const Spreader& spreader, VertexId taker, Instant time, const Sequel& sequel);

  const Network* network_;
  const ExposureIndex* index_;
  InstructionSet instructions_;
  const OutbreakQuery* query_ = nullptr;
  TransmissionRule rule_;
  AvoidedMoments avoided_;
  bool is_restricted_ = false;
  bool may_be_prevented_ = false;
  Transmissibility axis_;  // gives the contacts their lengths on the axis: the query's, or a coupled one's
  double instant_scale_ = 0;
  Luck::Odds plain_odds_;
  std::array<PoissonPoints, all_exposures.size()> points_;

  Luck run_;
  InfectionQueue queue_;
  std::vector<VertexId> takers_;  // by ticket; its size only grows
  std::uint32_t tickets_ = 0;
  // Each person's first infection that is known yet, and the start of time once they are infected. One that
  // may be prevented is not entered.
  IdVector<VertexId, Queued> earliest_;
  std::vector<VertexId> sources_;
  std::vector<Attempt> attempts_;  // by ticket, if infections may be prevented
  std::uint32_t last_attempt_ = 0;
  std::vector<PartnerTrial> trials_;
  std::vector<PartnerTrial> successes_;
  std::size_t steps_ = 0;
};

}  // namespace pathmill
