// Makes the core of timed_core.hpp.
//
// The graph is cut into regions, which are contracted side by side and each within a processor's cache. What
// they leave, with their borders, is then contracted as one part.
#include <malloc.h>

#include <algorithm>
#include <array>
#include <limits>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <utility>

#include "kernels/model/support/parallel.hpp"
#include "kernels/roads/timed/core/contraction.hpp"
#include "kernels/roads/timed/core/timed_core.hpp"

namespace pathmill::timed {
namespace {

constexpr std::size_t region_size = 16384;
constexpr std::array growths_in_regions{-2, 0, 0, 2, 2, 4, 4, 6, 6, 8, 8};
constexpr std::array growths_at_top{0, 4, 8, 8, 12, 12, 16, 16, 24, 24, 32, 32, 48, 48, 64, 64, 96};
constexpr std::size_t most_listed_per_arc = 32;
constexpr double largest_time = 1e15;  // the bounds are floats, in which products of these must fit

// The vertices, so that each run of `region_size` is one breadth-first search, or a few.
std::vector<VertexId> in_regions(const Topology& topology) {
  std::vector<VertexId> order;
  order.reserve(topology.vertex_count());
  IdVector<VertexId, std::uint8_t> is_taken(topology.vertex_count(), 0);
  const auto take = [&](VertexId vertex) {
    if (std::exchange(is_taken[vertex], 1) == 0) order.push_back(vertex);
  };
  for (const VertexId seed : is_taken.ids()) {
    const std::size_t end = (order.size() / region_size + 1) * region_size;
    std::size_t next = order.size();
    for (take(seed); next < order.size() && order.size() < end; ++next) {
      for (const Adjacency* side : {&topology.out, &topology.in}) {
        for (const ArcId arc : side->arcs(order[next])) {
          if (order.size() < end) take(side->head[arc]);
        }
      }
    }
  }
  return order;
}

// Turns arcs of the graph into those of a part.
class ArcOpener {
 public:
  ArcOpener(const Network& network, const TimeGrid& grid) : network_(network), grid_(grid) {}

  OpenArc open(ArcId id, const TimedArc& arc, VertexId head, GraphPart& part) {
    OpenArc opened{head, PathId(id), OpenArc::no_bounds, 0, arc.cost, arc.time};
    if (!arc.has_profiles()) return opened;
    const std::size_t count = grid_.point_count();
    const std::vector<float>& factors = factors_of(arc.factors);
    opened.bounds = static_cast<std::uint32_t>(part.bounds.size() / (2 * count));
    for (std::size_t point = 0; point < count; ++point)
      part.bounds.push_back(float_below(arc.time.value * factors[point]));
    for (std::size_t point = count; point < 2 * count; ++point)
      part.bounds.push_back(static_cast<float>(arc.time.value * factors[point] * (1 + 1e-6)) + 1e-30F);
    opened.least_time = arc.time * (factors[2 * count] * (1 - 1e-6));
    opened.spread =
        static_cast<float>((arc.time * (factors[2 * count + 1] * (1 + 1e-6)) - opened.least_time).value *
                           (1 + 1e-6)) +
        1e-30F;
    return opened;
  }

 private:
  // The lower function, the upper one, and the least and the greatest factor.
  const std::vector<float>& factors_of(ProfileId profile) {
    const auto [entry, is_new] = factors_.try_emplace(profile);
    std::vector<float>& factors = entry->second;
    if (!is_new) return factors;
    const std::size_t count = grid_.point_count();
    factors.assign(2 * count + 2, 1);
    if (profile == no_id<ProfileId>) return factors;
    enclose(grid_, network_, profile, std::span(factors).first(count),
            std::span(factors).subspan(count, count));
    const auto [least, most] = std::ranges::minmax(network_.time_profiles[profile], {}, &ProfilePoint::value);
    factors[2 * count] = float_below(least.value);
    factors[2 * count + 1] = static_cast<float>(most.value);
    return factors;
  }

