// Returns a customisable contraction hierarchy, before any weights.
//
// Eliminating the vertices by rising rank, and linking the higher neighbours of each, leaves a graph in which
// every distance is that of a path that goes up and then down. A rank's links lead only to its ancestors in
// the elimination tree, so a search follows the tree and can index its state by depth.
//
// Source: Dibbelt, Strasser and Wagner, "Customizable Contraction Hierarchies".
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "kernels/base/topology.hpp"
#include "kernels/model/support/parallel.hpp"

namespace pathmill {

enum class Rank : std::uint32_t {};      // a vertex's place in a postorder of the elimination tree
enum class LinkId : std::uint32_t {};    // joins a rank to a higher one
enum class Shortcut : std::uint32_t {};  // one direction of a link: twice the link, plus one if it leads down
enum class Depth : std::uint32_t {};     // a rank's distance from its root

struct LinkFromBelow {
  Rank lower;
  LinkId link;
};

struct RankSpan {
  Rank first;
  Rank last;
};

struct Hierarchy {
  Frozen<VertexId, Rank> rank;
  Frozen<Rank, VertexId> vertex;
  Frozen<Rank, Rank> parent;  // no_id at a root
  Frozen<Rank, Depth> depth;
  Frozen<Rank, LinkId> first_link;
  Frozen<LinkId, Rank> upper;  // rising among one rank's links
  Frozen<LinkId, Depth> upper_depth;
  Frozen<Rank, std::uint32_t> first_from_below;
  Frozen<std::size_t, LinkFromBelow> from_below;
  // The spans of one wave do not depend on each other, and all their descendants lie in earlier waves.
  Frozen<std::size_t, RankSpan> spans;
  Frozen<std::size_t, std::uint32_t> first_span;
  Frozen<std::size_t, std::uint32_t>
      heights;  // one value: the number of depths, or why there is no hierarchy

  std::size_t size() const { return vertex.size(); }
  std::size_t link_count() const { return upper.size(); }
  std::size_t height() const { return heights[0]; }
  IdRange<LinkId> links(Rank lower) const { return {first_link[lower], first_link[next_id(lower)]}; }
  std::span<const LinkFromBelow> links_from_below(Rank higher) const {
    return {from_below.data() + first_from_below[higher],
            from_below.data() + first_from_below[next_id(higher)]};
  }

  // Calls body(span) in parallel, on descendants before their ancestors if `is_upward` and else after them.
  // The body takes the ranks of its span in the same direction.
  template <class Body>
  void sweep(bool is_upward, const Body& body) const {
    const std::size_t wave_count = first_span.size() - 1;
    for (std::size_t step = 0; step < wave_count; ++step) {
      const std::size_t wave = is_upward ? step : wave_count - 1 - step;
      parallel_tasks(first_span[wave + 1] - first_span[wave],
                     [&](std::size_t task) { body(spans[first_span[wave] + task]); });
    }
  }

  void arrays(auto visit) {
    visit("rank", rank);
    visit("vertex", vertex);
    visit("parent", parent);
    visit("depth", depth);
    visit("first_link", first_link);
    visit("upper", upper);
    visit("upper_depth", upper_depth);
    visit("first_from_below", first_from_below);
    visit("from_below", from_below);
    visit("spans", spans);
    visit("first_span", first_span);
    visit("heights", heights);
  }
};

// Nothing if the graph has no small separators, so that a hierarchy would be too large or too slow.
std::optional<Hierarchy> hierarchy_of(const Topology& topology, ArrayStore& store);

// From now on that call builds nothing for this store. A hierarchy that it holds already is still used.
void leave_out_hierarchy(ArrayStore& store);

// Whether `store` already holds the result of that call.
bool is_order_known(const ArrayStore& store);
// If that result was nothing, a note for the user that says why. Else empty.
std::string why_no_hierarchy(const ArrayStore& store);

// The hierarchy of a set of ranks that includes their ancestors. They keep their order, depths and links, and
// the two arrays give each numbering in terms of the other. It leaves `rank` empty.
Hierarchy top_part(const Hierarchy& whole, const Frozen<Rank, Rank>& whole_rank,
                   const Frozen<Rank, Rank>& top_rank);

}  // namespace pathmill
