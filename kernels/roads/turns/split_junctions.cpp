#include "kernels/roads/turns/split_junctions.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <stdexcept>
#include <utility>

#include "kernels/roads/turns/derived_columns.hpp"
#include "kernels/roads/turns/derived_order.hpp"
#include "kernels/roads/turns/hub_exits.hpp"
#include "kernels/roads/turns/sequence_matcher.hpp"
#include "kernels/roads/turns/tracked_headings.hpp"

namespace pathmill {
namespace {

// A route is access-only roads, then public ones, then access-only ones again.
enum class Stretch : std::uint8_t { first, middle, last };

// All that the rest of a route depends on.
struct DrivingState {
  Heading last = no_id<Heading>;  // no_id if it does not matter
  SequenceMatch match = no_match;
  Stretch stretch = Stretch::first;

  auto operator<=>(const DrivingState&) const = default;  // NOLINT(modernize-use-nullptr): no pointer here
};

// A vertex that the split adds.
struct AddedVertex {
  enum class Role : std::uint8_t {
    arrived,
    turned,     // is about to drive `state.last`, and will then be in `state`
    finishing,  // is about to drive `state.last` up to one of its points
    choosing,   // may take any exit of `bundle` for free
  };

  Role role;
  DrivingState state;
  ExitBundle bundle = {};

  auto operator<=>(const AddedVertex&) const = default;  // NOLINT(modernize-use-nullptr): no pointer here
};

class JunctionSplitter {
 public:
  JunctionSplitter(const Network& plain, const TurnRules& rules, const MidEdgeEnds& ends, Clock clock,
                   UTurnScope scope)
      : plain_(plain),
        edges_(plain.edges.value()),
        rules_(rules),
        ends_(ends),
        clock_(clock),
        scope_(clock == Clock::ignored && !ends.points.empty() ? UTurnScope::everywhere : scope),
        exits_(plain),
        hubs_(plain, exits_),
        matcher_(rules),
        is_tracked_(tracked_headings(plain, rules, exits_, hubs_, {clock, scope_, ends.points})),
        is_split_(plain.vertex_count) {
    for (const Heading heading : is_tracked_.ids()) {
      if (is_tracked_[heading] != 0 || is_access_only(heading)) is_split_[head_of(edges_, heading)] = 1;
    }
    for (const VertexId vertex : plain.vertices.through.ids()) {
      if (!plain.vertices.is_passable(vertex)) is_split_[vertex] = 0;
    }
  }

  bool is_needed() const {
    return !ends_.points.empty() || std::find(is_split_.begin(), is_split_.end(), 1) != is_split_.end();
  }

  SplitNetwork split() {
    index_rules();
    for (const VertexId vertex : IdRange<VertexId>(first_added())) junction_.push_back(vertex);
    reserve_rows();
    std::vector<std::pair<VertexId, VertexId>> trips = ends_.along_one_edge;
    std::sort(trips.begin(), trips.end());
    auto trip = trips.begin();
    for (VertexId vertex{}; index_of(vertex) < junction_.size(); vertex = next_id(vertex)) {
      result_.first_row.push_back(id_at<RowId>(rows_.size()));
      if (index_of(vertex) < plain_.vertex_count) {
        leave_junction(vertex, {});
      } else if (index_of(vertex) < first_added()) {
        leave_point(vertex);
        for (; trip != trips.end() && trip->first == vertex; ++trip) join_points(vertex, trip->second);
      } else {
        leave_added(vertex, added_[index_of(vertex) - first_added()]);
      }
    }
    result_.first_row.push_back(id_at<RowId>(rows_.size()));
    return finish();
  }

 private:
  using Role = AddedVertex::Role;

  std::size_t first_added() const { return plain_.vertex_count + ends_.points.size(); }
  const EdgePoint& point_at(VertexId vertex) const {
    return ends_.points[index_of(vertex) - plain_.vertex_count];
  }
  bool is_access_only(Heading heading) const {
    return !rules_.is_access_only.empty() && rules_.is_access_only[row_of(heading)] != 0;
  }

  template <class Visit>
  void for_each_heading(const EdgePoint& point, Visit visit) const {
    for (const RowId row : point.rows) {
      if (!edges_.is_open(row)) continue;
      visit(forward_on(row));
      if (!edges_.directed) visit(backward_on(row));
    }
  }

