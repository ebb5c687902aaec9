// The exits of junctions with many of them, sorted by the neighbour that they lead to.
//
// A row for each turn would grow with the square of a hub's size. But most turns there are free, so arrivals
// share *bundles* of exits. The neighbours are numbered, and a bundle holds those whose number has some given
// bits. Any other number differs from that of the way back in some bit, so one bundle for each bit offers all
// turns but the U-turn. A hub then needs only twice as many bundles as a number has bits.
#pragma once

#include <compare>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "kernels/model/turn_rules.hpp"

namespace pathmill {

// The neighbours whose number, masked by `mask`, is `bits`.
struct ExitBundle {
  std::uint32_t mask = 0;
  std::uint32_t bits = 0;

  auto operator<=>(const ExitBundle&) const = default;  // NOLINT(modernize-use-nullptr): no pointer here
};

class Hub {
 public:
  Hub(const EdgeTable& edges, std::span<const Heading> exits);

  std::span<const Heading> exits_to(VertexId neighbour) const;
  std::vector<Heading> exits_in(ExitBundle bundle) const;
  // Bundles that together hold every neighbour but the given ones, which are distinct and rising.
  std::vector<ExitBundle> bundles_without(std::span<const VertexId> left_out) const;

 private:
  std::span<const Heading> exits_of(std::uint32_t number) const {
    return std::span(exits_).subspan(first_exit_[number], first_exit_[number + 1] - first_exit_[number]);
  }
  std::uint32_t count() const { return static_cast<std::uint32_t>(neighbours_.size()); }
  std::uint32_t number_of(VertexId neighbour) const;  // count() if no exit leads there
  void cover(std::uint32_t first, std::uint32_t size, std::span<const std::uint32_t> left_out,
             std::vector<ExitBundle>& bundles) const;

  std::vector<Heading> exits_;
  std::vector<VertexId> neighbours_;  // rising
  std::vector<std::uint32_t> first_exit_;
};

class HubExits {
 public:
  // Borrows both.
  HubExits(const Network& network, const Exits& exits);

  // Null for a junction with few exits.
  const Hub* hub_at(VertexId vertex) const {
    return exits_[vertex].size() > most_plain_exits ? &hubs_.at(vertex) : nullptr;
  }

  // Calls visit(heading) for each exit from `tail` to `head`, without a pass over all exits of a hub.
  template <class Visit>
  void for_each_between(VertexId tail, VertexId head, const Visit& visit) const {
    const Hub* const hub = hub_at(tail);
    for (const Heading exit : hub != nullptr ? hub->exits_to(head) : exits_[tail]) {
      if (head_of(edges_, exit) == head) visit(exit);
    }
  }

 private:
  static constexpr std::size_t most_plain_exits = 16;  // about where bundles start to save rows

  const EdgeTable& edges_;
  const Exits& exits_;
  std::map<VertexId, Hub> hubs_;
};

}  // namespace pathmill
