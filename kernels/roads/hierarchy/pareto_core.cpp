#include "kernels/roads/hierarchy/pareto_core.hpp"

#include <algorithm>
#include <limits>
#include <tuple>
#include <type_traits>
#include <utility>

#include "kernels/roads/hierarchy/pareto_contraction.hpp"

namespace pathmill {
namespace {

constexpr std::uint32_t most_in_31_bits = std::numeric_limits<std::int32_t>::max();

template <class Number>
struct TotalsAndHops {
  Number cost;
  Number time;
  std::uint32_t hops;

  friend TotalsAndHops operator+(const TotalsAndHops& a, const TotalsAndHops& b) {
    return {a.cost + b.cost, a.time + b.time, a.hops + b.hops};
  }
};

template <class Number>
struct RowWeigher {
  using Weights = TotalsAndHops<Number>;
  using Label = ShortcutLabel<Weights>;

  const EdgeWeights& base;
  const Topology& topology;

  void prefetch(RowId row) const { __builtin_prefetch(&base.totals[row]); }
  bool is_open(RowId row) const { return base.totals[row].cost.is_finite(); }
  Weights weights_of(RowId row) const {
    const Totals totals = base.totals[row];
    return {static_cast<Number>(totals.cost.value), static_cast<Number>(totals.time.value),
            hops_of(topology, row)};
  }
  static bool may_be_added(const Weights& weights) {
    return !std::is_integral_v<Number> || std::max(weights.cost, weights.time) <= most_in_31_bits;
  }
};

// Dominance in cost and time, and where both tie, in hops. A front is sorted by cost.
template <class Number>
struct TotalsRule : RowWeigher<Number> {
  using Weights = TotalsAndHops<Number>;
  using Label = ShortcutLabel<Weights>;
  using Front = std::vector<Label>;

  // Without branches, since fronts are short and the outcome is hard to predict.
  [[gnu::always_inline]] static bool is_dominated(const Front& front, const Weights& weights) {
    const auto [cost, time, hops] = weights;
    unsigned count = 0;
    for (const Label& label : front) {
      const Weights& known = label.weights;
      count += unsigned{known.cost <= cost} & unsigned{known.time <= time} &
               (unsigned{known.hops <= hops} | unsigned{known.cost < cost} | unsigned{known.time < time});
    }
    return count > 0;
  }

  // By the two ends alone, which is all that most fronts have, since a loop would be mispredicted.
  [[gnu::always_inline]] static bool is_surely_dominated(const Front& front, const Weights& weights) {
    if (front.empty()) return false;
    const Weights& cheapest = front.front().weights;
    const Weights& fastest = front.back().weights;
    return ((unsigned{cheapest.cost < weights.cost} & unsigned{cheapest.time <= weights.time}) |
            (unsigned{fastest.cost <= weights.cost} & unsigned{fastest.time < weights.time})) != 0;
  }

  [[gnu::always_inline]] static void offer(Front& front, const Weights& weights, SubpathParts parts) {
    if (front.empty()) return front.push_back({weights, parts});
    if (!is_dominated(front, weights)) insert(front, {weights, parts});
  }

