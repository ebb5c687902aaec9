#include "kernels/roads/timed/two_step.hpp"

#include <algorithm>
#include <new>
#include <optional>
#include <utility>

namespace pathmill::timed {
namespace {

constexpr std::size_t pieces_at_once = 24;
constexpr std::size_t room_per_waiting_piece = 8;  // several buckets of the queue keep room for most of them

}  // namespace

TwoStep::TwoStep(const TimedGraph& graph)
    : graph_(graph), windows_(graph), functions_(graph.vertex_count(), {}) {}

// Of two pieces of the same cost and arrival, keeps the one that leaves first, or else was ready to first.
inline void TwoStep::make_final(const Piece& piece, Cost cost, std::size_t first_of_wave) {
  Function function = functions_[piece.vertex];
  if (piece.arrive >= function.earliest) {
    if (piece.arrive > function.earliest || cost != function.cost) return;
    Piece& kept = pieces_[function.newest];
    const auto order_of = [&](const Piece& one) {
      return std::pair(one.leave.value, pieces_[one.parent].arrive.value);
    };
    if (kept.parent != no_id<PieceId> && order_of(piece) < order_of(kept)) kept = piece;
    return;
  }
  if (cost == function.cost && index_of(function.newest) >= first_of_wave) {
    pieces_[function.newest] = piece;
  } else {
    function.newest = id_at<PieceId>(pieces_.size());
    if (function.newest == no_id<PieceId>) throw std::bad_alloc();
    pieces_.push_back(piece);
  }
  if (cost != function.cost) function.served_from = function.earliest;
  functions_.set(piece.vertex, {piece.arrive, function.served_from, cost, function.newest});
}

inline void TwoStep::list_arcs(PieceId id) {
  const Piece& piece = pieces_[id];
  const Instant served_from = functions_[piece.vertex].served_from;
  for (const ArcId arc_id : graph_.arcs_from(piece.vertex)) {
    const TimedArc& arc = graph_.arc(arc_id);
    // The head's final values cost no more, so only an earlier arrival than theirs is news.
    Instant latest = functions_[arc.head].earliest;
    if (latest == Instant::never()) latest = std::min(windows_.trip().deadline, windows_.latest(arc.head));
    if (arc.head == piece.previous || piece.arrive + arc.least_time() > latest) continue;
    windows_.traffic().prefetch_tolls(arc, piece.arrive);
    windows_.traffic().prefetch_factors(arc, piece.arrive);
    onward_.push_back({id, arc_id, served_from, latest});
  }
}

// Returns how many pieces it has queued.
inline std::size_t TwoStep::carry(const Onward& onward, Cost cost) {
  const Piece& piece = pieces_[onward.piece];
  const TimedArc& arc = graph_.arc(onward.arc);
  std::size_t count = 0;
  const auto arrive = [&](const Crossing& crossing) {
    const Piece next{crossing.arrive, crossing.leave, arc.head, piece.vertex, onward.arc, onward.piece};
    cost + crossing.cost > cost ? dearer_.push((cost + crossing.cost).value, next) : as_dear_.push(next);
    ++count;
  };
  windows_.traffic().for_each_crossing(arc, piece.arrive, onward.latest, arrive,
                                       {.leave_by = onward.served_from});
  return count;
}

Schedule TwoStep::schedule_to(PieceId last, Cost cost) const {
  Schedule schedule{{}, cost, pieces_[last].arrive};
  for (PieceId id = last; pieces_[id].parent != no_id<PieceId>; id = pieces_[id].parent)
    schedule.legs.push_back({pieces_[id].arc, pieces_[id].leave});
  std::reverse(schedule.legs.begin(), schedule.legs.end());
  return schedule;
}

[[gnu::flatten]] Outcome TwoStep::solve(const Traffic& traffic, const Trip& trip, Allowance& allowance) {
  if (!windows_.build(traffic, trip, TripWindows::Extent::deadline, allowance)) return {};
  functions_.clear();
  pieces_.clear();
  dearer_ = {};
  as_dear_.clear();
  as_dear_.push(
      {traffic.start(), traffic.start(), trip.source, no_id<VertexId>, no_id<ArcId>, no_id<PieceId>});
  Cost cost;  // of the wave in hand
  Cost least = Cost::infinite();
  Function best;
  const auto outcome = [&](bool is_proved) {
    return Outcome{least.is_finite() ? std::optional(schedule_to(best.newest, best.cost)) : std::nullopt,
                   is_proved, is_proved ? least : std::min(least, cost)};
  };
  std::size_t most_waiting = 0;
  while (!as_dear_.empty() || !dearer_.empty()) {
    const std::size_t first = pieces_.size();
    if (!as_dear_.empty()) {
      make_final(as_dear_.pop(), cost, first);
    } else {
      cost = {dearer_.least_key()};
      if (cost > with_ties(least)) break;
      while (dearer_.has_tie()) make_final(dearer_.pop(), cost, first);
    }
    for (std::size_t next = first; next < pieces_.size();) {
      onward_.clear();
      for (const std::size_t end = std::min(pieces_.size(), next + pieces_at_once); next < end; ++next) {
        const auto id = id_at<PieceId>(next);
        if (next + pieces_at_once < pieces_.size())
          graph_.prefetch_arcs_from(pieces_[id_at<PieceId>(next + pieces_at_once)].vertex);
        if (pieces_[id].vertex != trip.target) {
          list_arcs(id);
        } else if (!least.is_finite() || is_better(cost, pieces_[id].arrive, least, best.earliest)) {
          least = std::min(least, cost);
          best = functions_[trip.target];
        }
      }
      std::size_t work = 1 + onward_.size();
      for (const Onward& onward : onward_) work += carry(onward, cost);
      most_waiting = std::max(most_waiting, dearer_.size() + as_dear_.size());
      const std::size_t bytes = (2 * pieces_.size() + room_per_waiting_piece * most_waiting) * sizeof(Piece);
      if (!allowance.spend(work) || !allowance.may_hold(bytes)) return outcome(false);
    }
  }
  return outcome(true);
}

}  // namespace pathmill::timed
