// A network as tables of dense ids, already checked: weights are at least 0 and ids are in range.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "kernels/model/columns.hpp"
#include "kernels/model/ids.hpp"
#include "kernels/model/quantities.hpp"
#include "kernels/model/support/memo.hpp"
#include "kernels/model/support/shared_vector.hpp"

namespace pathmill {

// Turns a date or a duration in a test into the network's units. Nothing if the text is neither.
using TimeReader = std::function<std::optional<double>(std::string_view text)>;

struct EdgeTable {
  IdVector<RowId, VertexId> source;
  IdVector<RowId, VertexId> target;
  IdVector<RowId, Cost> cost;  // an infinite cost or time closes the edge
  IdVector<RowId, Duration> time;
  IdVector<RowId, ProfileId> cost_profile;  // empty if no edge has one, else no_id for those without
  IdVector<RowId, ProfileId> time_profile;
  bool directed = true;
  Columns columns{};         // further ones, such as `toll` or `highway`
  Columns tested_columns{};  // take the place of those in tests, as each edge's greatest `toll` does
  TimeReader read_time{};

  std::size_t size() const { return source.size(); }
  bool is_open(RowId row) const { return cost[row].is_finite() && time[row].is_finite(); }
};

// The contacts happen `count` times, each a period later. The period is at least as long as their span.
struct ContactRepeats {
  std::uint32_t count = 1;
  Duration period{};

  Duration shift_of(std::uint32_t copy) const { return period * copy; }
};

struct ContactTable {
  IdVector<RowId, VertexId> source;
  IdVector<RowId, VertexId> target;
  IdVector<RowId, Instant> time;
  bool directed = false;
  Columns columns{};  // further ones, such as `place` or `probability`
  // Empty if every contact is an instant. Else a contact lasts from `time` to `end`, which is finite and not
  // earlier, and may infect at any moment in between.
  IdVector<RowId, Instant> end{};
  bool open_end = false;  // the moment `end` is not included, so a contact of no length is none
  TimeReader read_time{};
  TimeReader read_day_end{};  // the last moment of a date that has no time of day; nothing for other texts
  ContactRepeats repeats{};

  std::size_t size() const { return source.size(); }
  Instant end_of(RowId row) const { return end.empty() ? time[row] : end[row]; }
};

struct ProfilePoint {
  Instant at;
  double value;  // a toll, or a factor on the edge's time
};

// Each profile has at least one point. Its points rise strictly in `at`, within [0, period) if there is one.
struct ProfileTable {
  std::vector<std::size_t> first_point{0};
  SharedVector<ProfilePoint> points;  // so that a view of a network does not copy them

  std::size_t size() const { return first_point.size() - 1; }
  std::span<const ProfilePoint> operator[](ProfileId profile) const {
    return {points.data() + first_point[index_of(profile)],
            points.data() + first_point[index_of(profile) + 1]};
  }
};

// A column that the network lacks is empty. NaN marks a vertex without a value.
struct VertexTable {
  IdVector<VertexId, std::uint8_t> through;
  IdVector<VertexId, Duration> max_wait;
  IdVector<VertexId, double> lon;
  IdVector<VertexId, double> lat;
  Columns columns{};  // further ones, such as `stop` or `class`

  // A person's own limits, which kernels/restless/transmission.hpp applies. The windows include their ends.
  IdVector<VertexId, Duration> min_wait{};
  IdVector<VertexId, Instant> infected_from{};
  IdVector<VertexId, Instant> infected_by{};
  IdVector<VertexId, Instant> infectious_from{};
  IdVector<VertexId, Instant> infectious_until{};
  IdVector<VertexId, Instant> isolated_from{};  // no contact at or after this time
  IdVector<VertexId, std::uint8_t> immune{};

  bool is_passable(VertexId vertex) const { return through.empty() || through[vertex] != 0; }
};

struct Network;
struct RoadRules;    // kernels/model/rules/road_rules.hpp
struct TurnRules;    // kernels/graph/turn_rules.hpp
class DerivedOrder;  // kernels/turns/derived_order.hpp

// How a network with split junctions stands for the user's own. Its first vertices are those of `plain`, and
// routes start and end there. It has its own weights, vertex columns and numeric edge columns, in which a
// turn adds nothing. A test on an edge must be put to the road in `plain`, since a row's weights may include
// a turn.
struct Derivation {
  const Network* plain = nullptr;
  IdVector<RowId, RowId> road;  // no_id for a turn
  IdVector<VertexId, VertexId> junction;
  std::shared_ptr<DerivedOrder> order;
  // The rows that drive the last edge of one of TurnRules::conditional_sequences, each with its number.
  std::vector<std::pair<RowId, std::size_t>> sequence_ends{};
};

struct Network {
  std::size_t vertex_count = 0;
  VertexTable vertices;
  std::optional<EdgeTable> edges;
  std::optional<ContactTable> contacts;
  ProfileTable cost_profiles;
  ProfileTable time_profiles;
  std::optional<Duration> period;
  std::shared_ptr<const TurnRules> turns{};        // null if every turn is free; no kernel reads them
  std::shared_ptr<const Derivation> derivation{};  // null for a user's network
  std::shared_ptr<const RoadRules> rules{};        // null without limits or closures; only plain() has them
  Memo memo{};

  const Network& plain() const { return derivation ? *derivation->plain : *this; }
  // The row of plain() that `row` drives along. A turn has none: it is never avoided, and is no hop.
  RowId road_of(RowId row) const { return derivation ? derivation->road[row] : row; }
  bool is_turn(RowId row) const { return road_of(row) == no_id<RowId>; }
  // The vertex of this network by which queries name the place where `vertex` lies.
  VertexId junction_of(VertexId vertex) const { return derivation ? derivation->junction[vertex] : vertex; }
};

// Whether a profile charges money at some time, and does not only close its edges.
inline bool has_tolls(const Network& network) {
  return std::any_of(network.cost_profiles.points.begin(), network.cost_profiles.points.end(),
                     [](const ProfilePoint& point) { return point.value > 0 && std::isfinite(point.value); });
}

}  // namespace pathmill
