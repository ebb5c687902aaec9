#include "kernels/roads/turns/hub_exits.hpp"

#include <algorithm>
#include <bit>

namespace pathmill {

Hub::Hub(const EdgeTable& edges, std::span<const Heading> exits) : exits_(exits.begin(), exits.end()) {
  std::stable_sort(exits_.begin(), exits_.end(),
                   [&](Heading a, Heading b) { return head_of(edges, a) < head_of(edges, b); });
  for (std::uint32_t place = 0; place < exits_.size(); ++place) {
    const VertexId neighbour = head_of(edges, exits_[place]);
    if (!neighbours_.empty() && neighbours_.back() == neighbour) continue;
    neighbours_.push_back(neighbour);
    first_exit_.push_back(place);
  }
  first_exit_.push_back(static_cast<std::uint32_t>(exits_.size()));
}

std::uint32_t Hub::number_of(VertexId neighbour) const {
  const auto found = std::lower_bound(neighbours_.begin(), neighbours_.end(), neighbour);
  if (found == neighbours_.end() || *found != neighbour) return count();
  return static_cast<std::uint32_t>(found - neighbours_.begin());
}

std::span<const Heading> Hub::exits_to(VertexId neighbour) const {
  const std::uint32_t number = number_of(neighbour);
  return number < count() ? exits_of(number) : std::span<const Heading>();
}

std::vector<Heading> Hub::exits_in(ExitBundle bundle) const {
  std::vector<Heading> found;
  // Adding 1 with the masked bits set counts up in the others.
  for (std::uint32_t number = bundle.bits; number < count();
       number = (((number | bundle.mask) + 1) & ~bundle.mask) | bundle.bits) {
    const std::span<const Heading> own = exits_of(number);
    found.insert(found.end(), own.begin(), own.end());
  }
  return found;
}

std::vector<ExitBundle> Hub::bundles_without(std::span<const VertexId> left_out) const {
  std::vector<std::uint32_t> numbers;
  for (const VertexId neighbour : left_out) {
    if (const std::uint32_t number = number_of(neighbour); number < count()) numbers.push_back(number);
  }
  std::vector<ExitBundle> bundles;
  if (numbers.size() == 1) {
    for (std::uint32_t bit = 1; bit < count(); bit *= 2) bundles.push_back({bit, ~numbers[0] & bit});
  } else {
    cover(0, std::bit_ceil(count()), numbers, bundles);
  }
  return bundles;
}

// Single bits cannot leave out several numbers, so this halves a range until its parts hold none of them.
// The mask of a range ends below the bit of std::bit_ceil(count()), into which exits_in() carries at last.
void Hub::cover(std::uint32_t first, std::uint32_t size, std::span<const std::uint32_t> left_out,
                std::vector<ExitBundle>& bundles) const {
  if (first >= count()) return;
  if (left_out.empty()) return bundles.push_back({std::bit_ceil(count()) - size, first});
  if (size == 1) return;
  const std::uint32_t middle = first + size / 2;
  const auto lower =
      static_cast<std::size_t>(std::lower_bound(left_out.begin(), left_out.end(), middle) - left_out.begin());
  cover(first, size / 2, left_out.first(lower), bundles);
  cover(middle, size / 2, left_out.subspan(lower), bundles);
}

HubExits::HubExits(const Network& network, const Exits& exits)
    : edges_(network.edges.value()), exits_(exits) {
  for (const VertexId vertex : IdRange<VertexId>(network.vertex_count)) {
    if (exits[vertex].size() > most_plain_exits) hubs_.try_emplace(vertex, edges_, exits[vertex]);
  }
}

}  // namespace pathmill
