// Returns the timed core: a small graph that has the same best schedules as the whole one at every time.
//
// Most vertices are contracted (contraction.hpp). A shortcut stands for one path, whatever its profiles, and
// two vertices may have several. A trip goes up from its source, through the core, and down to its target.
// The edges at which a schedule may have to wait stay as they are, and their ends stay in the core.
//
// Sources: Delling and Nannicini, "Core Routing on Dynamic Time-Dependent Road Networks"; Geisberger,
// Sanders, Schultes and Vetter, "Exact Routing in Large Road Networks Using Contraction Hierarchies".
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "kernels/model/support/array_store.hpp"
#include "kernels/roads/hierarchy/hierarchy.hpp"
#include "kernels/roads/timed/core/time_grid.hpp"

namespace pathmill::timed {

// What the shortcuts preserve. A core for the time alone is smaller, and does not serve windows.
enum class Criteria : std::uint8_t { time, cost_and_time };

// The core's own vertices come first, and then the contracted ones, from the last to go.
enum class CoreVertex : std::uint32_t {};

// One arc of the graph, a path without profiles, or a path whose travel time varies.
class PathId {
 public:
  static constexpr std::size_t most_of_a_sort = std::size_t{1} << 30;

  PathId() = default;
  explicit PathId(ArcId arc) : bits_(static_cast<std::uint32_t>(arc)) {}
  static PathId fixed(std::size_t index) { return PathId(id_at<ArcId>(2 * most_of_a_sort + index)); }
  static PathId varying(std::size_t index) { return PathId(id_at<ArcId>(3 * most_of_a_sort + index)); }

  bool is_arc() const { return bits_ < 2 * most_of_a_sort; }
  bool is_fixed() const { return bits_ / most_of_a_sort == 2; }
  bool is_varying() const { return bits_ >= 3 * most_of_a_sort; }
  ArcId arc() const { return ArcId{bits_}; }
  std::size_t index() const { return bits_ % most_of_a_sort; }  // among the paths of its sort
  // The index of a varying path, and `count` for any other, without a branch.
  std::size_t among_varying(std::uint32_t count) const {
    return std::min(bits_ - static_cast<std::uint32_t>(3 * most_of_a_sort), count);
  }

 private:
  std::uint32_t bits_;
};

// Both were made before the path that they form.
struct PathHalves {
  PathId first;
  PathId second;
};

struct FixedPath {
  Cost cost;
  Duration time;
  PathHalves halves;
};

struct CoreArc {
  CoreVertex other;
  float least_cost;  // at any time, rounded down
  float least_time;
  PathId path;
};

// A vertex of the core has its arcs within the core. Any other has those to the vertices that outlasted it.
struct CoreAdjacency {
  Frozen<CoreVertex, std::uint32_t> first;
  Frozen<std::size_t, CoreArc> arcs;

  std::span<const CoreArc> of(CoreVertex vertex) const {
    return {arcs.data() + first[vertex], arcs.data() + first[next_id(vertex)]};
  }
};

struct TimedCore {
  // A varying path takes at least its least time, times a function on the grid in units of this.
  static constexpr double factor_unit = 1.0 / 4096;
  static constexpr std::uint16_t no_factor = 0xffff;  // or any greater one

  struct Summary {
    TimeGrid grid;
    std::uint64_t size;
  };

  Frozen<std::size_t, Summary> summary;  // one value
  Frozen<VertexId, CoreVertex> place;
  Frozen<CoreVertex, VertexId> vertex;
  CoreAdjacency out;
  CoreAdjacency in;
  Frozen<std::size_t, FixedPath> fixed;
  Frozen<std::size_t, PathHalves> varying;
  // A row for each point of the grid, since a search reads many paths at one time. One more row says by how
  // much the true factor may exceed these. There is a column for each varying path, and one for all others.
  Frozen<std::size_t, std::uint16_t> least_factors;
  // The varying paths within the core are driven most often, so their arcs are listed. The others' are empty.
  Frozen<std::size_t, std::uint32_t> first_listed;
  Frozen<std::size_t, ArcId> listed;
  Hierarchy hierarchy;  // of `topology`; empty if that has no small separators

  const TimeGrid& grid() const { return summary[0].grid; }
  std::size_t size() const { return summary[0].size; }
  bool contains(CoreVertex one) const { return index_of(one) < size(); }
  bool has_hierarchy() const { return hierarchy.size() == size(); }

  std::span<const ArcId> listed_arcs(PathId path) const {
    return {listed.data() + first_listed[path.index()], listed.data() + first_listed[path.index() + 1]};
  }
  void unpack(PathId path, std::vector<ArcId>& arcs) const;

  // The arcs within the core, whose rows are those of `arc_of`.
  Topology topology() const;
  const CoreArc& arc_of(RowId row) const {
    const std::size_t out_count = out.first[id_at<CoreVertex>(size())];
    return index_of(row) < out_count ? out.arcs[index_of(row)] : in.arcs[index_of(row) - out_count];
  }

  void arrays(auto visit) {
    visit("summary", summary);
    visit("place", place);
    visit("original", vertex);
    visit("out_first", out.first);
    visit("out_arcs", out.arcs);
    visit("in_first", in.first);
    visit("in_arcs", in.arcs);
    visit("fixed", fixed);
    visit("varying", varying);
    visit("least_factors", least_factors);
    visit("first_listed", first_listed);
    visit("listed", listed);
    hierarchy.arrays(visit);
  }
};

// The same for any number of threads. `store` is that of the graph's own weights, or null.
TimedCore core_of(const TimedGraph& graph, Criteria criteria, ArrayStore* store);

// An estimate of the peak of making it on a few threads, from contracting some regions on trial.
std::uint64_t bytes_to_make_core(const TimedGraph& graph, Criteria criteria);

// The name of a core in a store.
std::string stored_name_of(Criteria criteria);
// Whether it is there already; and whether it is, or memory leaves room to make it.
bool is_core_known(Criteria criteria, const ArrayStore& store);
bool may_have_core(Criteria criteria, const ArrayStore& store);

}  // namespace pathmill::timed