  void index_rules() {
    const std::size_t heading_count = is_tracked_.size();
    first_listed_.assign(heading_count + 1, 0);
    for (const Turn& turn : rules_.listed) ++first_listed_[next_id(turn.from)];
    for (const Heading heading : is_tracked_.ids()) first_listed_[next_id(heading)] += first_listed_[heading];
    starts_sequence_.resize(heading_count);
    for (const auto* sequences : {&rules_.banned_sequences, &rules_.conditional_sequences}) {
      for (const std::vector<Heading>& sequence : *sequences) starts_sequence_[sequence.front()] = 1;
    }
    for (const VertexId vertex :
         IdRange(id_at<VertexId>(plain_.vertex_count), id_at<VertexId>(first_added())))
      for_each_heading(point_at(vertex), [&](Heading heading) { points_on_[heading].push_back(vertex); });
    arrived_by_.assign(heading_count, no_id<VertexId>);
    if (clock_ == Clock::followed) turned_to_.assign(heading_count, no_id<VertexId>);
  }

  // Pages that are never written cost nothing, so this errs on the large side.
  void reserve_rows() {
    constexpr std::size_t rows_per_arrival = 16;  // at a hub, where there is one for each bundle
    std::size_t count = edges_.size() * (edges_.directed ? 1 : 2);
    for (const Heading heading : is_tracked_.ids()) {
      if (is_tracked_[heading] != 0)
        count += 2 * (1 + std::min(exits_[head_of(edges_, heading)].size(), rows_per_arrival));
    }
    rows_.source.reserve(count);
    rows_.target.reserve(count);
    rows_.cost.reserve(count);
    rows_.time.reserve(count);
    road_.reserve(count);
  }

  VertexId vertex_for(Role role, VertexId junction, DrivingState state, ExitBundle bundle = {}) {
    const bool is_usual = state.last != no_id<Heading> && state.match == no_match &&
                          state.stretch == Stretch::middle && role != Role::finishing;
    VertexId& vertex =
        is_usual ? (role == Role::arrived ? arrived_by_ : turned_to_)[state.last]
                 : unusual_.try_emplace({junction, {role, state, bundle}}, no_id<VertexId>).first->second;
    if (vertex != no_id<VertexId>) return vertex;
    vertex = id_at<VertexId>(junction_.size());
    junction_.push_back(junction);
    added_.push_back({role, state, bundle});
    return vertex;
  }

  VertexId arrival(DrivingState state) {
    const VertexId junction = head_of(edges_, state.last);
    if (is_split_[junction] == 0) return junction;
    if (is_tracked_[state.last] == 0) state.last = no_id<Heading>;
    return vertex_for(Role::arrived, junction, state);
  }

  // Nothing if the route may not go on by `next`, whatever the turn costs.
  std::optional<DrivingState> after(DrivingState state, Heading next) const {
    if (!edges_.is_open(row_of(next))) return std::nullopt;
    if (state.match != no_match || starts_sequence_[next] != 0)
      state.match = matcher_.after(state.match, next);
    if (matcher_.is_banned(state.match)) return std::nullopt;
    if (is_access_only(next)) {
      if (state.stretch == Stretch::middle) state.stretch = Stretch::last;
    } else {
      if (state.stretch == Stretch::last) return std::nullopt;
      state.stretch = Stretch::middle;
    }
    state.last = next;
    return state;
  }

  std::span<const Turn> listed_from(Heading from) const {
    return std::span(rules_.listed).first(first_listed_[next_id(from)]).subspan(first_listed_[from]);
  }

  Turn turn_between(Heading from, Heading to) const {
    Turn turn{from, to, {}, {}};
    if (from == no_id<Heading>) return turn;
    const std::span<const Turn> listed = listed_from(from);
    const auto found =
        std::partition_point(listed.begin(), listed.end(), [&](const Turn& other) { return other.to < to; });
    if (found != listed.end() && found->to == to) return *found;
    if (tail_of(edges_, from) != head_of(edges_, to)) return turn;
    const bool has_room = !rules_.u_turns_need_junction || exits_.ends_at_turning_place(from);
    turn.time = has_room ? rules_.u_turn : Duration::infinite();
    return turn;
  }

  void add_row(VertexId from, VertexId to, RowId road, Cost cost, Duration time, double share = 1) {
    if (std::max(rows_.size(), junction_.size()) >= std::numeric_limits<std::int32_t>::max())
      throw std::length_error("with its turns the network has more than 2^31 arcs; split it into regions");
    rows_.source.push_back(from);
    rows_.target.push_back(to);
    rows_.cost.push_back(cost);
    rows_.time.push_back(time);
    road_.push_back(road);
    if (!ends_.points.empty()) result_.share.push_back(share);
  }

