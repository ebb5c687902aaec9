#include "kernels/roads/hierarchy/pareto_core.hpp"

#include <algorithm>
#include <limits>

#include "kernels/roads/hierarchy/pareto_contraction.hpp"

namespace pathmill {
namespace {

struct TotalsAndHops {
  Totals totals;
  std::uint32_t hops;

  friend TotalsAndHops operator+(const TotalsAndHops& a, const TotalsAndHops& b) {
    return {a.totals + b.totals, a.hops + b.hops};
  }
};

// Dominance in cost and time, and where both tie, in hops. A front is sorted by cost.
struct TotalsRule {
  using Weights = TotalsAndHops;
  using Label = ShortcutLabel<Weights>;

  const EdgeWeights& base;
  const Topology& topology;

  bool is_open(RowId row) const { return base.totals[row].cost.is_finite(); }
  Weights weights_of(RowId row) const { return {base.totals[row], hops_of(topology, row)}; }

  // Without branches, since fronts are short and the outcome is hard to predict.
  [[gnu::always_inline]] static bool is_dominated(const std::vector<Label>& front, const Weights& weights) {
    const auto [cost, time] = weights.totals;
    unsigned count = 0;
    for (const Label& label : front) {
      const Totals known = label.weights.totals;
      count += unsigned{known.cost <= cost} & unsigned{known.time <= time} &
               (unsigned{label.weights.hops <= weights.hops} | unsigned{known.cost < cost} |
                unsigned{known.time < time});
    }
    return count > 0;
  }

  [[gnu::always_inline]] static void offer(std::vector<Label>& front, const Weights& weights,
                                           LabelParts parts) {
    if (is_dominated(front, weights)) return;
    std::size_t cheaper = 0;
    std::size_t not_faster = 0;
    for (const Label& label : front) {
      cheaper += std::size_t{label.weights.totals.cost < weights.totals.cost};
      not_faster += std::size_t{label.weights.totals.time >= weights.totals.time};
    }
    if (cheaper == not_faster) {
      front.emplace_back();
      std::copy_backward(front.data() + cheaper, &front.back(), front.data() + front.size());
    } else if (not_faster > cheaper + 1) {
      front.erase(front.begin() + static_cast<std::ptrdiff_t>(cheaper + 1),
                  front.begin() + static_cast<std::ptrdiff_t>(not_faster));
    }
    front[cheaper] = {weights, parts};
  }

  static Weights ideal(std::span<const Label> labels) {
    return {{labels.front().weights.totals.cost, labels.back().weights.totals.time}, 0};
  }
};

bool fits_32_bits(Totals totals) {
  return std::max(totals.cost.value, totals.time.value) <= std::numeric_limits<std::uint32_t>::max();
}

}  // namespace

void number_core(const Hierarchy& hierarchy, const IdBuffer<Rank, std::uint8_t>& is_core,
                 ContractedCells& cells) {
  const auto before =
      offsets_of(hierarchy.size(), [&](std::size_t rank) { return is_core[id_at<Rank>(rank)]; });
  IdBuffer<Rank, Rank> core_rank(hierarchy.size());
  IdBuffer<Rank, Rank> whole_rank(before.back());
  parallel_for<Rank>(hierarchy.size(), [&](Rank rank) {
    core_rank[rank] = is_core[rank] != 0 ? Rank{before[index_of(rank)]} : no_id<Rank>;
    if (is_core[rank] != 0) whole_rank[core_rank[rank]] = rank;
  });
  cells.core_rank = std::move(core_rank);
  cells.whole_rank = std::move(whole_rank);
  cells.top = top_part(hierarchy, cells.whole_rank, cells.core_rank);
}

ParetoCore build_pareto_core(const Hierarchy& hierarchy, const Topology& topology, const EdgeWeights& weights,
                             std::uint32_t cell_size) {
  ParetoContraction contraction(hierarchy, topology, TotalsRule{weights, topology}, cell_size);
  const EdgeWeights::Summary& scales = weights.summary();
  const bool is_narrow =
      scales.cost.is_whole != 0 && scales.time.is_whole != 0 &&
      contraction.all_of([](const TotalsAndHops& found) { return fits_32_bits(found.totals); });
  Buffer<SubpathTotals::Narrow> narrow(is_narrow ? contraction.subpath_count() : 0);
  Buffer<Totals> wide(is_narrow ? 0 : contraction.subpath_count());
  Buffer<std::uint16_t> hops(contraction.subpath_count());
  ParetoCore core;
  contraction.finish(core, [&](std::size_t subpath, const TotalsAndHops& found) {
    const Totals totals = found.totals;
    hops[subpath] = static_cast<std::uint16_t>(found.hops);
    if (is_narrow) {
      narrow[subpath] = {static_cast<std::uint32_t>(totals.cost.value),
                         static_cast<std::uint32_t>(totals.time.value)};
    } else {
      wide[subpath] = totals;
    }
  });
  core.hops = std::move(hops);
  core.totals = {std::move(narrow), std::move(wide)};
  return core;
}

}  // namespace pathmill