  static void insert(Front& front, const Label& added) {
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

// Keeps only the best subpath under one objective.
template <class Number, Objective objective>
struct BestRule : RowWeigher<Number> {
  using Weights = TotalsAndHops<Number>;
  using Label = ShortcutLabel<Weights>;

  // Holds one label, or none.
  struct Front {
    static constexpr Number worst = std::numeric_limits<Number>::has_infinity
                                        ? std::numeric_limits<Number>::infinity()
                                        : std::numeric_limits<Number>::max();
    static constexpr Weights none{worst, worst, ~0U};
    Label best{none, {}};

    std::size_t size() const { return best.weights.hops == none.hops ? 0 : 1; }
    const Label* data() const { return &best; }
    const Label* begin() const { return data(); }
    const Label* end() const { return data() + size(); }
    void clear() { best.weights = none; }
  };

  static auto key_of(const Weights& weights) {
    const auto [cost, time, hops] = weights;
    const auto [first, second] = objective == Objective::cost ? std::pair(cost, time) : std::pair(time, cost);
    if constexpr (std::is_integral_v<Number>) {
      return std::pair(std::uint64_t{first} << 32 | second, hops);
    } else {
      return std::tuple(first, second, hops);
    }
  }
  static bool is_surely_dominated(const Front& front, const Weights& weights) {
    return key_of(front.best.weights) <= key_of(weights);
  }
  static void offer(Front& front, const Weights& weights, SubpathParts parts) {
    if (key_of(weights) < key_of(front.best.weights)) front.best = {weights, parts};
  }
  static Weights ideal(std::span<const Label> labels) { return labels.front().weights; }
};

// Whole weights are added in 32 bits, unless so many would overflow that the core would grow large.
bool are_weights_narrow(const EdgeWeights& weights) {
  constexpr double long_subpath = 256;  // edges
  const auto is_narrow = [&](const TickScale& scale) {
    return scale.is_whole != 0 &&
           long_subpath * scale.sum <= most_in_31_bits * static_cast<double>(weights.totals.size());
  };
  return is_narrow(weights.summary().cost) && is_narrow(weights.summary().time) &&
         std::all_of(weights.totals.begin(), weights.totals.end(), [&](Totals edge) {
           return !edge.cost.is_finite() || std::max(edge.cost.value, edge.time.value) <= most_in_31_bits;
         });
}

template <class Number>
struct TotalsStore {
  using Stored = std::conditional_t<std::is_integral_v<Number>, SubpathTotals::Narrow, Totals>;
  Buffer<Stored> totals;
  Buffer<std::uint16_t> hops;

  void reserve(std::size_t count) {
    totals.reserve(count);
    hops.reserve(count);
  }
  void resize(std::size_t count) {
    totals.resize(count);
    hops.resize(count);
  }
  void set(std::size_t subpath, const TotalsAndHops<Number>& weights) {
    if constexpr (std::is_integral_v<Number>) {
      totals[subpath] = {weights.cost, weights.time};
    } else {
      totals[subpath] = {{weights.cost}, {weights.time}};
    }
    hops[subpath] = static_cast<std::uint16_t>(weights.hops);
  }
};

template <class Number, class Rule>
ParetoCore contract_totals(const EliminationTree& tree, const Topology& topology, const EdgeWeights& weights,
                           std::uint32_t cell_size) {
  ParetoCore core;
  TotalsStore<Number> store;
  ParetoContraction<Rule, TotalsStore<Number>>(tree, store, core)
      .run(topology, {{weights, topology}}, cell_size);
  core.hops = std::move(store.hops);
  if constexpr (std::is_integral_v<Number>) {
    core.totals.narrow = std::move(store.totals);
  } else {
    core.totals.wide = std::move(store.totals);
  }
  return core;
}

template <class Number>
using CheapestRule = BestRule<Number, Objective::cost>;
template <class Number>
using FastestRule = BestRule<Number, Objective::time>;

template <template <class> class Rule>
ParetoCore contract_by(const EliminationTree& tree, const Topology& topology, const EdgeWeights& weights,
                       std::uint32_t cell_size) {
  return are_weights_narrow(weights)
             ? contract_totals<std::uint32_t, Rule<std::uint32_t>>(tree, topology, weights, cell_size)
             : contract_totals<double, Rule<double>>(tree, topology, weights, cell_size);
}

}  // namespace

ParetoCore build_pareto_core(const EliminationTree& tree, const Topology& topology,
                             const EdgeWeights& weights, std::uint32_t cell_size) {
  return contract_by<TotalsRule>(tree, topology, weights, cell_size);
}

ParetoCore build_core_for(Objective objective, const EliminationTree& tree, const Topology& topology,
                          const EdgeWeights& weights, std::uint32_t cell_size) {
  return objective == Objective::cost ? contract_by<CheapestRule>(tree, topology, weights, cell_size)
                                      : contract_by<FastestRule>(tree, topology, weights, cell_size);
}

}  // namespace pathmill
