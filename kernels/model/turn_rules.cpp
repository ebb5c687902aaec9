#include "kernels/model/turn_rules.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace pathmill {

const Turn* TurnRules::find(Heading from, Heading to) const {
  const auto found = std::partition_point(listed.begin(), listed.end(), [&](const Turn& turn) {
    return std::pair(turn.from, turn.to) < std::pair(from, to);
  });
  return found != listed.end() && found->from == from && found->to == to ? &*found : nullptr;
}

Turn price_of_turn(const Network& network, Heading from, Heading to) {
  if (!network.turns) return {from, to, {}, {}};
  if (const Turn* turn = network.turns->find(from, to)) return *turn;
  const EdgeTable& edges = network.edges.value();
  return {from, to, {}, tail_of(edges, from) == head_of(edges, to) ? network.turns->u_turn : Duration{}};
}

Turn turn_before(const Network& network, std::span<const Step> steps, std::size_t step) {
  const auto heading = [&](Step of) { return heading_to(network.edges.value(), of.row, of.vertex); };
  return step == 0 ? Turn{} : price_of_turn(network, heading(steps[step - 1]), heading(steps[step]));
}

Exits::Exits(const Network& network) : edges_(network.edges.value()), is_junction_(network.vertex_count) {
  Buckets by_tail = sort_into_buckets(2 * edges_.size(), network.vertex_count, [&](std::size_t index) {
    const auto heading = id_at<Heading>(index);
    const bool exists =
        !is_backward(heading) || (!edges_.directed && tail_of(edges_, heading) != head_of(edges_, heading));
    return exists ? index_of(tail_of(edges_, heading)) : network.vertex_count;
  });
  first_ = std::move(by_tail.first);
  headings_.resize(by_tail.items.size());
  parallel_for(headings_.size(),
               [&](std::size_t place) { headings_[place] = Heading{by_tail.items[place]}; });

  constexpr VertexId none = no_id<VertexId>;
  IdVector<VertexId, std::array<VertexId, 2>> neighbours(network.vertex_count, {none, none});
  const auto meet = [&](VertexId vertex, VertexId other) {
    auto& [first, second] = neighbours[vertex];
    if (other == vertex || other == first || other == second) return;
    if (second != none) is_junction_[vertex] = 1;
    (first == none ? first : second) = other;
  };
  for (const RowId row : edges_.source.ids()) {
    meet(edges_.source[row], edges_.target[row]);
    meet(edges_.target[row], edges_.source[row]);
  }
  for (const VertexId vertex : neighbours.ids()) {
    if (neighbours[vertex][1] == none) is_junction_[vertex] = 1;
  }
}

bool Exits::ends_at_turning_place(Heading heading) const {
  const VertexId via = head_of(edges_, heading);
  const std::span<const Heading> exits = (*this)[via];
  return is_junction(via) || std::all_of(exits.begin(), exits.end(), [&](Heading exit) {
           return head_of(edges_, exit) == tail_of(edges_, heading);
         });
}

}  // namespace pathmill