  const Network& network_;
  TimeGrid grid_;
  std::unordered_map<ProfileId, std::vector<float>> factors_;
};

class CoreBuilder {
 public:
  CoreBuilder(const TimedGraph& graph, Criteria criteria)
      : graph_(graph),
        criteria_(criteria),
        grid_(grid_for(graph)),
        order_(in_regions(graph.topology())),
        place_in_order_(order_.size()),
        parts_((order_.size() + region_size - 1) / region_size + 1) {
    parallel_for(order_.size(), [&](std::size_t place) { place_in_order_[order_[place]] = place; });
    const auto most_of = [](const ProfileTable& table, IdBuffer<ProfileId, double>& most) {
      most.resize(table.size());
      parallel_for<ProfileId>(table.size(), [&](ProfileId id) {
        most[id] = std::ranges::max(table[id], {}, &ProfilePoint::value).value;
      });
    };
    most_of(graph.network().cost_profiles, most_toll_);
    most_of(graph.network().time_profiles, most_factor_);
    is_behind_a_wait_.resize(order_.size());
    for (const ArcId id : IdRange<ArcId>(graph.topology().arc_count())) {
      if (must_stay(graph.arc(id))) is_behind_a_wait_[graph.arc(id).head] = 1;
    }
  }

  TimedCore build() {
    parallel_tasks(parts_.size() - 1, [&](std::size_t region) { contract_region(region); });
    contract_top();
    TimedCore core;
    number_vertices(core);
    copy_inner_paths();
    gather_arcs(core);
    release_scratch();
    gather_paths(core);
    parts_.clear();
    release_scratch();
    list_arcs(core);
    ArrayStore scratch;
    if (core.size() > 0) core.hierarchy = hierarchy_of(core.topology(), scratch).value_or(Hierarchy{});
    release_scratch();
    return core;
  }

  // What a region has made is held twice while it is gathered. The arcs that it leaves go to the top, where
  // they multiply. The factors are rounded up from New York, Porto and generated roads.
  std::uint64_t estimate_bytes() {
    constexpr std::size_t most_trial_regions = 4;
    constexpr double bytes_per_arc_left = 400;
    constexpr double growth_of_bounds = 4;
    const std::size_t region_count = parts_.size() - 1;
    const std::size_t trials = std::min(most_trial_regions, region_count);
    double bytes = 0;
    std::size_t vertex_count = 0;
    for (std::size_t trial = 0; trial < trials; ++trial) {
      const std::size_t region = (2 * trial + 1) * region_count / (2 * trials);
      contract_region(region);
      const Part part = std::move(parts_[region]);
      const auto& [gone, arcs, paths, rest] = part.result;
      const auto bytes_of = [](const auto&... arrays) {
        return static_cast<double>((std::span(arrays).size_bytes() + ...));
      };
      bytes += 2 * bytes_of(gone, arcs, paths.fixed, paths.varying, paths.least_factors) +
               growth_of_bounds * bytes_of(rest.bounds) +
               bytes_per_arc_left * static_cast<double>(rest.arcs.size() + part.leaving.size());
      vertex_count += part.vertices.size();
    }
    return static_cast<std::uint64_t>(bytes * static_cast<double>(order_.size()) /
                                      static_cast<double>(std::max<std::size_t>(vertex_count, 1)));
  }

 private:
  struct Part {
    std::vector<VertexId> vertices;  // what its own numbers stand for
    std::vector<std::uint8_t> must_stay;
    std::vector<std::pair<VertexId, ArcId>> leaving;  // the arcs into other regions, with their tails
    ContractedPart result;
    // What to add to the numbers of its paths.
    std::size_t first_fixed = 0;
    std::size_t first_varying = 0;

    PathId renumbered(PathId path) const {
      if (path.is_arc()) return path;
      return path.is_fixed() ? PathId::fixed(first_fixed + path.index())
                             : PathId::varying(first_varying + path.index());
    }
  };

  // Whether a schedule may wait in front of the arc, or its times are out of the range of the bounds.
  bool must_stay(const TimedArc& arc) const {
    if (!arc.time.is_finite()) return false;
    if (!arc.is_fifo || arc.time.value > largest_time) return true;
    if (arc.tolls != no_id<ProfileId> &&
        (criteria_ == Criteria::cost_and_time || !Cost{most_toll_[arc.tolls]}.is_finite()))
      return true;
    if (!arc.has_profiles()) return false;
    const double factor = arc.factors == no_id<ProfileId> ? 1 : most_factor_[arc.factors];
    return std::max({factor, arc.time.value * factor, grid_.step.value, 1 / grid_.step.value}) > largest_time;
  }

