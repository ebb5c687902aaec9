// The triangles through which the links of a hierarchy get their lengths, whatever a length is.
#pragma once

#include "kernels/roads/hierarchy/hierarchy.hpp"

namespace pathmill {

constexpr Shortcut shortcut_up(LinkId link) { return id_at<Shortcut>(2 * index_of(link)); }
constexpr Shortcut shortcut_down(LinkId link) { return id_at<Shortcut>(2 * index_of(link) + 1); }

inline IdRange<Shortcut> shortcuts_of(const Hierarchy& hierarchy, Rank lower) {
  return {shortcut_up(hierarchy.first_link[lower]), shortcut_up(hierarchy.first_link[next_id(lower)])};
}

// Leaves the links of `rank` in `link_at`, by the depth of their upper end.
inline void look_up_links(const Hierarchy& hierarchy, Rank rank, IdBuffer<Depth, LinkId>& link_at) {
  for (const LinkId link : hierarchy.links(rank)) link_at[hierarchy.upper_depth[link]] = link;
}

// Calls edge(shortcut, row) for the arcs between `rank`, whose links are in `link_at`, and higher ranks.
template <class Edge>
void for_each_edge(const Hierarchy& hierarchy, const Topology& topology, Rank rank,
                   const IdBuffer<Depth, LinkId>& link_at, Edge edge) {
  for (const bool is_up : {true, false}) {
    const Adjacency& side = is_up ? topology.out : topology.in;
    for (const ArcId arc : side.arcs(hierarchy.vertex[rank])) {
      const Rank other = hierarchy.rank[side.head[arc]];
      if (other < rank) continue;
      const LinkId link = link_at[hierarchy.depth[other]];
      edge(is_up ? shortcut_up(link) : shortcut_down(link), side.row[arc]);
    }
  }
}

// Calls triangle(shortcut, first, second) for each path of two shortcuts through `below` that could stand for
// a shortcut of the rank whose links are in `link_at`.
template <class Triangle>
[[gnu::always_inline]] inline void for_each_triangle(const Hierarchy& hierarchy, LinkFromBelow below,
                                                     const IdBuffer<Depth, LinkId>& link_at,
                                                     Triangle triangle) {
  for (const LinkId beside : IdRange(next_id(below.link), hierarchy.first_link[next_id(below.lower)])) {
    const LinkId link = link_at[hierarchy.upper_depth[beside]];
    triangle(shortcut_up(link), shortcut_down(below.link), shortcut_up(beside));
    triangle(shortcut_down(link), shortcut_down(beside), shortcut_up(below.link));
  }
}

// Calls triangle(shortcut, first, second) for each path of two shortcuts through a higher rank that could
// stand for one of the shortcuts of `rank`. A shortcut that such a path beats lies on no shortest path, and
// searches can skip it.
template <class Triangle>
[[gnu::always_inline]] inline void for_each_detour(const Hierarchy& hierarchy, Rank rank, Triangle triangle) {
  const LinkId end = hierarchy.first_link[next_id(rank)];
  for (const LinkId near : hierarchy.links(rank)) {
    LinkId across = hierarchy.first_link[hierarchy.upper[near]];
    for (const LinkId far : IdRange(next_id(near), end)) {
      while (hierarchy.upper[across] != hierarchy.upper[far]) across = next_id(across);
      triangle(shortcut_up(far), shortcut_up(near), shortcut_up(across));
      triangle(shortcut_down(far), shortcut_down(across), shortcut_down(near));
      triangle(shortcut_up(near), shortcut_up(far), shortcut_down(across));
      triangle(shortcut_down(near), shortcut_up(across), shortcut_down(far));
    }
  }
}

// Where each rank's needed shortcuts of one direction start, once the others are dropped.
inline Buffer<std::uint32_t> count_needed(const Hierarchy& hierarchy,
                                          const IdBuffer<Shortcut, std::uint8_t>& is_needed,
                                          Shortcut (*shortcut_of)(LinkId)) {
  return offsets_of(hierarchy.size(), [&](std::size_t rank) {
    std::size_t count = 0;
    for (const LinkId link : hierarchy.links(id_at<Rank>(rank))) count += is_needed[shortcut_of(link)];
    return count;
  });
}

// Calls keep(place, link, shortcut) for each of them, in parallel.
template <class Keep>
void for_each_needed(const Hierarchy& hierarchy, const IdBuffer<Shortcut, std::uint8_t>& is_needed,
                     Shortcut (*shortcut_of)(LinkId), const Buffer<std::uint32_t>& first, const Keep& keep) {
  parallel_for<Rank>(hierarchy.size(), [&](Rank rank) {
    std::size_t place = first[index_of(rank)];
    for (const LinkId link : hierarchy.links(rank)) {
      if (is_needed[shortcut_of(link)] != 0) keep(place++, link, shortcut_of(link));
    }
  });
}

}  // namespace pathmill
