// Returns the headings after which a search must remember how it came, because the next turn may not be free.
//
// A price on U-turns concerns every two-way road. But a U-turn only ever helps to get round another rule, so
// it lies at the tip of a spur that leads out from a junction with such a rule and back. Once the spur has
// passed a junction by more than half the U-turn's time, turning there is better even than a free U-turn
// further on. So a search that starts at the rules, as Dijkstra's does, finds all U-turns that must be
// priced. Under the clock the same holds for one who may wait anywhere, if spurs count with their least
// times.
#pragma once

#include <cstdint>
#include <span>

#include "kernels/model/turn_rules.hpp"
#include "kernels/roads/turns/hub_exits.hpp"
#include "kernels/roads/turns/split_junctions.hpp"

namespace pathmill {

// What the split network is for.
struct SplitPurpose {
  Clock clock;
  UTurnScope scope;
  std::span<const EdgePoint> points;  // at which routes start or end
};

IdVector<Heading, std::uint8_t> tracked_headings(const Network& network, const TurnRules& rules,
                                                 const Exits& exits, const HubExits& hubs,
                                                 const SplitPurpose& purpose);

}  // namespace pathmill
