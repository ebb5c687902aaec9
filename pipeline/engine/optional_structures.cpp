#include "pipeline/engine/optional_structures.hpp"

#include <algorithm>
#include <cmath>

#include "jobs/roads/without_hierarchy.hpp"
#include "kernels/model/turn_rules.hpp"
#include "pipeline/engine/memory_watch.hpp"

namespace pathmill {
namespace {

// About as many as the network has once its junctions are split. A price on U-turns splits those near other
// rules, but all of them if trips start along edges.
double arcs_with_turns(const Network& network, bool has_mid_edge_points) {
  constexpr double arcs_for_a_listed_turn = 1.5;
  constexpr double growth_near_rules = 1.1;
  constexpr double growth_everywhere = 2;
  const double arcs = static_cast<double>(network.edges->size()) * (network.edges->directed ? 1 : 2);
  if (!network.turns) return arcs;
  const bool is_split_everywhere = has_mid_edge_points && network.turns->restricts_u_turns();
  return arcs * (is_split_everywhere ? growth_everywhere : growth_near_rules) +
         arcs_for_a_listed_turn * static_cast<double>(network.turns->listed.size());
}

}  // namespace

void omit_what_does_not_fit(LoadedNetwork& loaded, const Machine& machine, std::size_t other_bytes,
                            bool has_mid_edge_points, Observer& observer) {
  // Rounded up from `prepare` on the DIMACS roads of New York.
  constexpr double program_bytes = 48 << 20;
  constexpr double bytes_for_an_edge = 320;
  constexpr double seconds_for_an_edge = 2.5e-6;
  constexpr std::size_t bytes_for_a_bare_row = 16;

  const Network& network = loaded.named->network;
  const std::size_t edge_count = network.edges ? network.edges->size() : 0;
  const std::size_t least_bytes =
      bytes_for_a_bare_row * (edge_count + (network.contacts ? network.contacts->size() : 0));
  if (machine.memory && *machine.memory < least_bytes)
    refuse_too_little_memory("the inputs", *machine.memory, least_bytes);
  if (edge_count == 0 || !machine.may_omit_structures) return;

  const double edges = arcs_with_turns(network, has_mid_edge_points);
  const double bytes = edges * bytes_for_an_edge;
  const bool lacks_memory =
      bytes > program_bytes / 16 &&
      program_bytes + bytes + static_cast<double>(other_bytes) > static_cast<double>(machine.usable_memory());
  const bool lacks_time = edges * seconds_for_an_edge / std::sqrt(machine.threads) > machine.seconds;
  if (!(lacks_memory || lacks_time) || !do_without_hierarchy(loaded.store)) return;
  observer.note(lacks_memory ? "a hierarchy would not fit in the memory, so routes are searched without one"
                             : "a hierarchy would take longer to build than --time-limit allows, so routes "
                               "are searched without one; --index spares that time");
}

}  // namespace pathmill
