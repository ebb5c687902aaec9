// Tries an infectious person's contacts with many partners, and finds the first that infects for each.
#pragma once

#include <cstdint>
#include <span>

#include "kernels/base/instruction_set.hpp"
#include "kernels/contacts/outbreak/luck.hpp"
#include "kernels/contacts/outbreak/partner_list.hpp"

namespace pathmill {

// One partner's contacts from an entry of the PartnerList on.
struct PartnerTrial {
  Instant latest;  // no later contact is of interest
  VertexId other;
  std::uint32_t entry;
};

// The same for all partners of one person.
struct TrialRules {
  const PartnerList& list;
  Duration shift;  // of all times
  Instant from;
  Luck luck;  // by the contacts' places
  Luck::Odds odds;
};

// Moves the trial to its first contact that infects, and returns whether there is one.
inline bool find_success(const TrialRules& rules, PartnerTrial& trial) {
  for (; rules.list.time[trial.entry] + rules.shift <= trial.latest; ++trial.entry) {
    if (rules.luck.wins(rules.list.place[trial.entry], rules.odds) &&
        rules.list.time[trial.entry] + rules.shift >= rules.from)
      return true;
  }
  return false;
}

// Does so for all, and returns how many succeed. `successes` gets those, and needs room for one more.
std::size_t find_successes(const TrialRules& rules, std::span<PartnerTrial> trials, PartnerTrial* successes,
                           InstructionSet instructions);

}  // namespace pathmill
