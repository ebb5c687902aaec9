#include "kernels/roads/hierarchy/exact_metric.hpp"

#include <array>
#include <span>
#include <utility>

namespace pathmill {
namespace {

// The parts of a shortest path are shortest paths, so only the triangles among the shortcuts that stay count.
class ExactCustomisation {
 public:
  ExactCustomisation(const ParetoCore& core, const ShortestShortcuts& shortest, Objective objective)
      : core_(core), top_(core.top), objective_(objective) {
    std::size_t count = 0;
    for (const bool is_up : {true, false}) {
      Way& way = way_of(is_up);
      way.before = offsets_of(top_.link_count(), [&](std::size_t link) {
        return shortest.includes(id_at<LinkId>(link), is_up, objective) ? 1U : 0U;
      });
      way.shortcuts.resize(way.before.back());
      way.first_subpath = std::exchange(count, count + way.shortcuts.size());
    }
    hops_.resize(count);
    parts_.resize(count);
  }

  ExactMetric run() {
    top_.sweep(true, [&](RankSpan span) {
      IdBuffer<Depth, Known> known_at(top_.height());
      for (const Rank rank : IdRange(span.first, span.last)) {
        for (const bool is_up : {true, false}) measure(rank, is_up, known_at);
      }
    });
    return {finish(way_of(true)), finish(way_of(false)), std::move(parts_), std::move(hops_)};
  }

 private:
  // The shortcuts of one direction.
  struct Way {
    Buffer<std::uint32_t> before;  // how many of them belong to earlier links
    Buffer<ExactShortcut> shortcuts;
    std::size_t first_subpath = 0;

    ExactShortcut* from(LinkId link) { return shortcuts.data() + before[index_of(link)]; }
    bool has(LinkId link) const { return before[index_of(link)] != before[index_of(link) + 1]; }
  };

  // A shortcut of the rank in hand.
  struct Known {
    double first;  // of its length; below 0 if it does not stay
    ExactShortcut* shortcut;
  };

  Way& way_of(bool is_up) { return ways_[is_up ? 0 : 1]; }

  void measure(Rank rank, bool is_up, IdBuffer<Depth, Known>& known_at) {
    Way& way = way_of(is_up);
    Way& opposite = way_of(!is_up);
    for (const LinkId link : top_.links(rank)) {
      Known& known = known_at[top_.upper_depth[link]] = {-1, nullptr};
      if (!way.has(link)) continue;
      const auto subpath = id_at<Subpath>(way.first_subpath + way.before[index_of(link)]);
      const Subpath direct = core_.best_subpath(is_up ? shortcut_up(link) : shortcut_down(link), objective_);
      const bool is_direct = direct != no_id<Subpath>;
      *way.from(link) = {is_direct ? Length::of(core_.totals[direct], objective_) : Length::infinite(),
                         top_.upper_depth[link], subpath};
      known = {way.from(link)->length.first, way.from(link)};
      hops_[subpath] = is_direct ? core_.hops[direct] : 0;
      parts_[subpath] = SubpathParts::of(direct);
    }
    for (const LinkFromBelow& below : top_.links_from_below(rank)) {
      if (!opposite.has(below.link) || !opposite.from(below.link)->length.is_finite()) continue;
      const ExactShortcut near = *opposite.from(below.link);
      for (const ExactShortcut& beside :
           std::span(way.from(next_id(below.link)), way.from(top_.first_link[next_id(below.lower)]))) {
        Known& known = known_at[beside.upper_depth];
        if (near.length.first + beside.length.first > known.first) [[likely]]
          continue;
        ExactShortcut* const own = known.shortcut;
        const Length through = near.length + beside.length;
        const std::uint32_t hops = hops_[near.subpath] + hops_[beside.subpath];
        if (!is_shorter(through, hops, own->length, hops_[own->subpath])) continue;
        known.first = through.first;
        own->length = through;
        hops_[own->subpath] = hops;
        parts_[own->subpath] = is_up ? SubpathParts::of(near.subpath, beside.subpath)
                                     : SubpathParts::of(beside.subpath, near.subpath);
      }
    }
  }

  // A shortcut that stayed only for fear of rounding may have got no length.
  ExactShortcuts finish(Way& way) const {
    Buffer<std::uint32_t> first(top_.size() + 1);
    std::uint32_t count = first[0] = 0;
    for (const Rank rank : IdRange<Rank>(top_.size())) {
      for (const ExactShortcut shortcut :
           std::span(way.from(top_.first_link[rank]), way.from(top_.first_link[next_id(rank)]))) {
        if (shortcut.length.is_finite()) way.shortcuts[count++] = shortcut;
      }
      first[index_of(rank) + 1] = count;
    }
    way.shortcuts.resize(count);
    return {std::move(first), std::move(way.shortcuts)};
  }

  const ParetoCore& core_;
  const Hierarchy& top_;
  Objective objective_;
  std::array<Way, 2> ways_;
  IdBuffer<Subpath, std::uint32_t> hops_;  // 0 where the length is infinite
  IdBuffer<Subpath, SubpathParts> parts_;
};

}  // namespace

ExactMetric build_exact_metric(const ParetoCore& core, const ShortestShortcuts& shortest,
                               Objective objective) {
  return ExactCustomisation(core, shortest, objective).run();
}

}  // namespace pathmill
