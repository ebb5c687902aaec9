#include "tests/oracles/timed_oracle.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace pathmill::timed_oracle {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

// One edge's profile, written out for three periods so that the middle one has neighbours.
class Profile {
 public:
  Profile(const Network& network, const ProfileTable& table, const IdVector<RowId, ProfileId>& column,
          RowId row, double otherwise)
      : period_(std::lround(network.period.value_or(Duration{}).value)) {
    if (column.empty() || column[row] == no_id<ProfileId>) {
      points_.push_back({{0}, otherwise});
      return;
    }
    for (long day = period_ > 0 ? -1 : 1; day <= 1; ++day) {
      for (const ProfilePoint& point : table[column[row]])
        points_.push_back({point.at + Duration{static_cast<double>(day * period_)}, point.value});
    }
  }

  double step(long time) const {
    const Instant now = phase(time);
    double value = points_.front().value;
    for (const ProfilePoint& point : points_) value = point.at <= now ? point.value : value;
    return value;
  }

  double line(long time) const {
    const Instant now = phase(time);
    if (now <= points_.front().at) return points_.front().value;
    for (std::size_t i = 1; i < points_.size(); ++i) {
      const ProfilePoint& a = points_[i - 1];
      const ProfilePoint& b = points_[i];
      if (now <= b.at)
        return (a.value * (b.at - now).value + b.value * (now - a.at).value) / (b.at - a.at).value;
    }
    return points_.back().value;
  }

 private:
  Instant phase(long time) const {
    return {static_cast<double>(period_ > 0 ? (time % period_ + period_) % period_ : time)};
  }

  long period_;
  std::vector<ProfilePoint> points_;
};

struct Move {
  double cost;
  std::size_t arrival;  // in moments from the departure time
};

// What entering the edge at each moment comes to.
std::vector<Move> moves(const Network& network, RowId row, long depart, std::size_t moment_count) {
  const EdgeTable& edges = *network.edges;
  std::vector<Move> all(moment_count, {infinity, 0});
  if (!edges.is_open(row)) return all;
  const Profile tolls(network, network.cost_profiles, edges.cost_profile, row, 0);
  const Profile factors(network, network.time_profiles, edges.time_profile, row, 1);
  const auto arrival = [&](long time) {
    return time - depart + std::lround(edges.time[row].value * factors.line(time));
  };
  for (std::size_t moment = 0; moment < moment_count; ++moment) {
    const long time = depart + static_cast<long>(moment / 2);
    const long first = arrival(time);
    const long next = moment % 2 == 0 ? first : arrival(time + 1);
    all[moment] = {edges.cost[row].value + tolls.step(time),
                   static_cast<std::size_t>(first == next ? 2 * first : 2 * std::min(first, next) + 1)};
  }
  return all;
}

bool carry(const std::vector<Move>& edge, const std::vector<double>& from, std::vector<double>& to) {
  bool has_changed = false;
  for (std::size_t moment = 0; moment < from.size(); ++moment) {
    const double cost = from[moment] + edge[moment].cost;
    for (std::size_t later = edge[moment].arrival; later < to.size() && cost < to[later]; ++later) {
      to[later] = cost;
      has_changed = true;
    }
  }
  return has_changed;
}

// The least cost of being at the target by each moment from the departure time.
std::vector<double> costs_by_moment(const Network& network, VertexId source, VertexId target, long depart,
                                    long last) {
  const EdgeTable& edges = *network.edges;
  const auto count = static_cast<std::size_t>(std::max(0L, last - 2 * depart + 1));
  IdVector<VertexId, std::vector<double>> cost(network.vertex_count, std::vector<double>(count, infinity));
  cost[source].assign(count, 0);
  IdVector<RowId, std::vector<Move>> table;
  for (const RowId row : edges.source.ids()) table.push_back(moves(network, row, depart, count));
  const auto cross = [&](RowId row, VertexId from, VertexId to) {
    return (from == source || network.vertices.is_passable(from)) && carry(table[row], cost[from], cost[to]);
  };
  for (bool has_changed = true; has_changed;) {
    has_changed = false;
    for (const RowId row : edges.source.ids()) {
      has_changed |= cross(row, edges.source[row], edges.target[row]);
      if (!edges.directed) has_changed |= cross(row, edges.target[row], edges.source[row]);
    }
  }
  return cost[target];
}

