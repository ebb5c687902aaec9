#include "kernels/roads/timed/matrix/contract_chains.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "kernels/base/heap.hpp"
#include "kernels/base/scratch_map.hpp"

namespace pathmill::timed {
namespace {

// Each round lets a contraction add this many more chains than it removes.
constexpr std::array<int, 7> allowed_growth{-2, 0, 0, 1, 2, 4, 6};
constexpr std::size_t most_pairs = 150;
constexpr std::size_t most_witness_vertices = 40;
constexpr std::size_t most_arcs_in_chain = 64;
constexpr double witness_margin = 1e-9;  // so that rounding drops no tie

bool has_no_profile(const TimedArc& arc) {
  return arc.tolls == no_id<ProfileId> && arc.factors == no_id<ProfileId>;
}

void append_arcs(std::vector<TimedArc>& arcs, std::span<const TimedArc> more) {
  for (const TimedArc& arc : more) {
    if (arcs.empty() || !has_no_profile(arcs.back()) || !has_no_profile(arc)) {
      arcs.push_back(arc);
    } else {
      arcs.back().cost += arc.cost;
      arcs.back().time += arc.time;
    }
  }
}

class ChainContraction {
 public:
  ChainContraction(const ChainGraph& graph, const Network& network, std::size_t sum_count)
      : out_(graph.size()),
        in_(graph.size()),
        is_gone_(graph.size(), 0),
        distance_(graph.size(), Duration::infinite()) {
    const auto range_of = [](const ProfileTable& table) {
      IdVector<ProfileId, std::pair<double, double>> ranges(table.size(), {Duration::infinite().value, 0});
      for (const ProfileId id : ranges.ids()) {
        for (const ProfilePoint& point : table[id])
          ranges[id] = {std::min(ranges[id].first, point.value), std::max(ranges[id].second, point.value)};
      }
      return ranges;
    };
    const auto factors = range_of(network.time_profiles);
    const auto tolls = range_of(network.cost_profiles);
    for (const JunctionId tail : out_.ids()) {
      for (const ChainId id : graph.chains_from(tail)) {
        const double* const sums = graph.sums.data() + index_of(id) * sum_count;
        Path path{{}, {sums, sums + sum_count}};
        Link link{{}, {}, graph.chains[id].head, 0};
        for (const TimedArc& arc : graph.arcs_of(id)) {
          const auto [least, most] =
              arc.factors == no_id<ProfileId> ? std::pair{1.0, 1.0} : factors[arc.factors];
          const bool may_close = arc.tolls != no_id<ProfileId> && !std::isfinite(tolls[arc.tolls].second);
          link.least += arc.time * least;
          link.most += may_close ? Duration::infinite() : arc.time * most;
        }
        append_arcs(path.arcs, graph.arcs_of(id));
        add(tail, link, std::move(path));
      }
    }
  }

  void contract_if_cheap(JunctionId via, int growth) {
    if (is_gone_[via] != 0 || in_[via].size() * out_[via].size() > most_pairs) return;
    const auto room = static_cast<std::ptrdiff_t>(in_[via].size() + out_[via].size()) + growth;
    std::vector<std::pair<Link, Link>> needed;
    for (const Link& first : in_[via]) {
      find_witnesses(first, via);
      for (const Link& second : out_[via]) {
        if (second.other == first.other ||
            distance_[second.other] < (first.least + second.least) * (1 - witness_margin))
          continue;
        needed.emplace_back(first, second);
        if (std::ssize(needed) > room ||
            paths_[first.path].arcs.size() + paths_[second.path].arcs.size() > most_arcs_in_chain)
          return;
      }
    }
    for (const auto& [first, second] : needed) {
      Path path = paths_[first.path];
      append_arcs(path.arcs, paths_[second.path].arcs);
      for (std::size_t sum = 0; sum < path.sums.size(); ++sum)
        path.sums[sum] += paths_[second.path].sums[sum];
      add(first.other, {first.least + second.least, first.most + second.most, second.other, 0},
          std::move(path));
    }
    for (const bool is_out : {true, false}) {
      for (const Link& link : std::exchange((is_out ? out_ : in_)[via], {})) {
        std::erase_if((is_out ? in_ : out_)[link.other], [&](const Link& twin) { return twin.other == via; });
        paths_[link.path] = {};
      }
    }
    is_gone_[via] = 1;
  }

