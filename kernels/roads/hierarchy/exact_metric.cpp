#include "kernels/roads/hierarchy/exact_metric.hpp"

#include <limits>

namespace pathmill {
namespace {

Subpath subpath_of(Shortcut shortcut) { return id_at<Subpath>(index_of(shortcut)); }

// The first weights of a link's two shortcuts, up and down. They settle nearly every comparison.
struct BothWays {
  using Vector = double __attribute__((vector_size(16)));
  Vector values;

  BothWays reversed() const { return {Vector{values[1], values[0]}}; }
  void shorten(BothWays first, BothWays second) {
    const Vector sum = first.values + second.values;
    values = sum < values ? sum : values;
  }
};

class ExactCustomisation {
 public:
  ExactCustomisation(const Hierarchy& whole, const ParetoCore& core, Objective objective)
      : whole_(whole),
        core_(core),
        top_(core.top),
        objective_(objective),
        first_(top_.link_count()),
        second_(2 * top_.link_count()),
        hops_(second_.size()),
        parts_(second_.size()),
        is_needed_(second_.size()) {}

  ExactMetric run() {
    top_.sweep(true, [&](RankSpan span) { measure(span); });
    top_.sweep(false, [&](RankSpan span) { prune(span); });
    return {needed_shortcuts(shortcut_up), needed_shortcuts(shortcut_down), std::move(parts_),
            std::move(hops_)};
  }

 private:
  // Stands for no path while a shortcut is measured, so that no infinite sum ties with it.
  static constexpr double unmeasured = std::numeric_limits<double>::max();

  Length length_of(Shortcut shortcut) const {
    return {first_[id_at<LinkId>(index_of(shortcut) / 2)].values[index_of(shortcut) % 2], second_[shortcut]};
  }
  void set_length(Shortcut shortcut, Length length) {
    first_[id_at<LinkId>(index_of(shortcut) / 2)].values[index_of(shortcut) % 2] = length.first;
    second_[shortcut] = length.second;
  }

  [[gnu::flatten]] void measure(RankSpan span) {
    IdBuffer<Depth, LinkId> link_at(top_.height());
    const BothWays* const first = first_.data();
    for (const Rank rank : IdRange(span.first, span.last)) {
      for (const Shortcut shortcut : shortcuts_of(top_, rank)) {
        const Subpath subpath = core_.best_subpath(core_.whole_shortcut(whole_, rank, shortcut), objective_);
        set_length(shortcut, subpath == no_id<Subpath> ? Length{unmeasured, unmeasured}
                                                       : Length::of(core_.totals[subpath], objective_));
        hops_[shortcut] = subpath == no_id<Subpath> ? 0 : core_.hops[subpath];
        parts_[shortcut] = SubpathParts::of(subpath);
      }
      look_up_links(top_, rank, link_at);
      for (const LinkFromBelow& below : top_.links_from_below(rank)) {
        const BothWays::Vector near = first_[below.link].reversed().values;
        for_each_beside(top_, below, link_at, [&](LinkId link, LinkId beside) {
          const BothWays::Vector through = near + first[index_of(beside)].values;
          const BothWays::Vector known = first[index_of(link)].values;
          if (through[0] <= known[0]) [[unlikely]]
            shorten(shortcut_up(link), shortcut_down(below.link), shortcut_up(beside));
          if (through[1] <= known[1]) [[unlikely]]
            shorten(shortcut_down(link), shortcut_down(beside), shortcut_up(below.link));
        });
      }
      for (const Shortcut shortcut : shortcuts_of(top_, rank)) {
        if (second_[shortcut] == unmeasured) set_length(shortcut, Length::infinite());
      }
    }
  }

  void shorten(Shortcut shortcut, Shortcut first, Shortcut second) {
    const Length through = length_of(first) + length_of(second);
    const std::uint32_t hops = hops_[first] + hops_[second];
    if (!is_shorter(through, hops, length_of(shortcut), hops_[shortcut])) return;
    set_length(shortcut, through);
    hops_[shortcut] = hops;
    parts_[shortcut] = SubpathParts::of(subpath_of(first), subpath_of(second));
  }

  // Looks at the first weight alone, which needs no branch. A shortcut that only loses a tie stays.
  [[gnu::flatten]] void prune(RankSpan span) {
    Buffer<BothWays> before;
    BothWays* const first = first_.data();
    for (std::size_t index = index_of(span.last); index-- > index_of(span.first);) {
      const auto rank = id_at<Rank>(index);
      const IdRange<LinkId> links = top_.links(rank);
      before.assign(first + links.begin().index, first + links.end().index);
      for (const LinkId near : links) {
        const BothWays known = first_[near];
        BothWays best = known;
        for_each_detour(top_, rank, near, [&](LinkId far, LinkId across) {
          const BothWays between = first[index_of(across)];
          best.shorten(first[index_of(far)], between.reversed());
          first[index_of(far)].shorten(known, between);
        });
        first_[near] = best;
      }
      const BothWays* old = before.data();
      for (const LinkId link : links) {
        const auto is_shortest = (old->values == first_[link].values) & (old->values <= unmeasured);
        is_needed_[shortcut_up(link)] = is_shortest[0] != 0 ? 1 : 0;
        is_needed_[shortcut_down(link)] = is_shortest[1] != 0 ? 1 : 0;
        ++old;
      }
    }
  }

  ExactShortcuts needed_shortcuts(Shortcut (*shortcut_of)(LinkId)) const {
    Buffer<std::uint32_t> first = count_needed(top_, is_needed_, shortcut_of);
    Buffer<ExactShortcut> shortcuts(first.back());
    for_each_needed(top_, is_needed_, shortcut_of, first,
                    [&](std::size_t place, LinkId link, Shortcut shortcut) {
                      shortcuts[place] = {length_of(shortcut), top_.upper_depth[link], subpath_of(shortcut)};
                    });
    return {std::move(first), std::move(shortcuts)};
  }

  const Hierarchy& whole_;
  const ParetoCore& core_;
  const Hierarchy& top_;
  Objective objective_;
  IdBuffer<LinkId, BothWays> first_;
  IdBuffer<Shortcut, double> second_;
  IdBuffer<Shortcut, std::uint32_t> hops_;  // 0 where the length is infinite
  IdBuffer<Shortcut, SubpathParts> parts_;
  IdBuffer<Shortcut, std::uint8_t> is_needed_;
};

}  // namespace

ExactMetric build_exact_metric(const Hierarchy& hierarchy, const ParetoCore& core, Objective objective) {
  return ExactCustomisation(hierarchy, core, objective).run();
}

}  // namespace pathmill
