// The scenario that the simulator plays: who starts it, how it spreads, and what is done against it.
#pragma once

#include <cstdint>
#include <optional>

#include "kernels/contacts/index/chain.hpp"
#include "kernels/contacts/index/period.hpp"
#include "kernels/model/expression/bound.hpp"

namespace pathmill {

// How readily the contacts infect that have no value of their own.
struct Transmissibility {
  double probability = 0;  // of an instant
  double rate = 0;         // of a contact that lasts
};

// The measures that react to an outbreak. Each starts from a detection.
struct Interventions {
  double detect = 0;           // the share of the infected who are detected, and then isolated for good
  Duration detect_after = {};  // from becoming infectious

  double trace_share = 0;  // of those who met a detected person within `trace_back`
  Duration trace_back = Duration::infinite();
  Duration trace_delay = {};  // from the detection to their quarantine
  Duration quarantine = {};

  const NamedColumn* close_by = nullptr;  // people with one value in it are a group
  std::uint32_t close_after = 1;          // detections in an open group
  Duration close_for = {};

  bool traces() const { return detect > 0 && trace_share > 0 && quarantine > Duration{0}; }
  bool closes() const { return detect > 0 && close_by != nullptr && close_for > Duration{0}; }
};

struct OutbreakQuery {
  // Infections after `last_contact` do not happen. Those before it pass on, but are not counted.
  ChainQuery chain;
  std::uint32_t random_sources = 0;  // how many each run draws, in place of the chain's source
  // If so, the sources are infected at the start of `first_contact`, or at a random moment if it has none.
  // Otherwise they are infectious throughout that window.
  bool sources_have_periods = false;
  // These replace the chain's waits if either is drawn. Without `infectious`, its `max_wait` holds.
  Period latent;
  std::optional<Period> infectious;

  Transmissibility contagion;
  std::optional<Transmissibility> coupled_with;  // that of a scenario whose random numbers this one shares
  std::uint64_t seed = 0;
  const BoundTest* avoid = nullptr;  // put only to the contacts that would infect
  Interventions interventions;
  std::optional<Duration> day;    // without it, time that is lost counts in the network's own unit
  bool counts_incidence = false;  // needs a day

  bool draws_periods() const { return latent.is_drawn() || (infectious && infectious->is_drawn()); }
};

}  // namespace pathmill
