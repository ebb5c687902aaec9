// Returns the chain of fewest hops k, in time exponential only in k - d, where d is the length of the
// shortest path that respects time but not the waiting limits.
//
// Call the hops that such a path needs from a person at a time their distance. A chain of d + e hops passes,
// at least every 2e + 1 hops, a separator: a point before which all distances are greater and after which all
// are less. Distances never fall with time, so the segments between separators share nobody. A table
// over the separators joins segments that the sieve finds.
//
// Zschoche, "Restless temporal path parameterized above lower bounds". The paper admits a contact to a
// segment by both of its ends, which loses chains; here only the person who passes it on is tested.
#pragma once

#include "kernels/base/instruction_set.hpp"
#include "kernels/contacts/instants/event_subgraph.hpp"

namespace pathmill {

// Lemma 6, in linear time: for each arc of the forward graph, the distance of its tail at its time.
IdVector<ArcId, Hops> temporal_distances(const EventSubgraph& subgraph);

// d: the least distance of the source, or endless_hops.
Hops source_distance(const EventSubgraph& subgraph, const IdVector<ArcId, Hops>& distances);

// Settles `bounds` up to the subgraph's limit with one table for each k, unless the allowance runs out.
void above_bound(const EventSubgraph& subgraph, InstructionSet instructions, std::uint64_t seed,
                 HopBounds& bounds, Allowance& allowance);

}  // namespace pathmill
