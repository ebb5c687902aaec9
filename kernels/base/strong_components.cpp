#include "kernels/base/strong_components.hpp"

#include <algorithm>
#include <vector>

namespace pathmill {

StrongComponents strong_components(std::span<const std::uint32_t> first,
                                   std::span<const std::uint32_t> heads) {
  struct Visit {
    std::uint32_t vertex;
    std::uint32_t next_arc;
    std::uint32_t height;  // of `open` once the vertex is on it
  };
  constexpr std::uint32_t unseen = 0;
  constexpr std::uint32_t placed = ~0U;
  std::vector<std::uint32_t> lowest(first.size() - 1, unseen);  // the least height that a vertex reaches
  std::vector<std::uint32_t> open;                              // seen, but not yet in a component
  std::vector<Visit> path;
  const auto enter = [&](std::uint32_t vertex) {
    open.push_back(vertex);
    lowest[vertex] = static_cast<std::uint32_t>(open.size());
    path.push_back({vertex, first[vertex], lowest[vertex]});
  };
  StrongComponents components{std::vector<std::uint32_t>(lowest.size()), {}};
  for (std::uint32_t root = 0; root < lowest.size(); ++root) {
    if (lowest[root] == unseen) enter(root);
    while (!path.empty()) {
      Visit& visit = path.back();
      std::uint32_t& low = lowest[visit.vertex];
      for (; visit.next_arc < first[visit.vertex + 1] && lowest[heads[visit.next_arc]] != unseen;
           ++visit.next_arc) {
        low = std::min(low, lowest[heads[visit.next_arc]]);
      }
      if (visit.next_arc < first[visit.vertex + 1]) {
        enter(heads[visit.next_arc]);
        continue;
      }
      if (low == visit.height) {
        components.size.push_back(static_cast<std::uint32_t>(open.size() - visit.height + 1));
        for (; open.size() >= visit.height; open.pop_back()) {
          lowest[open.back()] = placed;
          components.of[open.back()] = static_cast<std::uint32_t>(components.size.size() - 1);
        }
      }
      path.pop_back();
    }
  }
  return components;
}

std::size_t largest_strong_component(std::span<const std::uint32_t> first,
                                     std::span<const std::uint32_t> heads) {
  const std::vector<std::uint32_t> sizes = strong_components(first, heads).size;
  return sizes.empty() ? 0 : *std::max_element(sizes.begin(), sizes.end());
}

}  // namespace pathmill
