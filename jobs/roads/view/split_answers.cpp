#include "jobs/roads/view/split_answers.hpp"

#include <vector>

#include "kernels/roads/turns/derived_columns.hpp"

namespace pathmill {
namespace {

// The heading on which a trip leaves `start`, if its first row is `row` and takes it to `next`.
Heading first_heading(const SplitNetwork& split, std::span<const EdgePoint> points, const EdgePoint& start,
                      Step first) {
  const Network& plain = split.network.plain();
  const EdgePoint* next = point_at(first.vertex, plain.vertex_count, points);
  const VertexId head = next == nullptr ? split.network.junction_of(first.vertex)
                        : next->share_from(start.from) > start.position ? start.to
                                                                        : start.from;
  return heading_to(plain.edges.value(), split.network.road_of(first.row), head);
}

// The rows by which a route goes on from `vertex` along `road` to `goal`: perhaps a turn, and then the road.
bool add_rows_for(const SplitNetwork& split, VertexId vertex, RowId road, VertexId goal, bool may_turn,
                  std::vector<Step>& steps) {
  const Network& network = split.network;
  for (const RowId row : split.rows_from(vertex)) {
    const VertexId next = network.edges.value().target[row];
    steps.push_back({row, next});
    if (network.road_of(row) == road && network.junction_of(next) == goal) return true;
    if (may_turn && network.is_turn(row) && network.vertices.is_passable(next) &&
        add_rows_for(split, next, road, goal, false, steps)) {
      return true;
    }
    steps.pop_back();
  }
  return false;
}

}  // namespace

void to_plain_answer(const SplitNetwork& split, std::span<const EdgePoint> points, Answer& answer) {
  const Network& network = split.network;
  const Network& plain = network.plain();
  const EdgeTable& edges = plain.edges.value();
  const EdgePoint* const start = point_at(answer.source, plain.vertex_count, points);
  const EdgePoint* const finish = point_at(answer.target, plain.vertex_count, points);
  if (start != nullptr) answer.source = start->nearer_end();
  if (finish != nullptr) answer.target = finish->nearer_end();
  if (answer.steps.empty()) return;

  if (start != nullptr)
    answer.source = tail_of(edges, first_heading(split, points, *start, answer.steps.front()));
  std::size_t hops = 0;
  for (std::size_t place = 0; place < answer.steps.size(); ++place) {
    const Step step = answer.steps[place];
    if (network.is_turn(step.row)) continue;
    if (!split.share.empty()) {
      answer.target_share = split.share[step.row];
      if (hops == 0) answer.source_share = answer.target_share;
    }
    if (!answer.departures.empty()) answer.departures[hops] = answer.departures[place];
    answer.steps[hops++] = {network.road_of(step.row), network.junction_of(step.vertex)};
  }
  answer.hops = static_cast<std::uint32_t>(hops);
  answer.steps.resize(hops);
  if (!answer.departures.empty()) answer.departures.resize(hops);
  if (!split.share.empty())
    answer.source_offset = start == nullptr ? 0 : as_short_decimal(start->share_from(answer.source));
  if (finish == nullptr) return;
  const VertexId last_tail = hops == 1 ? answer.source : answer.steps[hops - 2].vertex;
  answer.target = answer.steps.back().vertex = last_tail == finish->from ? finish->to : finish->from;
}

std::optional<Answer> to_split_answer(const SplitNetwork& split, const Query& query, const Answer& answer) {
  const EdgeTable& rows = split.network.edges.value();
  Answer lifted = answer;
  if (query.source != no_id<VertexId>) lifted.source = query.source;
  if (query.target != no_id<VertexId>) lifted.target = query.target;
  lifted.steps.clear();
  lifted.departures.clear();
  const auto here = [&] { return lifted.steps.empty() ? lifted.source : lifted.steps.back().vertex; };
  const auto follow = [&](RowId road, VertexId goal, bool may_turn) {
    return add_rows_for(split, here(), road, goal, may_turn, lifted.steps);
  };
  const bool is_timed = !answer.departures.empty();
  for (std::size_t step = 0; step < answer.steps.size(); ++step) {
    const bool is_last = step + 1 == answer.steps.size();
    if (!follow(answer.steps[step].row, is_last ? lifted.target : answer.steps[step].vertex, true))
      return std::nullopt;
    if (!is_timed) continue;
    if (lifted.steps.size() > lifted.departures.size() + 1)
      lifted.departures.push_back(answer.departures[step] - rows.time[lifted.steps.end()[-2].row]);
    lifted.departures.push_back(answer.departures[step]);
  }
  if (!answer.steps.empty() && here() != lifted.target) {
    // The last row of a vertex for an arrival ends the route.
    lifted.steps.push_back({id_at<RowId>(index_of(split.first_row[next_id(here())]) - 1), lifted.target});
    if (is_timed) lifted.departures.push_back(answer.arrive);
  }
  lifted.hops = static_cast<std::uint32_t>(lifted.steps.size());
  return lifted;
}

}  // namespace pathmill
