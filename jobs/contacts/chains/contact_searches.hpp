// One worker's searches over contacts, and the way from their results to checked answers.
#pragma once

#include <memory>
#include <optional>

#include "jobs/adapter.hpp"
#include "jobs/contacts/chains/chain_query.hpp"
#include "kernels/contacts/instants/reach_search.hpp"
#include "kernels/contacts/lasting/hop_sweep.hpp"
#include "kernels/contacts/lasting/restless_sweep.hpp"
#include "kernels/contacts/lasting/swept_bounds.hpp"

namespace pathmill {

// What the workers share.
struct PreparedContacts {
  PreparedContacts() = default;
  PreparedContacts(const Network& network, ArrayStore& store)
      : index(index_contacts(network, store)), timeline(network, index) {}

  ContactIndex index;
  Timeline timeline;
};

// Borrows the network and what is prepared. Each search takes its memory when it is first asked for.
class ContactSearches {
 public:
  ContactSearches(const Network& network, const PreparedContacts& prepared, const SolveOptions& options)
      : contacts_{network, prepared.index, prepared.timeline}, options_(options) {}

  ChainFinder& pairs();
  ReachSearch& reach();
  std::optional<SweptBounds> sweep(ChainQuery limits, TimeDirection direction,
                                   std::span<const VertexId> origins, Allowance& allowance,
                                   bool may_give_up = false);
  // For limits that HopSweep can answer. Null if it gave up.
  const HopSweep* sweep_hops(ChainQuery limits, std::span<const VertexId> sources, Allowance& allowance);
  // The same for RestlessSweep.
  RestlessSweep* sweep_restless(const ChainQuery& limits, std::span<const VertexId> sources,
                                std::span<const VertexId> targets, Allowance& allowance);

  // The row for the two ends in `limits`, of which one may be no_id if there is no chain.
  Answer answer_of(const Query& query, const ChainQuery& limits, ChainResult result, Halt halt);

 private:
  TimedContacts contacts_;
  SolveOptions options_;
  std::unique_ptr<ChainFinder> pairs_;
  std::optional<ReachSearch> reach_;
  std::optional<MultiSourceSweep> sweep_;
  std::optional<HopSweep> hop_sweep_;
  std::optional<RestlessSweep> restless_sweep_;
};

}  // namespace pathmill
