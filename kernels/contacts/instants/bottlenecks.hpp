// Proves by counting that too few people are left to bridge a stretch of time.
//
// Give each person a weight. A chain takes nobody twice, so it weighs no more than everybody together. If the
// people of a path and the lightest walk from its end weigh more than that, the path leads to no chain, in
// whatever order one tries the others. The weights are the dual of the linear programme in which each person
// carries at most one unit of flow, and come from raising those whom the lightest walk takes, again and
// again.
//
// Garg and Könemann, "Faster and simpler algorithms for multicommodity flow and other fractional packing
// problems".
#pragma once

#include <array>
#include <span>

#include "kernels/contacts/instants/lightest_walks.hpp"

namespace pathmill {

class Bottlenecks {
 public:
  // Each is one weighting. A new one replaces the oldest.
  static constexpr std::size_t capacity = 8;
  using Weights = std::array<std::int32_t, capacity>;

  Bottlenecks(EventSubgraph& subgraph, TimeDirection direction)
      : subgraph_(subgraph), direction_(direction), graph_(subgraph.graph(direction)), walks_(subgraph) {}

  // Looks for weights that refute the shortest start of `path` that they can, by what lies up to `horizon`.
  // `times` rise in the direction of the search.
  void learn(std::span<const ArcId> path, const IdVector<ArcId, Instant>& times, Instant horizon,
             Allowance& allowance);

  std::size_t learnt_count() const { return learnt_count_; }
  std::size_t bytes() const { return (weights_.size() + room_.size()) * sizeof(Weights); }

  void add_weights(PersonId person, Weights& sum) const {
    if (learnt_count_ == 0) return;
    for (std::size_t each = 0; each < capacity; ++each) sum[each] += weights_[person][each];
  }

  // One by which people of the weights `used` leave no way on through `arc`. Else `capacity`.
  std::size_t find_overloaded(ArcId arc, const Weights& used) const {
    if (learnt_count_ == 0) return capacity;
    std::size_t each = 0;
    while (each < capacity && used[each] <= room_[arc][each]) ++each;
    return each;
  }

  // The most that the people before an arc may weigh.
  std::int32_t room(std::size_t bottleneck, ArcId arc) const { return room_[arc][bottleneck]; }
  std::int32_t weight(std::size_t bottleneck, PersonId person) const { return weights_[person][bottleneck]; }
  std::span<const PersonId> heaviest_first(std::size_t bottleneck) const { return members_[bottleneck]; }

 private:
  using Weighting = IdVector<PersonId, LightestWalks::Weight>;

  // Empty if it finds none.
  Weighting refute(std::span<const ArcId> path, const IdVector<ArcId, Instant>& times, Instant horizon,
                   Allowance& allowance);
  void keep(const Weighting& weighting, Allowance& allowance);

  EventSubgraph& subgraph_;
  TimeDirection direction_;
  const EventGraph& graph_;
  LightestWalks walks_;
  std::size_t learnt_count_ = 0;
  IdVector<PersonId, Weights> weights_;
  IdVector<ArcId, Weights> room_;
  std::array<std::vector<PersonId>, capacity> members_;
};

}  // namespace pathmill
