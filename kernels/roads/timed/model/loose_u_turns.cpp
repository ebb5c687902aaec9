#include "kernels/roads/timed/model/loose_u_turns.hpp"

#include "kernels/roads/turns/tracked_headings.hpp"

namespace pathmill::timed {

LooseUTurns::LooseUTurns(const Network& plain, std::span<const EdgePoint> points)
    : time_(plain.turns->u_turn), is_loose_(2 * plain.edges.value().size()), has_room_(plain.vertex_count) {
  const EdgeTable& edges = plain.edges.value();
  const Exits exits(plain);
  const HubExits hubs(plain, exits);
  const IdVector<Heading, std::uint8_t> is_tracked =
      tracked_headings(plain, *plain.turns, exits, hubs, {Clock::followed, UTurnScope::near_rules, points});
  for (const VertexId tail : has_room_.ids()) {
    for (const Heading heading : exits[tail]) {
      if (is_tracked[heading] != 0) continue;
      const VertexId head = head_of(edges, heading);
      hubs.for_each_between(head, tail, [&](Heading back) {
        if (!edges.is_open(row_of(back))) return;
        is_loose_[heading] = 1;
        // That is the same for all headings with a way back.
        has_room_[head] = !plain.turns->u_turns_need_junction || exits.ends_at_turning_place(heading) ? 1 : 0;
      });
    }
  }
}

}  // namespace pathmill::timed