  void add_drive(VertexId from, VertexId to, Heading heading, double share, const Turn& turn = {}) {
    const RowId road = row_of(heading);
    const auto weight = [&](double whole, double extra) {
      return share == 1 && extra == 0 ? whole : as_short_decimal(whole * share + extra);
    };
    add_row(from, to, road, {weight(edges_.cost[road].value, turn.cost.value)},
            {weight(edges_.time[road].value, turn.time.value)}, share);
  }

  void leave_junction(VertexId vertex, DrivingState state) {
    const VertexId junction = junction_[vertex];
    const Hub* const hub = hubs_.hub_at(junction);
    if (hub == nullptr || state.last == no_id<Heading> || state.match != no_match)
      return take_exits(vertex, state, exits_[junction]);
    // Only the turns towards these neighbours may have a price.
    std::vector<VertexId> priced{tail_of(edges_, state.last)};
    for (const Turn& turn : listed_from(state.last)) priced.push_back(head_of(edges_, turn.to));
    std::sort(priced.begin(), priced.end());
    priced.erase(std::unique(priced.begin(), priced.end()), priced.end());
    for (const VertexId neighbour : priced) take_exits(vertex, state, hub->exits_to(neighbour));
    for (const ExitBundle bundle : hub->bundles_without(priced)) {
      const VertexId choosing = vertex_for(Role::choosing, junction, {.stretch = state.stretch}, bundle);
      add_row(vertex, choosing, no_id<RowId>, {}, {});
    }
  }

  void take_exits(VertexId vertex, DrivingState state, std::span<const Heading> exits) {
    const VertexId junction = junction_[vertex];
    for (const Heading next : exits) {
      const std::optional<DrivingState> then = after(state, next);
      const Turn turn = turn_between(state.last, next);
      if (!then || turn.is_banned()) continue;
      if (clock_ == Clock::followed && turn.time > Duration{}) {
        add_row(vertex, vertex_for(Role::turned, junction, *then), no_id<RowId>, turn.cost, turn.time);
      } else {
        add_drive(vertex, arrival(*then), next, 1, turn);
        mark_sequence_ends(then->match);
      }
      if (!points_on_.contains(next)) continue;
      // A trip that starts here makes no turn, and must not set off before it enters the edge. One that
      // chooses from a bundle has made its turn.
      if (vertex == junction || added_[index_of(vertex) - first_added()].role == Role::choosing) {
        drive_to_points(vertex, {next});
      } else {
        const SequenceMatch match = matcher_.completed(then->match).empty() ? no_match : then->match;
        add_row(vertex, vertex_for(Role::finishing, junction, {next, match}), no_id<RowId>, turn.cost,
                turn.time);
      }
    }
  }

  // For the row that was added last.
  void mark_sequence_ends(SequenceMatch match) {
    for (const std::size_t sequence : matcher_.completed(match))
      sequence_ends_.emplace_back(id_at<RowId>(rows_.size() - 1), sequence);
  }

  void drive_to_points(VertexId vertex, DrivingState state) {
    for (const VertexId point : points_on_.at(state.last)) {
      add_drive(vertex, point, state.last, as_short_decimal(point_at(point).share_from(junction_[vertex])));
      mark_sequence_ends(state.match);
    }
  }

  void leave_added(VertexId vertex, AddedVertex added) {
    if (added.role == Role::finishing) return drive_to_points(vertex, added.state);
    if (added.role == Role::turned) {
      add_drive(vertex, arrival(added.state), added.state.last, 1);
      return mark_sequence_ends(added.state.match);
    }
    if (added.role == Role::choosing)
      return take_exits(vertex, added.state, hubs_.hub_at(junction_[vertex])->exits_in(added.bundle));
    leave_junction(vertex, added.state);
    add_row(vertex, junction_[vertex], no_id<RowId>, {}, {});
  }

  void leave_point(VertexId vertex) {
    const EdgePoint& point = point_at(vertex);
    for_each_heading(point, [&](Heading heading) {
      const double share = as_short_decimal(point.share_from(head_of(edges_, heading)));
      add_drive(vertex, arrival(after({}, heading).value()), heading, share);
    });
  }