  void contract_region(std::size_t region) {
    Part& part = parts_[region];
    const std::size_t first = region * region_size;
    const std::span<const VertexId> vertices =
        std::span(order_).subspan(first, std::min(region_size, order_.size() - first));
    part.vertices.assign(vertices.begin(), vertices.end());
    const auto is_outside = [&](VertexId vertex) { return place_in_order_[vertex] / region_size != region; };
    ArcOpener opener(graph_.network(), grid_);
    GraphPart own;
    own.arcs.reserve(3 * vertices.size());
    for (const VertexId vertex : vertices) {
      bool stays = is_behind_a_wait_[vertex] != 0;
      bool is_on_border = false;
      const Adjacency& in = graph_.topology().in;
      for (const ArcId id : in.arcs(vertex)) is_on_border |= is_outside(in.head[id]);
      for (const ArcId id : graph_.arcs_from(vertex)) {
        const TimedArc& arc = graph_.arc(id);
        stays |= must_stay(arc);
        is_on_border |= is_outside(arc.head);
        if (!arc.time.is_finite() || must_stay(arc)) continue;
        if (is_outside(arc.head)) {
          part.leaving.emplace_back(vertex, id);
        } else {
          const auto head = id_at<VertexId>(place_in_order_[arc.head] - first);
          own.arcs.push_back({id_at<VertexId>(own.must_stay.size()), opener.open(id, arc, head, own)});
        }
      }
      part.must_stay.push_back(stays ? 1 : 0);
      own.must_stay.push_back(stays || is_on_border ? 1 : 0);
    }
    part.result = contract(std::move(own), {criteria_, grid_, growths_in_regions});
    auto& [gone, arcs, paths, rest] = part.result;
    const auto shrink = [](auto&... arrays) { (arrays.shrink_to_fit(), ...); };
    shrink(arcs, paths.fixed, paths.varying, paths.least_factors, rest.arcs, rest.bounds);
  }

  // The heap would keep what one stage has freed, in pieces that are too small for the next.
  void release_scratch() const {
    if (order_.size() > region_size) malloc_trim(0);
  }

  static std::vector<std::uint8_t> gone_in(const Part& part) {
    std::vector<std::uint8_t> is_gone(part.vertices.size(), 0);
    for (const ContractedPart::Gone& gone : part.result.gone) is_gone[index_of(gone.vertex)] = 1;
    return is_gone;
  }

  void contract_top() {
    Part& top = parts_.back();
    const std::span<Part> regions = std::span(parts_).first(parts_.size() - 1);
    GraphPart whole;
    IdBuffer<VertexId, VertexId> in_top(order_.size());
    ContractionPlan plan{.criteria = criteria_, .grid = grid_, .growths = growths_at_top, .is_last = true};
    for (Part& region : regions) {
      const std::vector<std::uint8_t> is_gone = gone_in(region);
      for (std::size_t own = 0; own < is_gone.size(); ++own) {
        if (is_gone[own] != 0) continue;
        in_top[region.vertices[own]] = id_at<VertexId>(top.vertices.size());
        top.vertices.push_back(region.vertices[own]);
        whole.must_stay.push_back(region.must_stay[own]);
      }
      region.first_fixed = plan.first_fixed;
      region.first_varying = plan.first_varying;
      plan.first_fixed += region.result.paths.fixed.size();
      plan.first_varying += region.result.paths.varying.size();
    }
    if (std::max(plan.first_fixed, plan.first_varying) >= PathId::most_of_a_sort) refuse_so_many_paths();
    ArcOpener opener(graph_.network(), grid_);
    for (Part& region : regions) {
      const GraphPart rest = std::move(region.result.rest);
      const auto first_bounds = static_cast<std::uint32_t>(whole.bounds.size() / (2 * grid_.point_count()));
      whole.bounds.insert(whole.bounds.end(), rest.bounds.begin(), rest.bounds.end());
      for (auto [tail, arc] : rest.arcs) {
        arc.other = in_top[region.vertices[index_of(arc.other)]];
        arc.path = region.renumbered(arc.path);
        if (!arc.is_fixed()) arc.bounds += first_bounds;
        whole.arcs.push_back({in_top[region.vertices[index_of(tail)]], arc});
      }
      for (const auto& [tail, id] : region.leaving)
        whole.arcs.push_back(
            {in_top[tail], opener.open(id, graph_.arc(id), in_top[graph_.arc(id).head], whole)});
    }
    release_scratch();
    top.result = contract(std::move(whole), plan);
    release_scratch();
  }

