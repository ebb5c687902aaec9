#include "kernels/roads/hierarchy/pareto_core.hpp"

#include <algorithm>
#include <limits>
#include <type_traits>
#include <utility>

#include "kernels/roads/hierarchy/pareto_contraction.hpp"

namespace pathmill {
namespace {

template <class Number>
struct TotalsAndHops {
  Number cost;
  Number time;
  std::uint32_t hops;

  friend TotalsAndHops operator+(const TotalsAndHops& a, const TotalsAndHops& b) {
    return {a.cost + b.cost, a.time + b.time, a.hops + b.hops};
  }
};

// Dominance in cost and time, and where both tie, in hops. A front is sorted by cost.
template <class Number>
struct TotalsRule {
  using Weights = TotalsAndHops<Number>;
  using Label = ShortcutLabel<Weights>;

  const EdgeWeights& base;
  const Topology& topology;

  bool is_open(RowId row) const { return base.totals[row].cost.is_finite(); }
  Weights weights_of(RowId row) const {
    const Totals totals = base.totals[row];
    return {static_cast<Number>(totals.cost.value), static_cast<Number>(totals.time.value),
            hops_of(topology, row)};
  }

  // Without branches, since fronts are short and the outcome is hard to predict.
  [[gnu::always_inline]] static bool is_dominated(const std::vector<Label>& front, const Weights& weights) {
    const auto [cost, time, hops] = weights;
    unsigned count = 0;
    for (const Label& label : front) {
      const Weights& known = label.weights;
      count += unsigned{known.cost <= cost} & unsigned{known.time <= time} &
               (unsigned{known.hops <= hops} | unsigned{known.cost < cost} | unsigned{known.time < time});
    }
    return count > 0;
  }

  [[gnu::always_inline]] static void offer(std::vector<Label>& front, const Weights& weights,
                                           LabelParts parts) {
    if (front.empty()) return front.push_back({weights, parts});
    if (!is_dominated(front, weights)) insert(front, {weights, parts});
  }

  static void insert(std::vector<Label>& front, const Label& added) {
    std::size_t cheaper = 0;
    std::size_t not_faster = 0;
    for (const Label& label : front) {
      cheaper += std::size_t{label.weights.cost < added.weights.cost};
      not_faster += std::size_t{label.weights.time >= added.weights.time};
    }
    if (cheaper == not_faster) {
      front.push_back(added);
      for (std::size_t place = front.size() - 1; place > cheaper; --place)
        std::swap(front[place], front[place - 1]);
      return;
    }
    front[cheaper] = added;
    if (not_faster > cheaper + 1) {
      front.erase(front.begin() + static_cast<std::ptrdiff_t>(cheaper + 1),
                  front.begin() + static_cast<std::ptrdiff_t>(not_faster));
    }
  }

  static Weights ideal(std::span<const Label> labels) {
    return {labels.front().weights.cost, labels.back().weights.time, 0};
  }
};

constexpr double most_in_32_bits = std::numeric_limits<std::uint32_t>::max();

bool has_whole_ticks(const EdgeWeights& weights) {
  return weights.summary().cost.is_whole != 0 && weights.summary().time.is_whole != 0;
}

// A subpath passes no rank twice and stays within one cell, and a contraction only ever adds up two of them.
bool do_all_sums_fit_32_bits(const EdgeWeights& weights, std::uint32_t cell_size) {
  const double most = most_in_32_bits / (2 * (cell_size + 1.0));
  return has_whole_ticks(weights) &&
         std::all_of(weights.totals.begin(), weights.totals.end(), [&](Totals edge) {
           return !edge.cost.is_finite() || std::max(edge.cost.value, edge.time.value) <= most;
         });
}

template <class Number>
ParetoCore contract_totals(const Hierarchy& hierarchy, const Topology& topology, const EdgeWeights& weights,
                           std::uint32_t cell_size) {
  using Weights = TotalsAndHops<Number>;
  ParetoContraction contraction(hierarchy, topology, TotalsRule<Number>{weights, topology}, cell_size);
  const bool is_narrow =
      std::is_integral_v<Number> || (has_whole_ticks(weights) && contraction.all_of([](const Weights& found) {
        return std::max(found.cost, found.time) <= most_in_32_bits;
      }));
  Buffer<SubpathTotals::Narrow> narrow(is_narrow ? contraction.subpath_count() : 0);
  Buffer<Totals> wide(is_narrow ? 0 : contraction.subpath_count());
  Buffer<std::uint16_t> hops(contraction.subpath_count());
  ParetoCore core;
  contraction.finish(core, [&](std::size_t subpath, const Weights& found) {
    hops[subpath] = static_cast<std::uint16_t>(found.hops);
    if (is_narrow) {
      narrow[subpath] = {static_cast<std::uint32_t>(found.cost), static_cast<std::uint32_t>(found.time)};
    } else {
      wide[subpath] = {{static_cast<double>(found.cost)}, {static_cast<double>(found.time)}};
    }
  });
  core.hops = std::move(hops);
  core.totals = {std::move(narrow), std::move(wide)};
  return core;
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
  return do_all_sums_fit_32_bits(weights, cell_size)
             ? contract_totals<std::uint32_t>(hierarchy, topology, weights, cell_size)
             : contract_totals<double>(hierarchy, topology, weights, cell_size);
}

}  // namespace pathmill
