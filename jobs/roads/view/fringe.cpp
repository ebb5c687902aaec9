#include "jobs/roads/view/fringe.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace pathmill {

void Fringe::add(RowId row, VertexId near, VertexId far, double share) {
  const Network& network = roads_.network();
  const Network& plain = network.plain();
  const EdgePoint* const point = point_at(near, plain.vertex_count, roads_.points());
  if (network.is_turn(row) || point_at(far, plain.vertex_count, roads_.points()) != nullptr ||
      (point != nullptr && near != root_))
    return;
  const RowId road = network.road_of(row);
  const VertexId far_end = network.junction_of(far);
  const VertexId near_end = point == nullptr         ? network.junction_of(near)
                            : point->from == far_end ? point->to
                                                     : point->from;
  const double first = point == nullptr ? 0 : point->share_from(near_end);

  // The row's time may include that of the turn onto the road.
  const double whole = network.edges.value().time[row].value;
  const double driving = plain.edges.value().time[road].value * (1 - first);
  if (std::isfinite(share + whole) && driving > 0 && whole > driving)
    share = is_backward_ ? share * whole / driving : 1 - (1 - share) * whole / driving;
  const double last = share >= 1 ? 1 : std::lerp(first, 1.0, std::fmax(share, 0));
  pieces_.push_back(is_backward_ ? Piece{road, far_end, 1 - last, 1 - first}
                                 : Piece{road, near_end, first, last});
}

void Fringe::write_to(Answer& answer) {
  std::ranges::sort(pieces_, {},
                    [](const Piece& piece) { return std::tuple(piece.road, piece.tail, piece.start); });
  const auto rounded = [](double share) { return std::round(share * 1e6) / 1e6; };
  for (auto next = pieces_.begin(); next != pieces_.end();) {
    Piece joined = *next;
    for (; next != pieces_.end() && next->road == joined.road && next->tail == joined.tail &&
           next->start <= joined.end;
         ++next)
      joined.end = std::max(joined.end, next->end);
    if (joined.start == 0 && joined.end == 1) continue;
    answer.lists.add(List::fringe,
                     {static_cast<double>(index_of(joined.road)), static_cast<double>(index_of(joined.tail)),
                      rounded(joined.start), rounded(joined.end)});
  }
}

}  // namespace pathmill
