#include "kernels/contacts/lasting/swept_bounds.hpp"

#include <algorithm>
#include <limits>

namespace pathmill {

std::vector<VertexId> SweptBounds::open_for(std::size_t origin) const {
  std::vector<VertexId> people;
  for (const Person& each : open) {
    if (each.origins.has(origin)) people.push_back(each.id);
  }
  return people;
}

std::size_t SweptBounds::open_origin_count() const {
  OriginSet origins;
  for (const Person& each : open) origins |= each.origins;
  return origins.size();
}

std::optional<SweptBounds> sweep_bounds(const TimedContacts& contacts, const ChainQuery& query,
                                        TimeDirection direction, std::span<const VertexId> origins,
                                        MultiSourceSweep& sweep, Allowance& allowance, bool may_give_up) {
  const bool limits_hops = query.max_hops + std::size_t{1} < contacts.network.vertex_count;
  if (limits_hops || (!contacts.index.has_ends && !contacts.timeline.is_fine_enough())) return std::nullopt;
  const TransmissionGraph graph(contacts, query, direction);
  const auto is_before = [](const SweptBounds::Person& a, const SweptBounds::Person& b) {
    return a.id < b.id;
  };
  SweptBounds bounds;
  const std::uint64_t spent_before = allowance.spent();
  using Follow = MultiSourceSweep::Follow;
  sweep.run(graph, origins, graph.has_only_free_waits() ? Follow::all_walks : Follow::some_chains, allowance);
  for (const VertexId person : sweep.people()) {
    if (const OriginSet set = sweep.origins_of(person); !set.is_empty())
      bounds.joined.push_back({person, set});
  }
  if (!graph.has_only_free_waits() && !allowance.is_halted()) {
    const std::uint64_t effort = allowance.spent() - spent_before + 1;
    bool has_finished = false;
    with_quota(allowance, may_give_up ? 8 * effort + 4096 : std::numeric_limits<std::uint64_t>::max(),
               [&](Allowance& part) {
                 sweep.run(graph, origins, Follow::all_walks, part);
                 has_finished = !part.is_halted();
               });
    if (!has_finished)
      return allowance.is_halted() || !may_give_up ? std::nullopt
                                                   : std::optional(SweptBounds{{}, {}, effort});
    std::sort(bounds.joined.begin(), bounds.joined.end(), is_before);
    for (const VertexId person : sweep.people()) {
      const auto joined = std::lower_bound(bounds.joined.begin(), bounds.joined.end(),
                                           SweptBounds::Person{person, {}}, is_before);
      const bool is_joined = joined != bounds.joined.end() && joined->id == person;
      const OriginSet open = sweep.origins_of(person) - (is_joined ? joined->origins : OriginSet());
      if (!open.is_empty()) bounds.open.push_back({person, open});
    }
  }
  if (allowance.is_halted()) return std::nullopt;
  return bounds;
}

}  // namespace pathmill
