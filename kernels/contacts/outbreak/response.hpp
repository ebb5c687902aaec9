// What is done about the cases of one run: isolating the detected, tracing and quarantining those they met,
// and closing their groups. It knows who is shut away when, and for how long in all.
#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "kernels/base/heap.hpp"
#include "kernels/contacts/outbreak/courses.hpp"
#include "kernels/contacts/outbreak/tally.hpp"
#include "kernels/contacts/outbreak/transmissions.hpp"
#include "kernels/model/support/parallel.hpp"

namespace pathmill {

class Response {
 public:
  Response(const Network& network, const ExposureIndex& index) : network_(&network), index_(&index) {}

  // The query must detect. Time that is spent shut away counts until `horizon`.
  void begin_query(const OutbreakQuery& query, Instant horizon);
  void begin_run(Luck run);

  // Takes note of an infection. Returns when the person will be isolated, which may be never.
  Instant admit(const Infection& infection, const Course& course);
  // Carries out all that is due before this infection. What an infection sets off at its very moment comes
  // after the other infections of that moment and generation, so their order does not matter.
  void advance_to(Instant time, Hops hops) {
    while (!events_.empty() && events_.top() < Event{time, hops, {}, {}, {}}) carry_out(events_.pop());
  }
  // When the person's quarantine or closure ends, or ended.
  Instant release_of(VertexId person) const { return people_[person].release; }

  // A moment counts for the restriction that shut the person away first.
  Duration time_lost(Restriction restriction) const { return time_lost_[index_of(restriction)]; }
  std::size_t take_steps() { return std::exchange(steps_, 0); }

 private:
  static constexpr std::uint32_t no_absence = ~0U;

  struct Event {
    Instant time;
    Hops hops;
    Restriction restriction;  // a detection leads to isolation, and tracing to quarantine
    VertexId person;
    Instant related;  // the recovery for a detection, and the detection for tracing

    bool operator<(const Event& other) const {
      return time != other.time                 ? time < other.time
             : hops != other.hops               ? hops < other.hops
             : restriction != other.restriction ? restriction < other.restriction
                                                : person < other.person;
    }
  };
  // A time without contacts: [from, until).
  struct Absence {
    Instant from;
    Instant until;
    std::uint32_t earlier;  // of the same person
  };
  struct Person {
    Instant release = Instant::always();
    Instant isolated = Instant::never();
    Instant absent_since;                // the absence that ends with `release`
    std::uint32_t earlier = no_absence;  // the one before it
  };
  struct Group {
    Instant reopens = Instant::always();
    std::uint32_t detections = 0;  // since it last opened
  };

  void form_groups(const NamedColumn& column);
  void carry_out(const Event& event);
  void count_in_group(VertexId detected, Instant now);
  void trace(VertexId detected, TimeWindow window, Instant now);
  void trace_in(const ContactList& list, VertexId detected, TimeWindow window, ContactCopy copy, Instant now);
  bool have_met(VertexId detected, const ContactSlot& slot, TimeWindow moments) const;
  Instant present_from(VertexId person, Instant time) const;
  void shut_away(VertexId person, Instant now, Instant until, Restriction restriction);

  const Network* network_;
  const ExposureIndex* index_;
  const OutbreakQuery* query_ = nullptr;
  Instant horizon_;
  AvoidedMoments avoided_;
  const NamedColumn* grouped_by_ = nullptr;
  IdVector<VertexId, std::uint32_t> group_of_;  // past the last group for an empty cell
  Buckets members_;

  Luck run_;
  Heap<Event> events_;
  IdVector<VertexId, Person> people_;
  std::vector<VertexId> affected_;  // those whose entry has changed
  std::vector<Absence> absences_;
  std::vector<Group> groups_;
  std::vector<std::uint32_t> affected_groups_;
  std::vector<NextMeeting> traced_;
  std::array<Duration, restriction_count> time_lost_{};
  std::size_t steps_ = 0;
};

}  // namespace pathmill
