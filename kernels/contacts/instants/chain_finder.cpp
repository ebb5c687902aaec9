#include "kernels/contacts/instants/chain_finder.hpp"

namespace pathmill {

ChainResult ChainFinder::between(ChainQuery query, ChainObjective objective, Kernel kernel,
                                 Allowance& allowance, Hops lower) {
  if (objective == ChainObjective::earliest_arrival) return earliest_arrival(query, kernel, allowance);
  HopBounds bounds(query.max_hops, objective == ChainObjective::any_chain ? HopBounds::Aim::any_chain
                                                                          : HopBounds::Aim::fewest_hops);
  bounds.rule_out_below(lower);
  ChainResult best = settle(query, kernel, bounds, allowance);
  if (objective != ChainObjective::fewest_hops_then_earliest || !best.is_decided || best.chain.empty())
    return best;

  query.max_hops = static_cast<Hops>(best.chain.size());
  ChainResult earliest = earliest_arrival(query, kernel, allowance);
  if (earliest.kernel != kernel) best.kernel = earliest.kernel;
  if (!earliest.chain.empty()) best.chain = std::move(earliest.chain);
  best.is_decided = earliest.is_decided;
  return best;
}

}  // namespace pathmill
