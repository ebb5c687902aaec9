#include "kernels/roads/limits/core_detours.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <vector>

namespace pathmill {
namespace {

constexpr std::size_t ranks_per_task = 64;
constexpr std::size_t most_neighbours_to_compare = 512;  // the comparison is quadratic

template <std::size_t width>
class DetourTest {
 public:
  explicit DetourTest(const ResourceCore& core) : core_(core) {
    const Hierarchy& top = core.top;
    const auto list_bundles = [&](std::size_t index, std::vector<Bundle>& list) {
      const auto add = [&](Shortcut shortcut, Rank head) {
        const IdRange<Subpath> subpaths = core.subpaths(shortcut);
        if (subpaths.empty()) return;
        Bundle bundle{weights_of(*subpaths.begin()), head, *subpaths.begin(), *subpaths.end()};
        for (const Subpath subpath : subpaths) {
          for (std::size_t resource = 0; resource < width; ++resource)
            bundle.least[resource] = std::min(bundle.least[resource], weights_of(subpath)[resource]);
        }
        list.push_back(bundle);
      };
      const auto tail = id_at<Rank>(index);
      for (const LinkFromBelow& below : top.links_from_below(tail))
        add(shortcut_down(below.link), below.lower);
      for (const LinkId link : top.links(tail)) add(shortcut_up(link), top.upper[link]);
    };
    gather_lists(top.size(), first_bundle_, bundles_, list_bundles, ranks_per_task);
  }

  void append_unbeaten(Rank tail, std::vector<ResourceArc>& arcs) const {
    const std::span<const Bundle> own = leaving(tail);
    std::vector<std::vector<Subpath>> unbeaten(own.size());
    for (std::size_t place = 0; place < own.size(); ++place) {
      for (const Subpath subpath : own[place].subpaths()) unbeaten[place].push_back(subpath);
    }
    for (std::size_t near = 0; near < own.size() && own.size() <= most_neighbours_to_compare; ++near) {
      std::size_t place = 0;
      for (const Bundle& far : leaving(own[near].head)) {
        while (place < own.size() && own[place].head < far.head) ++place;
        if (place == own.size()) break;
        if (own[place].head != far.head) continue;
        std::erase_if(unbeaten[place],
                      [&](Subpath direct) { return beats(own[near], far, weights_of(direct)); });
      }
    }
    for (std::size_t place = 0; place < own.size(); ++place) {
      for (const Subpath subpath : unbeaten[place]) arcs.push_back({own[place].head, subpath});
    }
  }

 private:
  using Weights = std::array<double, width>;

  // The subpaths from one rank to another.
  struct Bundle {
    Weights least;  // of each resource
    Rank head;
    Subpath first;
    Subpath last;

    IdRange<Subpath> subpaths() const { return {first, last}; }
  };

  Weights weights_of(Subpath subpath) const {
    Weights weights;
    std::copy_n(core_.weights.data() + index_of(subpath) * width, width, weights.begin());
    return weights;
  }
  // By rising head.
  std::span<const Bundle> leaving(Rank tail) const {
    return {bundles_.data() + first_bundle_[index_of(tail)],
            bundles_.data() + first_bundle_[index_of(tail) + 1]};
  }

  static bool fit_into(const Weights& first, const Weights& second, const Weights& most) {
    unsigned fits = 1;
#pragma GCC unroll 6
    for (std::size_t resource = 0; resource < width; ++resource)
      fits &= unsigned{first[resource] + second[resource] <= most[resource]};
    return fits != 0;
  }

  // Each half of the detour must be strictly better than the arc. Then all beaten arcs can be dropped at
  // once, and every Pareto-optimal route still has its equal.
  bool beats(const Bundle& near, const Bundle& far, const Weights& direct) const {
    if (!fit_into(near.least, far.least, direct)) return false;
    for (const Subpath one : near.subpaths()) {
      const Weights first = weights_of(one);
      if (!fit_into(first, far.least, direct) || first == direct) continue;
      for (const Subpath other : far.subpaths()) {
        const Weights second = weights_of(other);
        if (fit_into(first, second, direct) && second != direct) return true;
      }
    }
    return false;
  }

  const ResourceCore& core_;
  Buffer<std::uint32_t> first_bundle_;
  Buffer<Bundle> bundles_;
};

template <std::size_t width>
ResourceArcs arcs_of_width(const ResourceCore& core) {
  const DetourTest<width> detours(core);
  ResourceArcs result;
  gather_lists(
      core.top.size(), result.first, result.arcs,
      [&](std::size_t rank, std::vector<ResourceArc>& arcs) {
        detours.append_unbeaten(id_at<Rank>(rank), arcs);
      },
      ranks_per_task);
  result.weights.resize(width * result.arcs.size());
  parallel_for(result.arcs.size(), [&](std::size_t arc) {
    std::copy_n(core.weights.data() + index_of(result.arcs[arc].subpath) * width, width,
                result.weights.data() + arc * width);
  });
  return result;
}

}  // namespace

ResourceArcs undominated_arcs(const ResourceCore& core) {
  return core.stride == 3   ? arcs_of_width<3>(core)
         : core.stride == 4 ? arcs_of_width<4>(core)
                            : arcs_of_width<2 + max_core_columns>(core);
}

}  // namespace pathmill
