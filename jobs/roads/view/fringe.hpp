// Collects the edges of which a `reach` drives only a part, so that its isochrone can follow them.
#pragma once

#include <vector>

#include "jobs/roads/view/drivable_network.hpp"
#include "kernels/model/answer.hpp"

namespace pathmill {

class Fringe {
 public:
  Fringe(const DrivableNetwork& roads, const Query& query)
      : roads_(roads),
        is_backward_(query.runs_backward()),
        root_(is_backward_ ? query.target : query.source) {}

  // Only a map has a use for it.
  bool is_wanted() const { return !roads_.network().plain().vertices.lon.empty(); }

  // For each arc of the search from a vertex `near` that is in reach. The row and the vertices are those of
  // roads.network(). `share` is that of the row's time which the budget leaves room for, and may lie beyond 0
  // or 1.
  void add(RowId row, VertexId near, VertexId far, double share);

  // Fills List::fringe, in terms of the user's network.
  void write_to(Answer& answer);

 private:
  struct Piece {
    RowId road;
    VertexId tail;
    double start;
    double end;
  };

  const DrivableNetwork& roads_;
  bool is_backward_;
  VertexId root_;
  std::vector<Piece> pieces_;
};

}  // namespace pathmill