  void number_vertices(TimedCore& core) const {
    IdBuffer<CoreVertex, VertexId> vertex;
    vertex.reserve(order_.size());
    const std::vector<std::uint8_t> is_gone = gone_in(parts_.back());
    for (std::size_t own = 0; own < is_gone.size(); ++own) {
      if (is_gone[own] == 0) vertex.push_back(parts_.back().vertices[own]);
    }
    core.summary = std::vector{TimedCore::Summary{grid_, vertex.size()}};
    for (auto part = parts_.rbegin(); part != parts_.rend(); ++part) {
      for (auto gone = part->result.gone.rbegin(); gone != part->result.gone.rend(); ++gone)
        vertex.push_back(part->vertices[index_of(gone->vertex)]);
    }
    IdBuffer<VertexId, CoreVertex> place(vertex.size());
    parallel_for<CoreVertex>(vertex.size(), [&](CoreVertex one) { place[vertex[one]] = one; });
    core.place = std::move(place);
    core.vertex = std::move(vertex);
  }

  // The paths within the core are read most, and vertex by vertex. So they get copies that lie in that order.
  void copy_inner_paths() {
    Part& top = parts_.back();
    std::size_t fixed_count = 0;
    std::size_t varying_count = 0;
    for (const Part& part : parts_) {
      fixed_count += part.result.paths.fixed.size();
      varying_count += part.result.paths.varying.size();
    }
    for (GraphPart::Arc& one : top.result.rest.arcs) {
      if (one.arc.path.is_arc()) continue;
      copied_.push_back(one.arc.path);
      one.arc.path =
          one.arc.path.is_fixed() ? PathId::fixed(fixed_count++) : PathId::varying(varying_count++);
    }
    if (std::max(fixed_count, varying_count) >= PathId::most_of_a_sort) refuse_so_many_paths();
    fixed_count_ = fixed_count;
    varying_count_ = varying_count;
  }

  // The arcs within the core, each with its tail.
  std::vector<std::pair<CoreVertex, CoreArc>> inner_arcs(const TimedCore& core) const {
    const Part& top = parts_.back();
    const auto place_of = [&](VertexId own) { return core.place[top.vertices[index_of(own)]]; };
    std::vector<std::pair<CoreVertex, CoreArc>> arcs;
    for (const auto& [tail, arc] : top.result.rest.arcs) {
      arcs.push_back(
          {place_of(tail),
           {place_of(arc.other), float_below(arc.cost.value), float_below(arc.least_time.value), arc.path}});
    }
    for (const CoreVertex tail : IdRange<CoreVertex>(core.size())) {
      for (const ArcId id : graph_.arcs_from(core.vertex[tail])) {
        const TimedArc& arc = graph_.arc(id);
        if (!must_stay(arc)) continue;
        Cost cost = arc.cost;
        if (arc.tolls != no_id<ProfileId>)
          cost += Cost{
              std::ranges::min(graph_.network().cost_profiles[arc.tolls], {}, &ProfilePoint::value).value};
        if (!cost.is_finite()) continue;
        arcs.push_back({tail,
                        {core.place[arc.head], float_below(cost.value), float_below(arc.least_time().value),
                         PathId(id)}});
      }
    }
    return arcs;
  }

  void gather_arcs(TimedCore& core) {
    const std::vector<std::pair<CoreVertex, CoreArc>> inner = inner_arcs(core);
    for (const bool is_out : {true, false}) {
      const Buckets own = sort_into_buckets(inner.size(), core.size(), [&](std::size_t index) {
        return index_of(is_out ? inner[index].first : inner[index].second.other);
      });
      IdBuffer<CoreVertex, std::uint32_t> first(own.first.begin(), own.first.end());
      first.reserve(order_.size() + 1);
      for (auto part = parts_.rbegin(); part != parts_.rend(); ++part) {
        for (auto gone = part->result.gone.rbegin(); gone != part->result.gone.rend(); ++gone) {
          const std::size_t end = std::size_t{first.back()} + (is_out ? gone->out_count : gone->in_count);
          if (end > std::numeric_limits<std::int32_t>::max())
            throw std::length_error("the network needs more than 2^31 shortcuts; split it into regions");
          first.push_back(static_cast<std::uint32_t>(end));
        }
      }
      Buffer<CoreArc> arcs(first.back());
      parallel_for(inner.size(), [&](std::size_t place) {
        const auto& [tail, arc] = inner[own.items[place]];
        arcs[place] = {is_out ? arc.other : tail, arc.least_cost, arc.least_time, arc.path};
      });
      parallel_tasks(parts_.size(), [&](std::size_t index) {
        const Part& part = parts_[index];
        const CoreArc* next = part.result.arcs.data();
        for (const ContractedPart::Gone& gone : part.result.gone) {
          std::size_t place = first[core.place[part.vertices[index_of(gone.vertex)]]];
          for (const CoreArc& arc :
               is_out ? std::span(next, gone.out_count) : std::span(next + gone.out_count, gone.in_count)) {
            arcs[place++] = {core.place[part.vertices[index_of(arc.other)]], arc.least_cost, arc.least_time,
                             part.renumbered(arc.path)};
          }
          next += gone.out_count + gone.in_count;
        }
      });
      (is_out ? core.out : core.in) = {std::move(first), std::move(arcs)};
    }
    for (Part& part : parts_) part.result.arcs = std::vector<CoreArc>();
  }

