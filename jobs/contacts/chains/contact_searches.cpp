#include "jobs/contacts/chains/contact_searches.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "jobs/contacts/chains/chain_check.hpp"
#include "kernels/contacts/lasting/interval_search.hpp"

namespace pathmill {

ChainFinder& ContactSearches::pairs() {
  if (!pairs_) pairs_ = make_chain_finder(contacts_, options_.instructions);
  return *pairs_;
}

ReachSearch& ContactSearches::reach() {
  if (!reach_) reach_.emplace(contacts_.network.vertex_count, pairs());
  return *reach_;
}

std::optional<SweptBounds> ContactSearches::sweep(ChainQuery limits, TimeDirection direction,
                                                  std::span<const VertexId> origins, Allowance& allowance,
                                                  bool may_give_up) {
  if (!sweep_) sweep_.emplace(contacts_.network.vertex_count);
  limits.source = limits.target = no_id<VertexId>;
  return sweep_bounds(contacts_, limits, direction, origins, *sweep_, allowance, may_give_up);
}

const HopSweep* ContactSearches::sweep_hops(ChainQuery limits, std::span<const VertexId> sources,
                                            Allowance& allowance) {
  if (!hop_sweep_) hop_sweep_.emplace(contacts_.network.vertex_count);
  limits.source = limits.target = no_id<VertexId>;
  const TransmissionGraph graph(contacts_, limits, TimeDirection::forward);
  return hop_sweep_->run(graph, sources, allowance) ? &*hop_sweep_ : nullptr;
}

RestlessSweep* ContactSearches::sweep_restless(const ChainQuery& limits, std::span<const VertexId> sources,
                                               std::span<const VertexId> targets, Allowance& allowance) {
  if (!restless_sweep_) restless_sweep_.emplace(contacts_.network.vertex_count);
  return restless_sweep_->run(contacts_, limits, sources, targets, allowance) ? &*restless_sweep_ : nullptr;
}

Answer ContactSearches::answer_of(const Query& query, const ChainQuery& limits, ChainResult result,
                                  Halt halt) {
  Answer answer = blank_answer(query, result.kernel);
  answer.source = limits.source;
  answer.target = limits.target;
  if (!result.is_decided) {
    answer.status = Status::undecided;
    answer.reason = reason_for(halt);
    answer.lower_bound = {static_cast<double>(result.least_hops)};
  } else if (result.chain.empty()) {
    answer.status = Status::none;
    answer.reason =
        result.least_hops >= contacts_.network.vertex_count ? Reason::unreachable : Reason::too_many_hops;
  } else {
    answer.status = Status::optimal;
    answer.lower_bound = {static_cast<double>(result.chain.size())};
  }
  if (result.chain.empty()) return answer;

  answer.departures = pairs().moments(limits, result.chain);
  answer.steps = std::move(result.chain);
  answer.hops = static_cast<std::uint32_t>(answer.steps.size());
  answer.cost = {static_cast<double>(answer.hops)};
  answer.depart = answer.departures.front();
  answer.arrive = answer.departures.back();
  answer.time = answer.arrive - answer.depart;
  const auto is_avoided = [&](RowId row, Instant moment) {
    return (limits.avoided != nullptr && (*limits.avoided)[index_of(row)] != 0) ||
           (limits.cuts != nullptr && !limits.cuts->allows(row, moment));
  };
  if (const std::string fault = check_chain(contacts_.network, query, answer, is_avoided); !fault.empty()) {
    throw std::logic_error(
        fmt::format("the kernel {} gave a wrong chain for query {} ({}); please report this",
                    name_of(answer.kernel), index_of(query.id), fault));
  }
  if (!options_.wants_paths) {
    answer.steps = std::vector<Step>();
    answer.departures = std::vector<Instant>();
  }
  return answer;
}

}  // namespace pathmill
