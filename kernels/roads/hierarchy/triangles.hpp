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

// Calls triangle(link, beside) for each link `beside` of `below.lower` that ends above the rank whose links
// are in `link_at`. That rank's `link` has the same upper end, so the two links of the lower rank form a path
// for it.
template <class Triangle>
[[gnu::always_inline]] inline void for_each_beside(const Hierarchy& hierarchy, LinkFromBelow below,
                                                   const IdBuffer<Depth, LinkId>& link_at,
                                                   Triangle triangle) {
  const Depth* const upper_depth = hierarchy.upper_depth.data();
  const LinkId* const links = link_at.data();
  for (const LinkId beside : IdRange(next_id(below.link), hierarchy.first_link[next_id(below.lower)]))
    triangle(links[index_of(upper_depth[index_of(beside)])], beside);
}

// Calls triangle(far, across) for each link `far` of `rank` that ends above `near`, with the link between
// their upper ends. Each of `near` and `far` has a detour by the other and `across`. A shortcut that such a
// detour beats lies on no shortest path, and searches can skip it.
template <class Triangle>
[[gnu::always_inline]] inline void for_each_detour(const Hierarchy& hierarchy, Rank rank, LinkId near,
                                                   Triangle triangle) {
  const Rank* const upper = hierarchy.upper.data();
  const IdRange<LinkId> further(next_id(near), hierarchy.first_link[next_id(rank)]);
  LinkId across = hierarchy.first_link[upper[index_of(near)]];
  for (const LinkId far : further) {
    while (upper[index_of(across)] != upper[index_of(far)]) across = next_id(across);
    triangle(far, across);
    across = next_id(across);
  }
}

}  // namespace pathmill
