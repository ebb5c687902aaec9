// Every person's contacts in order of time: 16 bytes for each end of a contact, whatever the time span.
#pragma once

#include <cstdint>

#include "kernels/contacts/index/time_buckets.hpp"
#include "kernels/model/network.hpp"
#include "kernels/model/support/array_store.hpp"

namespace pathmill {

// Forward follows an infection from its source; backward traces it from its target.
enum class TimeDirection : std::uint8_t { forward, backward };

constexpr TimeDirection opposite(TimeDirection direction) {
  return direction == TimeDirection::forward ? TimeDirection::backward : TimeDirection::forward;
}

struct Neighbour {
  VertexId other;
  RowId row;
};

// Person v has the slots from first[v] up to first[v + 1], sorted by time and then by row.
struct TemporalAdjacency {
  Frozen<std::size_t, std::uint32_t> first;
  Frozen<std::size_t, Instant> time;
  Frozen<std::size_t, Neighbour> neighbour;

  template <class Visit>
  void arrays(Visit visit) {
    visit("first", first);
    visit("time", time);
    visit("meeting", neighbour);
  }
};

// The time between two of a person's contacts, with neither end included.
struct Absence {
  Instant after;
  Instant before;
};

// When the contacts of an adjacency end, and what finds those that are going on at a given time.
struct ContactEnds {
  static constexpr std::size_t block_size = 16;
  static constexpr std::size_t run_size = 512;

  Frozen<std::size_t, Instant> end;            // for each slot
  Frozen<std::size_t, Instant> latest_end;     // for each block of slots
  Frozen<std::size_t, Instant> latest_of_run;  // for each run of slots, so that one long contact costs little
  Frozen<VertexId, Duration> longest;          // of each person's contacts
  // Each person's long absences, rising: those before their first contact, after their last, and a few
  // between.
  Frozen<std::size_t, std::uint32_t> first_absence;
  Frozen<std::size_t, Absence> absences;

  // For a slot whose contact is over: the last of the slots from it on that are known to be over too.
  template <class IsOver>
  std::size_t last_that_is_over(std::size_t slot, IsOver is_over) const {
    if (!is_over(latest_end[slot / block_size])) return slot;
    return slot | ((is_over(latest_of_run[slot / run_size]) ? run_size : block_size) - 1);
  }

  template <class Visit>
  void arrays(Visit visit) {
    visit("end", end);
    visit("latest_end", latest_end);
    visit("latest_of_run", latest_of_run);
    visit("longest", longest);
    visit("first_absence", first_absence);
    visit("absences", absences);
  }
};

// False also for intervals that are all of no length, and so are instants.
bool has_lasting_contacts(const ContactTable& contacts);

struct ContactIndex {
  TemporalAdjacency outgoing;
  TemporalAdjacency incoming;  // shares the arrays of `outgoing` if contacts are undirected
  // The most by which the computed gap of two time stamps can differ from their gap on paper.
  Duration rounding;
  double extent = 0;      // the largest absolute value of a time
  TimeBuckets buckets;    // only for instants
  bool has_ends = false;  // else the next two are empty
  ContactEnds outgoing_ends;
  ContactEnds incoming_ends;

  const TemporalAdjacency& adjacency(TimeDirection direction) const {
    return direction == TimeDirection::forward ? outgoing : incoming;
  }
};

// ContactIndex::rounding for these stamps, each moved by `shift`.
Duration rounding_of_stamps(const std::vector<Instant>& times, Duration shift = {});

// Linear time, in parallel, with the same result on any number of threads. Loops are left out.
// Throws std::length_error for 2^31 contacts or more.
ContactIndex index_contacts(const Network& network, ArrayStore& store);

}  // namespace pathmill