  void join_points(VertexId source, VertexId target) {
    const std::vector<RowId>& rows = point_at(target).rows;
    for_each_heading(point_at(source), [&](Heading heading) {
      const VertexId tail = tail_of(edges_, heading);
      const double share = point_at(target).share_from(tail) - point_at(source).share_from(tail);
      if (share > 0 && std::find(rows.begin(), rows.end(), row_of(heading)) != rows.end())
        add_drive(source, target, heading, as_short_decimal(share));
    });
  }

  // All rows between the same two junctions are one road.
  CutPlace place_of_road(Heading heading) const {
    const VertexId tail = tail_of(edges_, heading);
    const VertexId head = head_of(edges_, heading);
    RowId first = row_of(heading);
    for (const auto& [from, to] : {std::pair(tail, head), std::pair(head, tail)})
      hubs_.for_each_between(from, to, [&](Heading exit) { first = std::min(first, row_of(exit)); });
    return id_at<CutPlace>(plain_.vertex_count + index_of(first));
  }

  IdVector<VertexId, Placement> placements() const {
    // Going first links all of a junction's roads with each other, which would be too many at a depot.
    constexpr std::uint32_t most_rows_going_first = 16;
    IdVector<VertexId, std::uint32_t> row_count(plain_.vertex_count);
    for (const RowId row : edges_.source.ids()) {
      ++row_count[edges_.source[row]];
      ++row_count[edges_.target[row]];
    }
    IdVector<VertexId, Placement> places(junction_.size());
    parallel_for<VertexId>(places.size(), [&](VertexId vertex) {
      const auto junction = id_at<CutPlace>(index_of(junction_[vertex]));
      if (index_of(vertex) < plain_.vertex_count) {
        if (is_split_[vertex] == 0 || row_count[vertex] > most_rows_going_first) places[vertex] = {junction};
      } else if (index_of(vertex) >= first_added()) {
        const AddedVertex& added = added_[index_of(vertex) - first_added()];
        const Heading last = added.state.last;
        if (added.role != Role::turned)
          places[vertex] = {last == no_id<Heading> ? junction : place_of_road(last), last};
      }
    });
    return places;
  }

  SplitNetwork finish() {
    Network& network = result_.network;
    network.vertex_count = junction_.size();
    network.vertices.through.assign(junction_.size(), 1);
    for (const VertexId vertex : IdRange<VertexId>(first_added())) {
      const bool is_point = index_of(vertex) >= plain_.vertex_count;
      if (is_point || is_split_[vertex] != 0 || !plain_.vertices.is_passable(vertex))
        network.vertices.through[vertex] = 0;
    }
    auto order = std::make_shared<DerivedOrder>(placements());
    network.edges = std::move(rows_);
    network.derivation = std::make_shared<const Derivation>(Derivation{
        &plain_, std::move(road_), std::move(junction_), std::move(order), std::move(sequence_ends_)});
    if (clock_ == Clock::ignored || scope_ == UTurnScope::everywhere || !ends_.points.empty())
      derive_columns(result_);
    if (clock_ == Clock::followed) derive_profiles(result_);
    return std::move(result_);
  }

  const Network& plain_;
  const EdgeTable& edges_;
  const TurnRules& rules_;
  const MidEdgeEnds& ends_;
  Clock clock_;
  UTurnScope scope_;
  Exits exits_;
  HubExits hubs_;
  SequenceMatcher matcher_;
  IdVector<Heading, std::uint8_t> is_tracked_;
  IdVector<VertexId, std::uint8_t> is_split_;
  IdVector<Heading, std::uint32_t> first_listed_;
  IdVector<Heading, std::uint8_t> starts_sequence_;
  std::map<Heading, std::vector<VertexId>> points_on_;

  IdVector<Heading, VertexId> arrived_by_;
  IdVector<Heading, VertexId> turned_to_;
  std::map<std::pair<VertexId, AddedVertex>, VertexId> unusual_;
  std::vector<AddedVertex> added_;
  IdVector<VertexId, VertexId> junction_;
  IdVector<RowId, RowId> road_;
  std::vector<std::pair<RowId, std::size_t>> sequence_ends_;
  EdgeTable rows_;
  SplitNetwork result_;
};

}  // namespace

std::optional<SplitNetwork> split_junctions(const Network& plain, const MidEdgeEnds& ends, Clock clock,
                                            UTurnScope scope) {
  if (!plain.edges || (!plain.turns && ends.points.empty())) return std::nullopt;
  const TurnRules free_turns;
  JunctionSplitter splitter(plain, plain.turns ? *plain.turns : free_turns, ends, clock, scope);
  if (!splitter.is_needed()) return std::nullopt;
  return splitter.split();
}

}  // namespace pathmill
