// Seeded sources and targets for any table of edges or contacts.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernels/model/ids.hpp"

namespace pathmill {

struct PairRecipe {
  std::size_t count = 0;
  std::size_t most_hops = 0;  // each target lies within this many rows of its source; 0 for anywhere
  bool has_one_source = false;
  std::uint64_t seed = 1;
};

struct Links {
  const IdVector<RowId, VertexId>& source;
  const IdVector<RowId, VertexId>& target;
  bool directed;
};

struct VertexPair {
  VertexId source;
  VertexId target;
};

// Sources are uniform among the vertices that a row leaves, and targets among those that a row enters or
// that a breadth-first search finds nearby. The table must have a row.
std::vector<VertexPair> generate_pairs(std::size_t vertex_count, const Links& links,
                                       const PairRecipe& recipe);

}  // namespace pathmill
