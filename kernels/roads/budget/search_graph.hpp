// What a label-setting search needs of a graph: its arcs, and lower bounds to the target.
#pragma once

#include <optional>
#include <vector>

#include "kernels/model/allowance.hpp"
#include "kernels/roads/hierarchy/lagrangian.hpp"
#include "kernels/roads/hierarchy/subpaths.hpp"

namespace pathmill {

// A vertex as a search graph numbers it.
enum class SearchVertex : std::uint32_t {};

struct SearchEnds {
  SearchVertex source;
  SearchVertex target;
};

struct SearchArc {
  Totals totals;
  SearchVertex head;
  Subpath subpath;
};

// The graph that a label search runs on, with lower bounds to its target. Each vertex is asked about once.
class SearchGraph {
 public:
  virtual ~SearchGraph() = default;

  virtual std::size_t vertex_count() const = 0;
  virtual const Multipliers& multipliers() const = 0;

  // Gets ready for a search, and may hide what no route within the budget uses. Nothing if the allowance ran
  // out.
  virtual std::optional<SearchEnds> start(Ends ends, Duration budget, Allowance& allowance) = 0;
  virtual void append_arcs(SearchVertex tail, std::vector<SearchArc>& arcs) = 0;
  virtual Potentials potential(SearchVertex vertex) = 0;

  // Appends the rows of the subpaths on `stack`, whose top comes first, and leaves it empty.
  virtual void unpack(std::vector<Subpath>& stack, std::vector<RowId>& rows) = 0;
};

}  // namespace pathmill