  void write_to(ChainGraph& graph) const {
    IdVector<JunctionId, JunctionId> renumbered(out_.size(), no_id<JunctionId>);
    std::size_t count = 0;
    for (const JunctionId id : out_.ids())
      renumbered[id] = is_gone_[id] != 0 ? no_id<JunctionId> : id_at<JunctionId>(count++);
    for (JunctionId& id : graph.junction) id = id == no_id<JunctionId> ? id : renumbered[id];
    graph.first_chain.clear();
    graph.chains.clear();
    graph.arcs.clear();
    graph.sums.clear();
    for (const JunctionId tail : out_.ids()) {
      if (is_gone_[tail] == 0) graph.first_chain.push_back(id_at<ChainId>(graph.chains.size()));
      for (const Link& link : out_[tail])
        graph.add_chain(link.least, renumbered[link.other], paths_[link.path].arcs, paths_[link.path].sums);
    }
    graph.close();
  }

 private:
  struct Path {
    std::vector<TimedArc> arcs;
    std::vector<double> sums;
  };
  struct Link {
    Duration least;
    Duration most;
    JunctionId other;
    std::uint32_t path;
  };
  struct Entry {
    Duration distance;
    JunctionId junction;
    bool operator<(const Entry& other) const { return distance < other.distance; }
  };

  // Drops the parallel links that are always slower.
  void add(JunctionId tail, Link link, Path path) {
    const JunctionId head = link.other;
    const auto is_slower = [&](const Link& old, JunctionId other) {
      return old.other == other && link.most < old.least * (1 - witness_margin);
    };
    std::erase_if(out_[tail], [&](const Link& old) { return is_slower(old, head); });
    std::erase_if(in_[head], [&](const Link& old) { return is_slower(old, tail); });
    link.path = static_cast<std::uint32_t>(paths_.size());
    paths_.push_back(std::move(path));
    out_[tail].push_back(link);
    in_[head].push_back({link.least, link.most, tail, link.path});
  }

  // The greatest times from the tail of `first`, on paths that do not pass `via`.
  void find_witnesses(const Link& first, JunctionId via) {
    Duration radius;
    for (const Link& second : out_[via]) radius = std::max(radius, first.least + second.least);
    distance_.clear();
    queue_.clear();
    distance_.set(first.other, Duration{});
    queue_.push({Duration{}, first.other});
    for (std::size_t settled = 0; settled < most_witness_vertices && !queue_.empty();) {
      const Entry here = queue_.pop();
      if (here.distance > distance_[here.junction]) continue;
      ++settled;
      for (const Link& link : out_[here.junction]) {
        const Duration distance = here.distance + link.most;
        if (link.other == via || distance >= radius || distance >= distance_[link.other]) continue;
        distance_.set(link.other, distance);
        queue_.push({distance, link.other});
      }
    }
  }

  IdVector<JunctionId, std::vector<Link>> out_;
  IdVector<JunctionId, std::vector<Link>> in_;
  IdVector<JunctionId, std::uint8_t> is_gone_;
  std::vector<Path> paths_;
  ScratchMap<JunctionId, Duration> distance_;
  Heap<Entry> queue_;
};

}  // namespace

void contract_chains(ChainGraph& graph, const Network& network, std::span<const VertexId> ends,
                     std::size_t sum_count) {
  IdVector<JunctionId, std::uint8_t> is_end(graph.size(), 0);
  for (const VertexId end : ends) is_end[graph.junction[end]] = 1;
  ChainContraction contraction(graph, network, sum_count);
  for (const int growth : allowed_growth) {
    for (const JunctionId junction : is_end.ids()) {
      if (is_end[junction] == 0) contraction.contract_if_cheap(junction, growth);
    }
  }
  contraction.write_to(graph);
}

}  // namespace pathmill::timed