bool attains(const Network& network, const std::vector<Step>& route, long depart,
             const std::vector<long>& departures, Optimum optimum) {
  const auto count = static_cast<std::size_t>(optimum.arrival - 2 * depart + 1);
  Move total{0, 0};
  for (std::size_t step = 0; step < route.size(); ++step) {
    const auto moment = static_cast<std::size_t>(departures[step] - 2 * depart);
    if (moment < total.arrival) return false;
    const Move move = moves(network, route[step].row, depart, count)[moment];
    total = {total.cost + move.cost, move.arrival};
  }
  return total.cost == optimum.cost && total.arrival < count;
}

double below(Random& random, std::uint64_t bound) { return static_cast<double>(random.below(bound)); }

void add_tolls(ProfileTable& table, Random& random, double span) {
  const double highest = random.chance(0.5) ? 4 : 30;
  for (double at = below(random, 3); at < span; at += 1 + below(random, 6))
    table.points.push_back({{at}, random.chance(0.15) ? infinity : std::floor(random.between(0, highest))});
  table.first_point.push_back(table.points.size());
}

// Slopes are whole. The last point returns to the first value in one step, so that the wrap-around is flat.
void add_factors(ProfileTable& table, Random& random, double span) {
  const double first = below(random, 4);
  ProfilePoint point{{below(random, 3)}, first};
  while (point.at.value < span - 1) {
    table.points.push_back(point);
    const double width = std::min(1 + below(random, 4), std::max(1.0, span - 2 - point.at.value));
    const double value = point.value + width * (below(random, 5) - 2);
    point = {point.at + Duration{width}, value < 0 || value > 6 ? point.value : value};
  }
  table.points.push_back({{span - 1}, first});
  table.first_point.push_back(table.points.size());
}

}  // namespace

double toll_at(const Network& network, RowId row, long time) {
  return Profile(network, network.cost_profiles, network.edges->cost_profile, row, 0).step(time);
}

long travel_time_at(const Network& network, RowId row, long time) {
  const Profile factors(network, network.time_profiles, network.edges->time_profile, row, 1);
  return std::lround(network.edges->time[row].value * factors.line(time));
}

long whole_time(long moment) { return (moment - (moment & 1)) / 2; }

std::optional<Optimum> cheapest(const Network& network, VertexId source, VertexId target, long depart,
                                long last) {
  const std::vector<double> cost = costs_by_moment(network, source, target, depart, last);
  const auto least = std::min_element(cost.begin(), cost.end());
  if (least == cost.end() || *least == infinity) return std::nullopt;
  return Optimum{*least, 2 * depart + (least - cost.begin())};
}

std::optional<long> earliest(const Network& network, VertexId source, VertexId target, long depart,
                             long last) {
  const std::vector<double> cost = costs_by_moment(network, source, target, depart, last);
  const auto first = std::find_if(cost.begin(), cost.end(), [](double value) { return value < infinity; });
  if (first == cost.end()) return std::nullopt;
  return 2 * depart + (first - cost.begin());
}

