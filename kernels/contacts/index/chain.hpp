// The question that every contact kernel answers, and the state of its answer.
//
// A walk is a sequence of contacts in which each gap is within the limits of the person who waits.
// A chain is a walk in which nobody appears twice: the restless path of the literature.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "kernels/contacts/index/contact_cuts.hpp"
#include "kernels/model/answer.hpp"

namespace pathmill {

using Hops = std::uint32_t;
inline constexpr Hops endless_hops = std::numeric_limits<Hops>::max() / 4;  // sums do not wrap

using Chain = std::vector<Step>;

struct TimeWindow {
  Instant from = Instant::always();
  Instant until = Instant::never();

  bool holds(Instant time) const { return from <= time && time <= until; }
  bool is_empty() const { return until < from; }
  friend TimeWindow operator&(TimeWindow a, TimeWindow b) {
    return {std::max(a.from, b.from), std::min(a.until, b.until)};
  }
};

struct ChainQuery {
  VertexId source = no_id<VertexId>;
  VertexId target = no_id<VertexId>;
  Duration min_wait;
  Duration max_wait = Duration::infinite();
  TimeWindow first_contact;
  TimeWindow last_contact;
  Hops max_hops = endless_hops;
  // If given, the source's two waits count from this moment. See first_contact_of().
  std::optional<Instant> source_infected{};
  const std::vector<std::uint8_t>* avoided = nullptr;  // not 0 for each contact that may not be used
  const ContactCuts* cuts = nullptr;  // of the contacts that may be used for a part of their time
};

enum class ChainObjective : std::uint8_t {
  fewest_hops,
  fewest_hops_then_earliest,
  earliest_arrival,
  any_chain
};

struct ChainResult {
  Chain chain;              // the best that was found, if any
  bool is_decided = false;  // the chain is the best there is, or there is none
  Hops least_hops = 1;      // proved; above endless_hops if no chain of any length exists
  Kernel kernel = Kernel::cascade;
};

// What is proved so far about one question. Kernels tighten the two bounds until they cross.
class HopBounds {
 public:
  enum class Aim : std::uint8_t { fewest_hops, any_chain };

  explicit HopBounds(Hops max_hops, Aim aim = Aim::fewest_hops) : upper_(max_hops), aim_(aim) {}

  Hops lower() const { return lower_; }  // no chain has fewer hops
  Hops upper() const { return upper_; }  // chains of more hops are of no interest
  bool is_settled() const { return lower_ > upper_; }
  bool is_open_within(Hops hops) const { return lower_ <= std::min(hops, upper_); }
  const Chain& chain() const { return chain_; }

  void rule_out_below(Hops hops) { lower_ = std::max(lower_, hops); }
  // Records that a search for chains of interest with at most `hops` hops has missed none.
  void exhaust(Hops hops) { rule_out_below(std::min(hops, upper_) + 1); }

  void offer(Chain chain) {
    if (chain.size() > upper_) return;
    upper_ = aim_ == Aim::any_chain ? 0 : static_cast<Hops>(chain.size() - 1);
    chain_ = std::move(chain);
  }

 private:
  Hops lower_ = 1;
  Hops upper_;
  Aim aim_;
  Chain chain_;
};

// Whether nobody appears twice on a walk. Searches never return to the source, so it needs no check.
inline bool is_chain(const std::vector<Step>& walk) {
  std::vector<VertexId> people;
  people.reserve(walk.size());
  for (const Step& step : walk) people.push_back(step.vertex);
  std::sort(people.begin(), people.end());
  return std::adjacent_find(people.begin(), people.end()) == people.end();
}

// Runs search(part) on at most `quota` operations of `whole`. Running out of the quota does not halt `whole`.
template <class Search>
void with_quota(Allowance& whole, std::uint64_t quota, Search search) {
  if (!whole.spend(0)) return;
  Limits limits = whole.limits();
  limits.effort = std::min(quota, limits.effort - whole.spent());
  Allowance part(limits);
  search(part);
  if (part.halt() == Halt::memory) (void)whole.may_hold(std::numeric_limits<std::size_t>::max());
  (void)whole.spend(part.spent());
}

}  // namespace pathmill
