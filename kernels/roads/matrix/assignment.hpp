// Returns the load on each edge when every trip takes its best route: an all-or-nothing assignment.
//
// With a hierarchy, the sweep of a matrix leaves each origin's tree of shortcuts. The trips run back up that
// tree in one pass, and stay on the shortcuts. Only at the end is each loaded shortcut unpacked, once for all
// its trips. Without a hierarchy they run back along the tree of Dijkstra's search.
//
// Source: Buchhold, Sanders and Wagner, "Real-Time Traffic Assignment Using Engineered Customizable
// Contraction Hierarchies".
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "kernels/base/instruction_set.hpp"
#include "kernels/roads/matrix/downward_graph.hpp"
#include "kernels/roads/matrix/trip_sum.hpp"

namespace pathmill {

// The loads of some origins, on whatever their routes were found as.
struct RouteLoads {
  struct Up {
    Subpath subpath;
    Rank lower;
    double weight;
  };
  struct Row {
    RowId row;
    VertexId tail;
    double weight;
  };

  std::vector<Up> up;
  std::vector<double> down;  // by the shortcuts of the downward graph
  std::vector<Row> rows;
};

// One worker's search. Origins and destinations are vertices of the topology.
class TripLoader {
 public:
  virtual ~TripLoader() = default;
  // `trips` has a row for each origin and a column for each destination. Those without a route stay in it.
  virtual RouteLoads load(std::span<const VertexId> origins, std::span<double> trips,
                          const std::atomic<bool>& stop) = 0;
};

// These borrow their arguments.
std::unique_ptr<TripLoader> make_shortcut_loader(const DownwardGraph& downward, InstructionSet instructions);
std::unique_ptr<TripLoader> make_tree_loader(const Topology& topology, const EdgeWeights& weights,
                                             Objective objective, std::span<const VertexId> destinations);

// Adds up loads, and brings them down to the rows.
class Assignment {
 public:
  using TakeLoad = std::function<void(RowId row, VertexId arrival, TripSum weight)>;

  // `downward` is null without a hierarchy. `take` may be called for a row many times.
  Assignment(const EdgeTable& edges, const DownwardGraph* downward, TakeLoad take);

  void add(const RouteLoads& loads);
  void flush();  // hands all loads so far to `take`; more may follow

 private:
  // Subpaths are numbered here with the core's first and then the metric's.
  std::size_t number_of(Subpath subpath, Rank lower) const;
  std::pair<std::size_t, std::size_t> parts_of(std::size_t subpath) const;
  void load_subpath(std::size_t subpath, VertexId tail, TripSum weight);
  VertexId head_of(RowId row, VertexId tail) const;

  const EdgeTable& edges_;
  const DownwardGraph* downward_;
  TakeLoad take_;
  std::vector<TripSum> down_;
  std::vector<TripSum> loads_;   // by subpath
  std::vector<VertexId> heads_;  // no_id for one that no trip takes
  std::vector<std::size_t> parts_first_;
  std::vector<std::pair<std::size_t, VertexId>> stack_;
};

}  // namespace pathmill
