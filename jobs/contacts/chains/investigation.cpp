#include "jobs/contacts/chains/investigation.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

namespace pathmill {
namespace {

// However many cases there are, each of these shares a part of one query's effort: the pairs that the sweeps
// leave open, and the links whose shortest walk is not a chain.
constexpr std::uint64_t open_pairs_divisor = 16;
constexpr std::uint64_t hard_links_divisor = 4;
// Fewer sources are quicker one by one.
constexpr std::size_t least_sources_to_sweep = 4;
constexpr std::size_t least_restless_sources_to_sweep = 8;
// Searches under limited waits can be hard, so there are enough pieces to share among threads.
constexpr std::size_t least_restless_pieces = 16;
// An operation of RestlessSweep takes about as long as so many of a search.
constexpr std::uint64_t searched_for_each_swept = 4;

Answer answer_of_kept(Investigator::KeptChain kept) {
  const CaseLink& link = kept.link;
  Answer answer;
  std::tie(answer.source, answer.target, answer.status, answer.reason, answer.kernel, answer.lower_bound) =
      std::tie(link.source, link.target, link.status, link.reason, kept.kernel, kept.least_hops);
  if (link.hops == 0) return answer;
  std::tie(answer.hops, answer.depart, answer.arrive) = std::tie(link.hops, link.depart, link.arrive);
  answer.cost = {static_cast<double>(link.hops)};
  answer.time = link.arrive - link.depart;
  answer.steps = std::move(kept.steps);
  answer.departures = std::move(kept.departures);
  return answer;
}

}  // namespace

Investigator::Investigator(const Network& network, const Query& query, std::vector<VertexId> cases,
                           std::size_t kept_chains, ArrayStore& store)
    : network_(network),
      query_(query),
      cases_(std::move(cases)),
      kept_chains_(kept_chains),
      kernel_(query.forced_kernel == Kernel::none ? Kernel::cascade : query.forced_kernel),
      prepared_(network, store),
      translator_(network),
      case_of_(network.vertex_count, no_case) {
  query_.source = query_.target = no_id<VertexId>;
  chain_limits_ = translator_.of(query_);
  for (std::size_t at = 0; at < cases_.size(); ++at) case_of_[cases_[at]] = at;
  has_free_waits_ = HopSweep::can_answer(network, prepared_.index, chain_limits_);
  if (kernel_ == Kernel::cascade && RestlessSweep::can_answer(network, prepared_.index, chain_limits_)) {
    const std::size_t share = std::min(cases_.size() / least_restless_pieces, RestlessSweep::capacity);
    if (share >= least_restless_sources_to_sweep) sources_in_a_piece_ = share;
    if (has_free_waits_) sources_in_a_piece_ = HopSweep::capacity;
  }
  link_order_.resize(cases_.size());
  std::iota(link_order_.begin(), link_order_.end(), std::size_t{0});
  if (sources_in_a_piece_ > 1) {
    // A sweep starts with its earliest source, so those of one time belong together.
    const TransmissionRule rule(chain_limits_, network.vertices);
    std::ranges::stable_sort(link_order_, {},
                             [&](std::size_t at) { return rule.infectious(cases_[at]).from.value; });
  }
  state_.counts.resize(network.vertex_count);
  state_.targets.resize(cases_.size());
  state_.links.resize(cases_.size());
  state_.chains.resize(cases_.size());
}

std::span<const VertexId> Investigator::block() const {
  return std::span(cases_).subspan(state_.first_case,
                                   std::min(OriginSet::capacity, cases_.size() - state_.first_case));
}

std::uint64_t Investigator::share_of(const Limits& limits, std::uint64_t divisor) const {
  return limits.effort / divisor / cases_.size();
}

std::size_t Investigator::piece_count() const {
  return state_.phase == Phase::sweep ? 1
         : state_.phase == Phase::search_back
             ? block().size()
             : (cases_.size() + sources_in_a_piece() - 1) / sources_in_a_piece();
}

std::function<void()> Investigator::solve(ContactSearches& searches, std::size_t piece,
                                          const Limits& limits) {
  if (state_.phase == Phase::sweep) return sweep(searches, limits);
  return state_.phase == Phase::search_back ? search_back(searches, piece, limits)
                                            : link(searches, piece, limits);
}

void Investigator::end_round() {
  if (state_.phase != Phase::search_back) {
    state_.phase = state_.phase == Phase::sweep ? Phase::search_back : Phase::finished;
    return;
  }
  state_.first_case += block().size();
  state_.swept = {};
  state_.phase = state_.first_case < cases_.size() ? Phase::sweep : Phase::link;
  if (state_.phase == Phase::link) drop_pairs_of_two_groups();
}

void Investigator::drop_pairs_of_two_groups() {
  for (std::size_t source = 0; source < groups_.size(); ++source) {
    std::erase_if(state_.targets[source], [&](VertexId target) {
      return !may_be_linked(groups_[source], groups_[case_of_[target]]);
    });
  }
}

std::function<void()> Investigator::sweep(ContactSearches& searches, const Limits& limits) {
  Allowance allowance(limits);
  std::optional<SweptBounds> swept;
  if (kernel_ == Kernel::cascade)
    swept = searches.sweep(chain_limits_, TimeDirection::backward, block(), allowance);
  if (allowance.halt() == Halt::memory && !limits.is_last_try) return {};
  return [this, swept = std::move(swept)]() mutable {
    state_.is_swept = swept.has_value();
    if (!swept) return;
    for (const auto& [person, reached] : swept->joined) {
      if (case_of_[person] == no_case) {
        state_.counts[person].sure += reached.size();
      } else {
        reached.for_each([this, source = case_of_[person]](std::size_t at) {
          state_.targets[source].push_back(block()[at]);
        });
      }
    }
    state_.swept.open = std::move(swept->open);
  };
}

// Counts the case for the people who may have led to it: those whom the sweep left open, or without a sweep
// everyone.
std::function<void()> Investigator::search_back(ContactSearches& searches, std::size_t place,
                                                const Limits& limits) {
  const std::vector<VertexId> open = state_.swept.open_for(place);
  if (state_.is_swept && open.empty()) return [] {};
  ChainQuery query = chain_limits_;
  query.target = block()[place];
  const std::uint64_t few_searches = 48 * network_.contacts.value().size();  // less would decide little
  std::uint64_t share = share_of(limits, open_pairs_divisor);
  Limits own = limits;
  if (state_.is_swept) {
    // The cases that the sweep has settled leave their shares to the others.
    share = share * block().size() / state_.swept.open_origin_count();
    own.effort = std::min(limits.effort, std::max(share, few_searches));
  }
  Allowance allowance(own);
  const ReachGoal goal{TimeDirection::backward, ChainObjective::any_chain, kernel_,
                       state_.is_swept ? std::optional(std::span(open)) : std::nullopt,
                       std::min(effort_for_hard_pairs(limits), share)};
  std::vector<Reached> rows = searches.reach().run(query, goal, allowance);
  const bool lacked_memory = allowance.halt() == Halt::memory;
  if (lacked_memory && !limits.is_last_try) return {};
  return [this, target = query.target, lacked_memory, rows = std::move(rows)] {
    state_.lacked_memory |= lacked_memory;
    const bool is_unfinished = !rows.empty() && rows.back().person == no_id<VertexId>;
    for (const auto& [person, result] : rows) {
      if (person == no_id<VertexId>) continue;
      if (case_of_[person] != no_case) {
        if (!is_unfinished) state_.targets[case_of_[person]].push_back(target);
        continue;
      }
      Count& count = state_.counts[person];
      ++(result.chain.empty() ? count.open : count.sure);
      count.seen_by_unfinished += is_unfinished ? 1 : 0;
    }
    if (!is_unfinished) return;
    ++state_.unfinished_count;
    for (std::size_t source = 0; source < cases_.size(); ++source) {
      if (cases_[source] != target) state_.targets[source].push_back(target);
    }
  };
}

std::vector<VertexId> Investigator::people_of(std::span<const SourceLinks> all) const {
  std::vector<VertexId> people;
  for (const SourceLinks& links : all) people.push_back(cases_[links.source]);
  return people;
}

// Nothing matters after the last of the sources' targets can have been infected.
ChainQuery Investigator::limits_from(std::span<const SourceLinks> all) const {
  ChainQuery query = chain_limits_;
  const TransmissionRule rule(query, network_.vertices);
  Instant horizon = Instant::always();
  for (const SourceLinks& links : all) {
    for (const VertexId target : links.open) horizon = std::max(horizon, rule.susceptible(target).until);
  }
  query.last_contact.until = std::min(query.last_contact.until, horizon);
  return query;
}

Investigator::KeptChain Investigator::checked(ContactSearches& searches, const ChainQuery& ends,
                                              ChainResult result, Halt halt) const {
  Answer answer = searches.answer_of(query_, ends, std::move(result), halt);
  return {
      {answer.source, answer.target, answer.hops, answer.status, answer.reason, answer.depart, answer.arrive},
      answer.kernel,
      answer.lower_bound,
      std::move(answer.steps),
      std::move(answer.departures)};
}

bool Investigator::search_links(ContactSearches& searches, SourceLinks& links, Allowance& allowance) const {
  ChainQuery query = limits_from({&links, 1});
  query.source = cases_[links.source];
  std::vector<VertexId> targets = std::exchange(links.open, {});
  std::sort(targets.begin(), targets.end());
  const Limits& limits = allowance.limits();
  const ReachGoal goal{TimeDirection::forward, ChainObjective::fewest_hops_then_earliest, kernel_, targets,
                       std::min(effort_for_hard_pairs(limits), share_of(limits, hard_links_divisor))};
  for (Reached& row : searches.reach().run(query, goal, allowance)) {
    query.target = row.person;
    links.chains.push_back(checked(searches, query, std::move(row.result), allowance.halt()));
  }
  return allowance.halt() != Halt::memory;
}

bool Investigator::sweep_free_links(ContactSearches& searches, std::span<SourceLinks> all,
                                    const Limits& limits) const {
  if (all.size() < least_sources_to_sweep) return true;
  Allowance allowance(limits);
  const HopSweep* const sweep = searches.sweep_hops(limits_from(all), people_of(all), allowance);
  ChainQuery query = chain_limits_;
  for (std::size_t at = 0; sweep != nullptr && at < all.size(); ++at) {
    query.source = cases_[all[at].source];
    all[at].chains.reserve(all[at].open.size());
    for (const VertexId target : std::exchange(all[at].open, {})) {
      query.target = target;
      if (Chain chain = sweep->chain_to(target, at); !chain.empty())
        all[at].chains.push_back(checked(searches, query, {std::move(chain), true}, Halt::none));
    }
  }
  return allowance.halt() != Halt::memory;
}

// A search ends once it has met its targets, which among dense contacts is long before a sweep ends. So one
// search goes first, and the sweep is given up where it would cost more than the others.
bool Investigator::sweep_restless_links(ContactSearches& searches, std::span<SourceLinks> all,
                                        const Limits& limits) const {
  if (all.size() < least_restless_sources_to_sweep) return true;
  const auto target_count = [](const SourceLinks& links) { return links.open.size(); };
  Allowance first(limits);
  if (!search_links(searches, *std::ranges::max_element(all, {}, target_count), first)) return false;
  Allowance shared(limits);
  RestlessSweep* sweep = nullptr;
  with_quota(shared, first.spent() / searched_for_each_swept * all.size(), [&](Allowance& part) {
    sweep = searches.sweep_restless(limits_from(all), people_of(all), cases_, part);
  });
  ChainQuery query = chain_limits_;
  for (std::size_t at = 0; sweep != nullptr && at < all.size(); ++at) {
    query.source = cases_[all[at].source];
    all[at].chains.reserve(all[at].open.size());
    Allowance detours({.effort = first.spent(), .stop = limits.stop});
    for (const VertexId target : std::exchange(all[at].open, {})) {
      query.target = target;
      if (Chain chain = sweep->chain_to(target, at, detours); chain.empty()) {
        all[at].open.push_back(target);
      } else {
        all[at].chains.push_back(checked(searches, query, {std::move(chain), true}, Halt::none));
      }
    }
  }
  return shared.halt() != Halt::memory;
}

std::function<void()> Investigator::link(ContactSearches& searches, std::size_t piece, const Limits& limits) {
  std::vector<SourceLinks> found;
  for (std::size_t at = piece * sources_in_a_piece_;
       at < std::min((piece + 1) * sources_in_a_piece_, cases_.size()); ++at) {
    const std::size_t source = link_order_[at];
    if (!state_.targets[source].empty()) found.push_back({source, state_.targets[source]});
  }
  // Another sweep with more memory might give other chains of the same length.
  bool lacked_memory = !(has_free_waits_ ? sweep_free_links(searches, found, limits)
                                         : sweep_restless_links(searches, found, limits));
  for (SourceLinks& links : found) {
    if (lacked_memory && !limits.is_last_try) break;
    Allowance own(limits);
    lacked_memory |= !links.open.empty() && !search_links(searches, links, own);
    const auto is_before = [&](const KeptChain& a, const KeptChain& b) {
      return case_of_[a.link.target] < case_of_[b.link.target];
    };
    if (!std::ranges::is_sorted(links.chains, is_before)) std::ranges::sort(links.chains, is_before);
  }
  if (lacked_memory && !limits.is_last_try) return {};
  return [this, lacked_memory, found = std::move(found)]() mutable {
    state_.lacked_memory |= lacked_memory;
    for (SourceLinks& links : found) {
      state_.targets[links.source] = std::vector<VertexId>();
      state_.links[links.source].reserve(links.chains.size());
      for (KeptChain& chain : links.chains) {
        state_.links[links.source].push_back(chain.link);
        keep(std::move(chain));
      }
    }
  };
}

// The order is total, so the same chains are kept in whichever order they come.
void Investigator::keep(KeptChain chain) {
  std::vector<KeptChain>& kept = state_.chains[case_of_[chain.link.target]];
  if (kept_chains_ == all_chains) return kept.push_back(std::move(chain));
  if (chain.link.hops == 0) return;
  const auto is_nearer = [&](const KeptChain& a, const KeptChain& b) {
    return std::tuple(a.link.hops, a.link.arrive.value, case_of_[a.link.source]) <
           std::tuple(b.link.hops, b.link.arrive.value, case_of_[b.link.source]);
  };
  if (kept.size() == kept_chains_ && !is_nearer(chain, kept.back())) return;
  const auto place = std::upper_bound(kept.begin(), kept.end(), chain, is_nearer);
  kept.insert(place, std::move(chain));
  if (kept.size() > kept_chains_) kept.pop_back();
}

void Investigator::absorb(State other) {
  state_.lacked_memory |= other.lacked_memory;
  for (std::size_t at = 0; at < cases_.size(); ++at) {
    if (other.targets[at].empty() && !state_.targets[at].empty()) {
      state_.targets[at] = std::vector<VertexId>();
      state_.links[at] = std::move(other.links[at]);
    }
    for (KeptChain& chain : other.chains[at]) keep(std::move(chain));
  }
}

std::vector<Origin> Investigator::ranked_origins() const {
  std::vector<Origin> origins;
  for (const VertexId person : state_.counts.ids()) {
    Count count = state_.counts[person];
    if (case_of_[person] == no_case) {
      count.open += state_.unfinished_count - count.seen_by_unfinished;
    } else {
      for (const CaseLink& link : state_.links[case_of_[person]])
        ++(link.hops == 0 ? count.open : count.sure);
    }
    if (count.sure + count.open > 0) origins.push_back({person, count.sure, count.sure + count.open});
  }
  std::sort(origins.begin(), origins.end(), [&](const Origin& a, const Origin& b) {
    return std::tuple(b.cases, case_of_[b.person] != no_case, b.cases_at_most, a.person) <
           std::tuple(a.cases, case_of_[a.person] != no_case, a.cases_at_most, b.person);
  });
  return origins;
}

Investigation Investigator::finish() {
  for (std::size_t source = 0; source < cases_.size(); ++source) {
    std::vector<VertexId> open = std::exchange(state_.targets[source], {});
    std::sort(open.begin(), open.end(), [&](VertexId a, VertexId b) { return case_of_[a] < case_of_[b]; });
    state_.links[source].reserve(open.size());
    for (const VertexId target : open)
      state_.links[source].push_back({cases_[source], target, 0, Status::undecided, Reason::out_of_time});
  }
  Investigation result{{}, {}, ranked_origins()};
  result.links = std::move(state_.links);
  for (std::vector<KeptChain>& to_one : state_.chains) {
    for (KeptChain& kept : std::exchange(to_one, {}))
      result.chains.push_back(answer_of_kept(std::move(kept)));
  }
  std::stable_sort(result.chains.begin(), result.chains.end(),
                   [&](const Answer& a, const Answer& b) { return case_of_[a.source] < case_of_[b.source]; });
  return result;
}

}  // namespace pathmill
