#include "kernels/roads/hierarchy/exact_metric.hpp"

namespace pathmill {
namespace {

Subpath subpath_of(Shortcut shortcut) { return id_at<Subpath>(index_of(shortcut)); }

class ExactCustomisation {
 public:
  ExactCustomisation(const Hierarchy& whole, const ParetoCore& core, Objective objective)
      : whole_(whole),
        core_(core),
        top_(core.top),
        objective_(objective),
        length_(2 * top_.link_count()),
        hops_(length_.size()),
        parts_(length_.size()),
        is_needed_(length_.size()) {}

  ExactMetric run() {
    top_.sweep(true, [&](RankSpan span) { measure(span); });
    top_.sweep(false, [&](RankSpan span) { prune(span); });
    return {needed_shortcuts(shortcut_up), needed_shortcuts(shortcut_down), std::move(parts_),
            std::move(hops_)};
  }

 private:
  void measure(RankSpan span) {
    IdBuffer<Depth, LinkId> link_at(top_.height());
    for (const Rank rank : IdRange(span.first, span.last)) {
      for (const Shortcut shortcut : shortcuts_of(top_, rank)) {
        const Subpath subpath = core_.best_subpath(core_.whole_shortcut(whole_, rank, shortcut), objective_);
        length_[shortcut] =
            subpath == no_id<Subpath> ? Length::infinite() : Length::of(core_.totals[subpath], objective_);
        hops_[shortcut] = subpath == no_id<Subpath> ? 0 : core_.hops[subpath];
        parts_[shortcut] = SubpathParts::of(subpath);
      }
      look_up_links(top_, rank, link_at);
      for (const LinkFromBelow& below : top_.links_from_below(rank)) {
        for_each_triangle(top_, below, link_at, [&](Shortcut shortcut, Shortcut first, Shortcut second) {
          if (shorten(shortcut, first, second))
            parts_[shortcut] = SubpathParts::of(subpath_of(first), subpath_of(second));
        });
      }
      for (const Shortcut shortcut : shortcuts_of(top_, rank))
        is_needed_[shortcut] = length_[shortcut].is_finite() ? 1 : 0;
    }
  }

  void prune(RankSpan span) {
    for (std::size_t index = index_of(span.last); index-- > index_of(span.first);) {
      for_each_detour(top_, id_at<Rank>(index), [&](Shortcut shortcut, Shortcut first, Shortcut second) {
        if (shorten(shortcut, first, second)) is_needed_[shortcut] = 0;
      });
    }
  }

  [[gnu::always_inline]] bool shorten(Shortcut shortcut, Shortcut first, Shortcut second) {
    const Length through = length_[first] + length_[second];
    if (through.first > length_[shortcut].first) return false;
    const std::uint32_t hops = hops_[first] + hops_[second];
    if (!is_shorter(through, hops, length_[shortcut], hops_[shortcut])) return false;
    hops_[shortcut] = hops;
    length_[shortcut] = through;
    return true;
  }

  ExactShortcuts needed_shortcuts(Shortcut (*shortcut_of)(LinkId)) const {
    Buffer<std::uint32_t> first = count_needed(top_, is_needed_, shortcut_of);
    Buffer<ExactShortcut> shortcuts(first.back());
    for_each_needed(top_, is_needed_, shortcut_of, first,
                    [&](std::size_t place, LinkId link, Shortcut shortcut) {
                      shortcuts[place] = {length_[shortcut], top_.upper_depth[link], subpath_of(shortcut)};
                    });
    return {std::move(first), std::move(shortcuts)};
  }

  const Hierarchy& whole_;
  const ParetoCore& core_;
  const Hierarchy& top_;
  Objective objective_;
  IdBuffer<Shortcut, Length> length_;
  IdBuffer<Shortcut, std::uint32_t> hops_;  // 0 where the length is infinite
  IdBuffer<Shortcut, SubpathParts> parts_;
  IdBuffer<Shortcut, std::uint8_t> is_needed_;
};

}  // namespace

ExactMetric build_exact_metric(const Hierarchy& hierarchy, const ParetoCore& core, Objective objective) {
  return ExactCustomisation(hierarchy, core, objective).run();
}

}  // namespace pathmill