std::vector<long> first_departures(const Network& network, const std::vector<Step>& route, long depart,
                                   Optimum optimum) {
  const auto count = static_cast<std::size_t>(optimum.arrival - 2 * depart + 1);
  std::vector<std::vector<double>> spent(route.size() + 1, std::vector<double>(count, infinity));
  spent[0].assign(count, 0);
  for (std::size_t step = 0; step < route.size(); ++step)
    carry(moves(network, route[step].row, depart, count), spent[step], spent[step + 1]);
  std::vector<long> first(route.size());
  std::vector<double> rest(count, 0);
  for (std::size_t step = route.size(); step-- > 0;) {
    const std::vector<Move> edge = moves(network, route[step].row, depart, count);
    std::vector<double> before(count + 1, infinity);
    for (std::size_t moment = count; moment-- > 0;) {
      const double onward =
          edge[moment].arrival < count ? edge[moment].cost + rest[edge[moment].arrival] : infinity;
      before[moment] = std::min(before[moment + 1], onward);
      if (spent[step][moment] + onward == optimum.cost) first[step] = 2 * depart + static_cast<long>(moment);
    }
    rest = before;
  }
  return attains(network, route, depart, first, optimum) ? first : std::vector<long>{};
}

Network random_network(Random& random) {
  Network network;
  network.vertex_count = 2 + random.below(9);
  const double span = 6 + below(random, 25);
  if (random.chance(0.5)) network.period = Duration{span};
  const std::size_t profile_count = 1 + random.below(6);
  for (std::size_t profile = 0; profile < profile_count; ++profile) {
    add_tolls(network.cost_profiles, random, span);
    add_factors(network.time_profiles, random, span);
  }
  EdgeTable& edges = network.edges.emplace();
  edges.directed = random.chance(0.7);
  const auto pick = [&](double share) {
    return random.chance(share) ? id_at<ProfileId>(random.below(profile_count)) : no_id<ProfileId>;
  };
  const double tolled_share = random.fraction();
  const double slowed_share = random.fraction();
  const std::uint64_t cost_bound = 1 + random.below(8);
  for (std::size_t row = 1 + random.below(3 * network.vertex_count); row-- > 0;) {
    const std::size_t source = random.below(network.vertex_count);
    edges.source.push_back(id_at<VertexId>(source));
    edges.target.push_back(id_at<VertexId>((source + random.below(3)) % network.vertex_count));
    edges.cost.push_back({random.chance(0.02) ? infinity : below(random, cost_bound)});
    edges.time.push_back({random.chance(0.02) ? infinity : below(random, 4)});
    edges.cost_profile.push_back(pick(tolled_share));
    edges.time_profile.push_back(pick(slowed_share));
  }
  for (std::size_t vertex = random.chance(0.2) ? network.vertex_count : 0; vertex-- > 0;)
    network.vertices.through.push_back(random.chance(0.8) ? 1 : 0);
  return network;
}

Network random_streets(Random& random) {
  Network network = random_network(random);
  const std::size_t width = 2 + random.below(5);
  network.vertex_count = width * (3 + random.below(4));
  network.vertices.through.clear();
  EdgeTable& edges = network.edges.emplace();
  const auto pick = [&](double share) {
    return random.chance(share) ? id_at<ProfileId>(random.below(network.time_profiles.size()))
                                : no_id<ProfileId>;
  };
  const double tolled_share = 0.15 * random.fraction();
  const double slowed_share = random.fraction();
  const std::uint64_t cost_bound = 1 + random.below(8);
  const auto join = [&](std::size_t source, std::size_t target) {
    if (std::max(source, target) >= network.vertex_count || random.chance(0.1)) return;
    edges.source.push_back(id_at<VertexId>(source));
    edges.target.push_back(id_at<VertexId>(target));
    edges.cost.push_back({below(random, cost_bound)});
    edges.cost_profile.push_back(pick(tolled_share));
    edges.time_profile.push_back(pick(slowed_share));
    edges.time.push_back({edges.time_profile.back() != no_id<ProfileId> ? 1 : below(random, 4)});
  };
  for (std::size_t vertex = 0; vertex < network.vertex_count; ++vertex) {
    for (const std::size_t other : {vertex + 1, vertex + width}) {
      join(vertex, other);
      join(other, vertex);
    }
  }
  return network;
}

}  // namespace pathmill::timed_oracle