  void gather_paths(TimedCore& core) {
    Buffer<FixedPath> fixed;
    Buffer<PathHalves> varying;
    const std::size_t rows = grid_.point_count() + 1;
    const std::size_t columns = varying_count_ + 1;
    Buffer<std::uint16_t> factors(rows * columns);
    fixed.reserve(fixed_count_);
    varying.reserve(varying_count_);
    for (Part& part : parts_) {
      const NewPaths paths = std::move(part.result.paths);
      const auto renumbered = [&](PathHalves halves) {
        return PathHalves{part.renumbered(halves.first), part.renumbered(halves.second)};
      };
      for (const FixedPath& path : paths.fixed)
        fixed.push_back({path.cost, path.time, renumbered(path.halves)});
      constexpr std::size_t paths_at_once = 64;  // whose factors stay in the cache
      for (std::size_t first = 0; first < paths.varying.size(); first += paths_at_once) {
        const std::size_t end = std::min(first + paths_at_once, paths.varying.size());
        for (std::size_t row = 0; row < rows; ++row) {
          for (std::size_t path = first; path < end; ++path)
            factors[row * columns + varying.size() + path] = paths.least_factors[path * rows + row];
        }
      }
      for (const PathHalves& halves : paths.varying) varying.push_back(renumbered(halves));
    }
    for (const PathId path : copied_)
      path.is_fixed() ? fixed.push_back(fixed[path.index()]) : varying.push_back(varying[path.index()]);
    std::erase_if(copied_, [](PathId path) { return path.is_fixed(); });
    for (std::size_t row = 0; row < rows; ++row) {
      std::uint16_t* copy = &factors[row * columns + varying_count_ - copied_.size()];
      for (const PathId path : copied_) *copy++ = factors[row * columns + path.index()];
      *copy = 1;  // as a factor it counts for nothing, and as an excess it outweighs the rounding of a time
    }
    core.fixed = std::move(fixed);
    core.varying = std::move(varying);
    core.least_factors = std::move(factors);
  }

  void list_arcs(TimedCore& core) const {
    const std::size_t most = std::min<std::size_t>(most_listed_per_arc * graph_.topology().arc_count(),
                                                   std::numeric_limits<std::int32_t>::max());
    core.first_listed = std::vector<std::uint32_t>(varying_count_ + 1, 0);
    std::vector<std::uint32_t> first(varying_count_ - copied_.size() + 1, 0);
    Buffer<ArcId> listed;
    listed.reserve(most);  // pages that are never written cost nothing
    std::vector<ArcId> arcs;
    for (const PathId path : copied_) {
      arcs.clear();
      if (listed.size() < most) core.unpack(path, arcs);
      listed.insert(listed.end(), arcs.begin(), arcs.end());
      first.push_back(static_cast<std::uint32_t>(listed.size()));
    }
    core.first_listed = std::move(first);
    core.listed = std::move(listed);
  }

  const TimedGraph& graph_;
  Criteria criteria_;
  TimeGrid grid_;
  std::vector<VertexId> order_;
  IdBuffer<VertexId, std::size_t> place_in_order_;
  IdBuffer<ProfileId, double> most_toll_;
  IdBuffer<ProfileId, double> most_factor_;
  IdVector<VertexId, std::uint8_t> is_behind_a_wait_;  // an arc into it must stay
  std::vector<Part> parts_;                            // the regions, and then the top
  std::vector<PathId> copied_;   // the paths within the core; in the end only those that vary
  std::size_t fixed_count_ = 0;  // with the copies
  std::size_t varying_count_ = 0;
};

}  // namespace

TimedCore core_of(const TimedGraph& graph, Criteria criteria, ArrayStore* store) {
  const auto build = [&] { return CoreBuilder(graph, criteria).build(); };
  return store != nullptr ? store->find_or_build(stored_name_of(criteria), build) : build();
}

std::uint64_t bytes_to_make_core(const TimedGraph& graph, Criteria criteria) {
  return CoreBuilder(graph, criteria).estimate_bytes();
}

}  // namespace pathmill::timed
