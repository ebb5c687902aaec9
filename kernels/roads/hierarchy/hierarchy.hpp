// Returns a customisable contraction hierarchy, before any weights: an elimination tree with its links.
//
// Source: Dibbelt, Strasser and Wagner, "Customizable Contraction Hierarchies".
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "kernels/model/support/parallel.hpp"
#include "kernels/roads/hierarchy/elimination_tree.hpp"

namespace pathmill {

enum class Shortcut : std::uint32_t {};  // one direction of a link: twice the link, plus one if it leads down

struct LinkFromBelow {
  Rank lower;
  LinkId link;
};

struct HierarchyLinks {
  Frozen<LinkId, Rank> upper;  // rising among one rank's links
  Frozen<LinkId, Depth> upper_depth;
  Frozen<Rank, std::uint32_t> first_from_below;
  Frozen<std::size_t, LinkFromBelow> from_below;
  // The spans of one wave do not depend on each other, and all their descendants lie in earlier waves.
  Frozen<std::size_t, RankSpan> spans;
  Frozen<std::size_t, std::uint32_t> first_span;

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
    visit("upper", upper);
    visit("upper_depth", upper_depth);
    visit("first_from_below", first_from_below);
    visit("from_below", from_below);
    visit("spans", spans);
    visit("first_span", first_span);
  }
};

struct Hierarchy : EliminationTree, HierarchyLinks {
  void arrays(auto visit) {
    EliminationTree::arrays(visit);
    HierarchyLinks::arrays(visit);
  }
};

// Nothing if elimination_tree_of() gives nothing.
std::optional<Hierarchy> hierarchy_of(const Topology& topology, ArrayStore& store);

// The hierarchy of a set of ranks that includes their ancestors. They keep their order and depths, and the
// two arrays give each numbering in terms of the other. `above` holds for each of them the ancestors that it
// needs a link to, as ranks of the result, which leaves `rank` empty.
Hierarchy top_part(const EliminationTree& whole, const Frozen<Rank, Rank>& whole_rank,
                   const Frozen<Rank, Rank>& top_rank, const Buckets& above);

}  // namespace pathmill
