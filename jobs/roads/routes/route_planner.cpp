#include "jobs/roads/routes/route_planner.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <tuple>

#include "kernels/base/dijkstra.hpp"
#include "kernels/model/support/random.hpp"
#include "kernels/roads/hierarchy/cost_model.hpp"

namespace pathmill {
namespace {

constexpr std::size_t fewest_to_share = 4;
constexpr std::size_t light_group_size = 16;
constexpr std::size_t probed_samples = 16;
constexpr std::size_t fewest_tiles = 150;  // so that many threads or shards still get even shares
constexpr std::size_t largest_tile = 64;
constexpr std::size_t rows_tiled_together = 8192;  // their answers wait in memory for each other

// A DT graph holds about this many labels for each vertex, if the farthest target is the `ball`-th nearest.
double labels_per_vertex(double ball) { return 4 + ball / 1000; }

// The largest ball in which one DT graph beats `count` single searches, and still needs little memory.
std::size_t largest_shared_ball(std::size_t count, bool is_indexed) {
  return std::min<std::size_t>(50'000, count * (is_indexed ? 10 : 1000));
}

using Queries = std::vector<Query>;

auto& need_of(auto& needs, Kind kind) {
  return weighs_both(kind) ? needs.budgets : kind == Kind::shortest ? needs.cheapest : needs.fastest;
}

// Splits `queries` into runs of equal keys, each in the order of the batch.
template <class KeyOf>
std::vector<Queries> runs_by(std::span<const Query> queries, KeyOf key_of) {
  if (queries.empty()) return {};
  const auto is_like_first = [&, first = key_of(queries.front())](const Query& query) {
    return key_of(query) == first;
  };
  if (std::all_of(queries.begin(), queries.end(), is_like_first)) {
    std::vector<Queries> one;
    one.emplace_back(queries.begin(), queries.end());
    return one;
  }
  std::vector<std::pair<std::invoke_result_t<KeyOf, const Query&>, std::size_t>> order;
  order.reserve(queries.size());
  for (const Query& query : queries) order.emplace_back(key_of(query), order.size());
  if (!std::is_sorted(order.begin(), order.end())) std::sort(order.begin(), order.end());
  std::vector<Queries> runs;
  for (std::size_t place = 0; place < order.size(); ++place) {
    if (place == 0 || order[place].first != order[place - 1].first) runs.emplace_back();
    runs.back().push_back(queries[order[place].second]);
  }
  return runs;
}

template <class Item>
std::vector<std::span<Item>> slices_of(std::span<Item> items, std::size_t size) {
  std::vector<std::span<Item>> slices;
  for (std::size_t first = 0; first < items.size(); first += size)
    slices.push_back(items.subspan(first, std::min(size, items.size() - first)));
  return slices;
}

// Each query joins whichever of its ends more queries have in common.
std::vector<Queries> runs_by_root(const Queries& queries) {
  // Ends may share a counter, which at worst gives a query the rarer of its ends.
  const std::size_t counter_count = std::bit_ceil(4 * queries.size());
  const auto counter = [&](VertexId vertex) { return Random(index_of(vertex)).bits() & (counter_count - 1); };
  std::vector<std::uint32_t> leaving(counter_count, 0);
  std::vector<std::uint32_t> arriving(counter_count, 0);
  for (const Query& query : queries) {
    ++leaving[counter(query.source)];
    ++arriving[counter(query.target)];
  }
  const auto root_of = [&](const Query& query) {
    const bool is_reversed = arriving[counter(query.target)] > leaving[counter(query.source)];
    return std::pair{is_reversed, is_reversed ? query.target : query.source};
  };
  return runs_by(queries, root_of);
}

class BlockPlanner {
 public:
  BlockPlanner(const RouteStructures& structures, bool may_sweep)
      : structures_(structures),
        may_sweep_(may_sweep),
        vertex_count_(static_cast<double>(structures.topology.vertex_count())) {}

  std::vector<Group> plan(std::span<const Query> block) {
    const auto sort_of = [](const Query& query) {
      return std::tuple{query.kind, query.forced_kernel, has_column_limits(query)};
    };
    for (Queries& alike : runs_by(block, sort_of)) {
      if (has_column_limits(alike.front())) {
        for (const Queries& run : runs_by(alike, limited_columns)) plan_within_limits(run);
        continue;
      }
      weighs_both(alike.front().kind) ? plan_trade_offs(std::move(alike))
                                      : plan_best_routes(std::move(alike));
    }
    std::sort(groups_.begin(), groups_.end(),
              [](const Group& a, const Group& b) { return a.queries.front().id < b.queries.front().id; });
    return std::move(groups_);
  }

 private:
  // How many vertices lie nearer to the queries' root than their farthest other end, if at most `limit`.
  std::optional<double> probe_ball(std::span<const Query> queries, std::size_t limit) {
    const Topology& topology = structures_.topology;
    if (!probe_) probe_.emplace(topology, structures_.weights);
    const bool is_reversed = is_rooted_at_target(queries);
    probe_->reset(is_reversed ? topology.in : topology.out, Objective::time);
    probe_->add_source(is_reversed ? topology.arrival(queries.front().target) : queries.front().source);
    std::size_t settled = 0;
    for (const Query& query : queries) {
      const VertexId far_end = is_reversed ? query.source : topology.arrival(query.target);
      for (; !probe_->is_settled(far_end) && !probe_->is_exhausted(); probe_->settle_next()) {
        if (++settled > limit) return std::nullopt;
      }
    }
    return static_cast<double>(settled);
  }

  // Each probe is cut short, so that all of them together cost half a search of the network.
  double typical_ball(const Queries& queries) {
    if (queries.size() < probed_samples) return vertex_count_ / 2;
    double sum = 0;
    for (std::size_t sample = 0; sample < probed_samples; ++sample) {
      // Every fourth comes first. If all those are far, so are most others.
      constexpr std::size_t stride = 4;
      if (sample == stride && sum == stride * (vertex_count_ / 2)) return vertex_count_ / 2;
      const std::size_t place = sample % stride * stride + sample / stride;
      const Query& query = queries[place * queries.size() / probed_samples];
      sum += probe_ball({&query, 1}, structures_.topology.vertex_count() / (2 * probed_samples))
                 .value_or(vertex_count_ / 2);
    }
    return 1 + sum / probed_samples;
  }

  void add_in_slices(const Queries& queries, std::size_t size, Kernel kernel, double work_each) {
    for (std::size_t first = 0; first < queries.size(); first += size) {
      const std::size_t count = std::min(size, queries.size() - first);
      groups_.push_back({{queries.data() + first, queries.data() + first + count},
                         kernel,
                         work_each * static_cast<double>(count)});
    }
  }

  // Each subtree is a run of ranks, so near ranks lie close together. With turns the ranks depend on whether
  // the index reused an order, and every shard must make the same plan, so the vertex's own number stands in.
  std::size_t position_of(VertexId vertex) const {
    return structures_.topology.derivation ? index_of(vertex)
                                           : index_of(structures_.hierarchy.value().rank[vertex]);
  }

  // Searches whose sources lie close together, and whose targets do too, read the same parts of the hierarchy
  // and find them in the cache. So each group is a tile in the plane of the positions of both ends.
  void add_in_tiles(const Queries& queries, std::size_t least_size, Kernel kernel, double work_each) {
    const std::size_t size = std::min(largest_tile, queries.size() / fewest_tiles);
    if (size <= least_size || !structures_.hierarchy)
      return add_in_slices(queries, least_size, kernel, work_each);
    struct Place {
      std::size_t target;
      std::size_t source;
      std::size_t row;
    };
    std::vector<Place> places;
    places.reserve(queries.size());
    for (const Query& query : queries) {
      places.push_back({position_of(structures_.topology.arrival(query.target)), position_of(query.source),
                        places.size()});
    }
    for (const std::span<Place> window : slices_of(std::span(places), rows_tiled_together)) {
      std::ranges::stable_sort(window, {}, &Place::target);
      const auto tiles_per_strip = static_cast<std::size_t>(
          std::ceil(std::sqrt(static_cast<double>(window.size()) / static_cast<double>(size))));
      for (const std::span<Place> strip : slices_of(window, tiles_per_strip * size)) {
        std::ranges::stable_sort(strip, {}, &Place::source);
        for (const std::span<Place> tile : slices_of(strip, size)) {
          std::ranges::sort(tile, {}, &Place::row);
          Group& group =
              groups_.emplace_back(Group{{}, kernel, work_each * static_cast<double>(tile.size())});
          group.queries.reserve(tile.size());
          for (const Place& place : tile) group.queries.push_back(queries[place.row]);
        }
      }
    }
  }

  void plan_best_routes(Queries queries) {
    const Kernel forced = queries.front().forced_kernel;
    const bool is_served = forced == Kernel::none && structures_.metric(objective_of(queries.front().kind));
    if (forced == Kernel::sweep ||
        (is_served && may_sweep_ &&
         queries.size() >= cost_model::fewest_pairs_to_sweep(structures_.topology))) {
      const double work = cost_model::swept_pair * static_cast<double>(queries.size());
      return groups_.push_back({std::move(queries), Kernel::sweep, work});
    }
    if (forced == Kernel::hierarchy || is_served) {
      return add_in_tiles(queries, light_group_size, Kernel::hierarchy, cost_model::tree_search);
    }
    const double work = typical_ball(queries) * cost_model::settled_vertex;
    for (Queries& run : runs_by_root(queries)) {
      if (run.size() < fewest_to_share) {
        add_in_slices(run, 1, Kernel::dijkstra, work * 0.7);
      } else {
        groups_.push_back({std::move(run), Kernel::dijkstra, 2 * work});
      }
    }
  }

  void plan_trade_offs(Queries queries) {
    const Kernel forced = queries.front().forced_kernel;
    const double weight = queries.front().kind == Kind::front ? 10 : 1;
    if (forced == Kernel::dt_graph) {
      for (Queries& run : runs_by_root(queries)) groups_.push_back({std::move(run), forced, vertex_count_});
      return;
    }
    if (forced == Kernel::none) queries = share_searches(queries);
    if (forced == Kernel::core_search || (forced == Kernel::none && structures_.serves_budgets())) {
      // The bounds to a target are worked out once for the queries of a group. A front is too much work to
      // gain from a tile.
      const double work = cost_model::core_search * weight;
      Queries single;
      single.reserve(queries.size());
      for (Queries& run : runs_by(queries, [](const Query& query) { return query.target; })) {
        if (run.size() == 1 && run.front().kind != Kind::front) {
          single.push_back(std::move(run.front()));
        } else {
          add_in_slices(run, light_group_size, Kernel::core_search, work);
        }
      }
      std::ranges::sort(single, {}, &Query::id);
      return add_in_tiles(single, 1, Kernel::core_search, work);
    }
    add_in_slices(queries, 1, forced == Kernel::none ? Kernel::label_search : forced,
                  typical_ball(queries) * cost_model::settled_vertex * weight);
  }

  void plan_within_limits(const Queries& queries) {
    const Kernel forced = queries.front().forced_kernel;
    const ColumnNames names = limited_columns(queries.front());
    const double weight = static_cast<double>(names.size()) * (queries.front().kind == Kind::front ? 30 : 1);
    if (forced == Kernel::core_search || (forced == Kernel::none && structures_.core_for(names) != nullptr))
      return add_in_slices(queries, 1, Kernel::core_search, cost_model::limit_search * weight);
    add_in_slices(
        queries, 1, Kernel::label_search,
        cost_model::searches_per_limit * typical_ball(queries) * cost_model::settled_vertex * weight);
  }

  // Makes DT graphs where they pay, and returns the other queries.
  Queries share_searches(const Queries& queries) {
    const bool is_indexed = structures_.serves_budgets();
    Queries rest;
    for (Queries& run : runs_by_root(queries)) {
      const auto ball = run.size() < fewest_to_share
                            ? std::nullopt
                            : probe_ball(run, largest_shared_ball(run.size(), is_indexed));
      if (ball) {
        groups_.push_back({std::move(run), Kernel::dt_graph,
                           *ball * labels_per_vertex(*ball) * cost_model::settled_vertex});
        continue;
      }
      for (Queries& pair : runs_by(run, [](const Query& query) {
             return std::pair{query.source, query.target};
           })) {
        if (pair.size() >= fewest_to_share && !is_indexed) {
          groups_.push_back(
              {std::move(pair), Kernel::dt_graph, 4 * vertex_count_ * cost_model::settled_vertex});
        } else {
          rest.insert(rest.end(), pair.begin(), pair.end());
        }
      }
    }
    std::sort(rest.begin(), rest.end(), [](const Query& a, const Query& b) { return a.id < b.id; });
    return rest;
  }

  const RouteStructures& structures_;
  bool may_sweep_;
  double vertex_count_;
  std::optional<Dijkstra> probe_;
  std::vector<Group> groups_;
};

}  // namespace

bool has_column_limits(const Query& query) {
  const auto is_on_a_column = [](const Limit& limit) {
    return limit.column != "time" && !std::isinf(limit.most);
  };
  return std::isfinite(query.fields.number(Field::max_hops)) ||
         std::any_of(query.limits.begin(), query.limits.end(), is_on_a_column);
}

bool is_rooted_at_target(std::span<const Query> queries) {
  return std::any_of(queries.begin(), queries.end(),
                     [&](const Query& query) { return query.source != queries.front().source; });
}

std::vector<Group> plan_routes(std::span<const Query> block, const RouteStructures& structures,
                               bool may_sweep) {
  return BlockPlanner(structures, may_sweep).plan(block);
}

void RouteSurvey::add(std::span<const Query> block, const RouteStructures& plain) {
  // Planning without a hierarchy takes probes, so it stops for the kinds that are known to need one.
  const RouteNeeds known = needs(plain, false);
  Queries open;
  open.reserve(block.size());
  for (const Query& query : block) {
    const bool is_free = query.forced_kernel == Kernel::none;
    if (has_column_limits(query)) {
      limit_work_[limited_columns(query)].is_core_forced |= query.forced_kernel == Kernel::core_search;
      if (is_free) open.push_back(query);
    } else if (query.forced_kernel == Kernel::hierarchy || query.forced_kernel == Kernel::sweep ||
               query.forced_kernel == Kernel::core_search || (is_free && has_index_)) {
      need_of(asked_, query.kind) = true;
    } else if (is_free && !need_of(known, query.kind)) {
      open.push_back(query);
    }
  }
  for (const Group& group : plan_routes(open, plain)) {
    if (has_column_limits(group.queries.front())) {
      limit_work_[limited_columns(group.queries.front())].work += group.work;
      continue;
    }
    const Kind kind = group.queries.front().kind;
    (weighs_both(kind)        ? budget_work_
     : kind == Kind::shortest ? cheapest_work_
                              : fastest_work_) += group.work;
  }
}

bool RouteSurvey::is_sure_to_serve(Kind kind, const RouteStructures& plain) const {
  const RouteNeeds known = needs(plain, false);
  return need_of(known, kind);
}

std::vector<ColumnNames> RouteSurvey::column_sets() const {
  std::vector<ColumnNames> sets;
  sets.reserve(limit_work_.size());
  for (const auto& entry : limit_work_) sets.push_back(entry.first);
  return sets;
}

// Each takes about as much memory as all else, so only a few sets get one. Returns the work that they save.
double RouteSurvey::add_resource_cores(double vertex_count, RouteNeeds& needs) const {
  constexpr std::size_t most_cores = 3;
  double gain = 0;
  std::vector<std::pair<double, const ColumnNames*>> by_loss;
  for (const auto& [names, asked] : limit_work_) {
    const double loss = cost_model::resource_core_per_vertex * vertex_count - asked.work;
    if (asked.is_core_forced) {
      needs.resource_cores.push_back(names);
      gain = Cost::infinite().value;
    } else if (loss < 0 && names.size() <= max_core_columns) {
      by_loss.emplace_back(loss, &names);
    }
  }
  std::stable_sort(by_loss.begin(), by_loss.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  for (const auto& [loss, names] : std::span(by_loss).first(std::min(by_loss.size(), most_cores))) {
    needs.resource_cores.push_back(*names);
    gain -= loss;
  }
  return gain;
}

RouteNeeds RouteSurvey::needs(const RouteStructures& plain, bool has_order) const {
  if (has_index_ && limit_work_.empty()) return asked_;
  const auto vertex_count = static_cast<double>(plain.topology.vertex_count());
  const auto gain_of = [&](double work, double per_vertex) {
    return std::max(0.0, work - per_vertex * vertex_count);
  };
  const double cheapest_gain = gain_of(cheapest_work_, cost_model::exact_metric_per_vertex);
  const double fastest_gain = gain_of(fastest_work_, cost_model::exact_metric_per_vertex);
  const double budget_gain = gain_of(budget_work_, cost_model::budget_metrics_per_vertex);
  const double order_work = cost_model::hierarchy(plain.topology, 0);
  const double core_gain =
      std::max(0.0, cheapest_gain + fastest_gain + budget_gain + order_work -
                        cost_model::hierarchy(plain.topology, cost_model::core_per_vertex));
  RouteNeeds needs;
  if (asked_.any() || core_gain > 0) {
    needs = {asked_.cheapest || cheapest_gain > 0, asked_.fastest || fastest_gain > 0,
             asked_.budgets || budget_gain > 0};
  }
  const double gain = core_gain + add_resource_cores(vertex_count, needs);
  return asked_.any() || has_order || gain > order_work ? needs : RouteNeeds{};
}

}  // namespace pathmill
