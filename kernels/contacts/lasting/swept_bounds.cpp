#include "kernels/contacts/lasting/swept_bounds.hpp"

namespace pathmill {

std::vector<VertexId> SweptBounds::open_for(std::size_t origin) const {
  std::vector<VertexId> people;
  for (const Person& each : open) {
    if (each.origins.has(origin)) people.push_back(each.id);
  }
  return people;
}

std::optional<SweptBounds> sweep_bounds(const TimedContacts& contacts, const ChainQuery& query,
                                        TimeDirection direction, std::span<const VertexId> origins,
                                        MultiSourceSweep& sweep, Allowance& allowance) {
  const bool limits_hops = query.max_hops + std::size_t{1} < contacts.network.vertex_count;
  if (limits_hops || (!contacts.index.has_ends && !contacts.timeline.is_fine_enough())) return std::nullopt;
  const TransmissionGraph graph(contacts, query, direction);
  sweep.run(graph, origins, MultiSourceSweep::Follow::all_walks, allowance);
  SweptBounds bounds;
  for (const VertexId person : sweep.people()) {
    if (const OriginSet set = sweep.origins_of(person); !set.is_empty())
      bounds.joined.push_back({person, set});
  }
  if (!graph.has_only_free_waits() && !allowance.is_halted()) {
    sweep.run(graph, origins, MultiSourceSweep::Follow::some_chains, allowance);
    for (SweptBounds::Person& each : bounds.joined) {
      const OriginSet open = each.origins - sweep.origins_of(each.id);
      if (!open.is_empty()) bounds.open.push_back({each.id, open});
      each.origins = each.origins - open;
    }
  }
  if (allowance.is_halted()) return std::nullopt;
  return bounds;
}

}  // namespace pathmill
