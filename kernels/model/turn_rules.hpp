// What a network says about going from one edge on to the next.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/model/answer.hpp"
#include "kernels/model/network.hpp"
#include "kernels/model/support/parallel.hpp"

namespace pathmill {

// A row of /edges driven in one direction: twice the row, plus one from its target to its source.
enum class Heading : std::uint32_t {};

constexpr Heading forward_on(RowId row) { return id_at<Heading>(2 * index_of(row)); }
constexpr Heading backward_on(RowId row) { return id_at<Heading>(2 * index_of(row) + 1); }
constexpr RowId row_of(Heading heading) { return id_at<RowId>(index_of(heading) / 2); }
constexpr bool is_backward(Heading heading) { return index_of(heading) % 2 == 1; }

inline VertexId tail_of(const EdgeTable& edges, Heading heading) {
  return (is_backward(heading) ? edges.target : edges.source)[row_of(heading)];
}
inline VertexId head_of(const EdgeTable& edges, Heading heading) {
  return (is_backward(heading) ? edges.source : edges.target)[row_of(heading)];
}
// The heading by which `row` arrives at `vertex`. A loop has only its forward heading.
inline Heading heading_to(const EdgeTable& edges, RowId row, VertexId vertex) {
  return edges.target[row] == vertex ? forward_on(row) : backward_on(row);
}

struct Turn {
  Heading from;
  Heading to;
  Cost cost;  // an infinite cost or time bans the turn
  Duration time;

  bool is_banned() const { return !cost.is_finite() || !time.is_finite(); }
};

struct TurnRules {
  std::vector<Turn> listed;                            // rising by `from` and then `to`, each pair once
  std::vector<std::vector<Heading>> banned_sequences;  // each of three or more edges
  // Each of two or more edges. They are banned only when, and for whom, RoadRules::of_sequences says.
  std::vector<std::vector<Heading>> conditional_sequences;
  Duration u_turn;                     // of one that is not listed
  bool u_turns_need_junction = false;  // elsewhere than at a junction or a dead end, those are banned
  // Empty, or 1 for a row that may lie only in the first or the last stretch of a route.
  IdVector<RowId, std::uint8_t> is_access_only;

  bool restricts_u_turns() const { return u_turn > Duration{} || u_turns_need_junction; }
  bool is_empty() const {
    return listed.empty() && banned_sequences.empty() && conditional_sequences.empty() &&
           is_access_only.empty() && !restricts_u_turns();
  }
  const Turn* find(Heading from, Heading to) const;  // null if it is not listed
};

// What a route pays for a turn that it is allowed to make.
Turn price_of_turn(const Network& network, Heading from, Heading to);
// The same for the turn onto one step of a route, which is free for the first.
Turn turn_before(const Network& network, std::span<const Step> steps, std::size_t step);

// The headings that leave each vertex, closed ones included, by rising row.
class Exits {
 public:
  explicit Exits(const Network& network);

  std::span<const Heading> operator[](VertexId vertex) const {
    return {headings_.data() + first_[index_of(vertex)], headings_.data() + first_[index_of(vertex) + 1]};
  }
  // Whether the vertex has other than two neighbours.
  bool is_junction(VertexId vertex) const { return is_junction_[vertex] != 0; }
  // Whether `heading` ends at a junction, or where no edge leads on.
  bool ends_at_turning_place(Heading heading) const;

 private:
  const EdgeTable& edges_;
  Buffer<std::uint32_t> first_;
  Buffer<Heading> headings_;
  IdVector<VertexId, std::uint8_t> is_junction_;
};

}  // namespace pathmill
