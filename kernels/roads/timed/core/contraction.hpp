// Contracts one part of a graph through its time profiles.
//
// Removing a vertex joins each arc that enters it to each that leaves it. Such a shortcut is not needed if a
// witness, a path of up to three arcs around the vertex, is at least as good at every time. Vertices go in
// rounds, each of which allows a contraction to add more arcs than the last.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/roads/timed/core/timed_core.hpp"

namespace pathmill::timed {

// An arc while its ends are still there. It is FIFO, and never closed.
struct OpenArc {
  static constexpr std::uint32_t no_bounds = ~0U;

  VertexId other;  // in the part's own numbering
  PathId path;
  std::uint32_t bounds;  // which of the part's pairs of functions encloses its time, if that varies
  float spread;          // how much longer it can take than `least_time`
  Cost cost;             // without tolls
  Duration least_time;

  bool is_fixed() const { return bounds == no_bounds; }
  Duration most_time() const { return least_time + Duration{spread}; }
};

struct GraphPart {
  struct Arc {
    VertexId tail;
    OpenArc arc;
  };

  std::vector<std::uint8_t> must_stay;  // for each vertex
  std::vector<Arc> arcs;
  std::vector<float> bounds;  // lower and upper functions on the grid, in turn
};

// The paths that a contraction has made, as in TimedCore.
struct NewPaths {
  std::vector<FixedPath> fixed;
  std::vector<PathHalves> varying;
  std::vector<std::uint16_t> least_factors;  // path by path
};

struct ContractedPart {
  struct Gone {
    VertexId vertex;
    std::uint32_t out_count;
    std::uint32_t in_count;
  };

  std::vector<Gone> gone;     // in the order of contraction
  std::vector<CoreArc> arcs;  // those that left and entered each of them, with the part's numbering
  NewPaths paths;
  GraphPart rest;  // the arcs between the other vertices
};

struct ContractionPlan {
  Criteria criteria;
  TimeGrid grid;
  std::span<const int> growths;  // for each round, how many more arcs a contraction may add than it removes
  // The number of the first new path of each sort.
  std::size_t first_fixed = 0;
  std::size_t first_varying = 0;
  bool is_last = false;  // so the arcs that it leaves need no bounds
};

ContractedPart contract(GraphPart part, const ContractionPlan& plan);

[[noreturn]] void refuse_so_many_paths();  // more than PathId can number

}  // namespace pathmill::timed
