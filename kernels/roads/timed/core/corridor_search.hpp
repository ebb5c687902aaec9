// Returns the cheapest schedule within a corridor, or a proved lower bound on its cost.
//
// It is A* over (cost, arrival) labels. Each vertex keeps its Pareto front, and the corridor bounds both the
// cost and the time that are left. An arc enters the queue with lower bounds, and is driven exactly only when
// it comes out, which most never do. A label leaves at once, or when a cheaper toll begins.
//
// Sources: Mandow and Pérez de la Cruz, "Multiobjective A* Search with Consistent Heuristics"; Dumitrescu and
// Boland, "Improved Preprocessing, Labeling and Scaling Algorithms for the Weight-Constrained Shortest Path
// Problem".
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "kernels/roads/timed/core/corridor.hpp"
#include "kernels/roads/timed/model/labels.hpp"
#include "kernels/roads/timed/model/routes.hpp"
#include "kernels/roads/timed/slices/fine_slices.hpp"

namespace pathmill::timed {

class CorridorSearch {
 public:
  explicit CorridorSearch(const TimedGraph& graph)
      : graph_(graph), labels_(graph.vertex_count()), loops_(graph) {}

  // If the outcome is proved and has no schedule, there is none up to the ceiling. `slices` may be null.
  Outcome solve(Corridor& corridor, const FineSlices* slices, Cutoff cutoff, Allowance& allowance);

 private:
  // An entry of the queue: a label that is to go on, or an arc that one is to drive.
  enum class TaskId : std::uint32_t {};
  struct Task {
    LabelId label;
    ArcId arc;  // no_id for the first sort
  };

  inline Cost key_of(VertexId vertex, Cost cost, Instant arrive) const;
  inline void enqueue(Cost key, Instant arrive, Task task);
  inline Queued<TaskId> take_least();
  inline void offer_arcs(LabelId id);
  inline void drive(Task task);
  std::optional<Schedule> best_schedule();

  const TimedGraph& graph_;
  Labels labels_;
  LoopCutter loops_;
  IdVector<TaskId, Task> tasks_;
  Heap<Queued<TaskId>> queue_;
  std::optional<Queued<TaskId>> in_hand_;

  Corridor* corridor_ = nullptr;
  const FineSlices* slices_ = nullptr;
  Cost ceiling_;
};

}  // namespace pathmill::timed
