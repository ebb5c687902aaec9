// Sweeps backward from the cases count every person's cases at once, and say which pairs of cases are worth a
// search. Only those get chains. A case's own count is taken from its links, so that the two always agree.
#include "jobs/contacts/chains/investigation.hpp"

#include <algorithm>
#include <mutex>
#include <tuple>

#include "jobs/contacts/chains/contact_searches.hpp"
#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

constexpr std::size_t no_case = static_cast<std::size_t>(-1);
// However many cases there are, each of these shares a part of one query's effort: the pairs that the sweeps
// leave open, and the links whose shortest walk is not a chain.
constexpr std::uint64_t open_pairs_divisor = 16;
constexpr std::uint64_t hard_links_divisor = 4;

class Investigator {
 public:
  Investigator(const Network& network, const Query& query, std::span<const VertexId> cases,
               const Limits& limits, ArrayStore& store)
      : network_(network),
        query_(query),
        cases_(cases),
        limits_(limits),
        kernel_(query.forced_kernel == Kernel::none ? Kernel::cascade : query.forced_kernel),
        prepared_(network, store),
        translator_(network),
        searches_(static_cast<std::size_t>(omp_get_max_threads())),
        case_of_(network.vertex_count, no_case),
        counts_(network.vertex_count),
        targets_(cases.size()) {
    query_.source = query_.target = no_id<VertexId>;
    chain_limits_ = translator_.of(query_);
    for (std::size_t at = 0; at < cases.size(); ++at) case_of_[cases[at]] = at;
  }

  Investigation run() {
    for (std::size_t first = 0; first < cases_.size(); first += OriginSet::capacity)
      count_origins(cases_.subspan(first, std::min(OriginSet::capacity, cases_.size() - first)));
    std::vector<std::vector<Answer>> links(cases_.size());
    parallel_tasks(cases_.size(), [&](std::size_t source) { links[source] = links_from(source); });

    Investigation result;
    for (std::vector<Answer>& from_one : links) {
      for (Answer& link : from_one) {
        ++(link.steps.empty() ? counts_[link.source].open : counts_[link.source].sure);
        result.links.push_back(std::move(link));
      }
    }
    for (const VertexId person : counts_.ids()) {
      const Count& count = counts_[person];
      const std::uint32_t open =
          count.open + (case_of_[person] == no_case ? unfinished_ - count.seen_by_unfinished : 0);
      if (count.sure + open > 0) result.origins.push_back({person, count.sure, count.sure + open});
    }
    std::sort(result.origins.begin(), result.origins.end(), [&](const Origin& a, const Origin& b) {
      return std::tuple(b.cases, case_of_[b.person] != no_case, b.cases_at_most, a.person) <
             std::tuple(a.cases, case_of_[a.person] != no_case, a.cases_at_most, b.person);
    });
    return result;
  }

 private:
  struct Count {
    std::uint32_t sure = 0;
    std::uint32_t open = 0;
    std::uint32_t seen_by_unfinished = 0;
  };

  std::uint64_t share_of_effort(std::uint64_t divisor) const {
    return limits_.effort / divisor / cases_.size();
  }
  std::uint64_t hard_effort(std::uint64_t divisor) const {
    return std::min(effort_for_hard_pairs(limits_), share_of_effort(divisor));
  }

  ContactSearches& own_searches() {
    auto& own = searches_[static_cast<std::size_t>(omp_get_thread_num())];
    if (!own) own = std::make_unique<ContactSearches>(network_, prepared_, SolveOptions{});
    return *own;
  }

  void count_origins(std::span<const VertexId> cases) {
    // A sweep runs alone, so it may use the memory of all threads.
    Limits alone = limits_;
    alone.memory = std::min(limits_.memory, Limits{}.memory / searches_.size()) * searches_.size();
    Allowance shared(alone);
    std::optional<SweptBounds> swept;
    if (kernel_ == Kernel::cascade)
      swept = own_searches().sweep(chain_limits_, TimeDirection::backward, cases, shared);
    if (!swept)
      return parallel_tasks(cases.size(),
                            [&](std::size_t at) { search_back(cases[at], std::nullopt, limits_); });

    for (const auto& [person, reached] : swept->joined) {
      if (case_of_[person] == no_case) counts_[person].sure += reached.size();
    }
    for (std::vector<SweptBounds::Person>* people : {&swept->joined, &swept->open}) {
      std::erase_if(*people, [&](const SweptBounds::Person& each) {
        if (case_of_[each.id] == no_case) return false;
        each.origins.for_each([&](std::size_t at) { targets_[case_of_[each.id]].push_back(cases[at]); });
        return true;
      });
    }
    Limits share = limits_;
    share.effort = share_of_effort(open_pairs_divisor);
    parallel_tasks(cases.size(), [&](std::size_t at) {
      if (const std::vector<VertexId> open = swept->open_for(at); !open.empty())
        search_back(cases[at], open, share);
    });
  }

  // Counts `target` for those of the `open` people, or of everyone, who may have led to it.
  void search_back(VertexId target, std::optional<std::span<const VertexId>> open, const Limits& limits) {
    ChainQuery query = chain_limits_;
    query.target = target;
    Allowance allowance(limits);
    const std::vector<Reached> rows = own_searches().reach().run(
        query,
        {TimeDirection::backward, ChainObjective::any_chain, kernel_, open, hard_effort(open_pairs_divisor)},
        allowance);
    const bool is_unfinished = !rows.empty() && rows.back().person == no_id<VertexId>;
    const std::scoped_lock lock(mutex_);
    for (const auto& [person, result] : rows) {
      if (person == no_id<VertexId>) continue;
      if (case_of_[person] != no_case) {
        if (!is_unfinished) targets_[case_of_[person]].push_back(target);
        continue;
      }
      ++(result.chain.empty() ? counts_[person].open : counts_[person].sure);
      counts_[person].seen_by_unfinished += is_unfinished ? 1 : 0;
    }
    if (!is_unfinished) return;
    ++unfinished_;
    for (std::size_t source = 0; source < cases_.size(); ++source) {
      if (cases_[source] != target) targets_[source].push_back(target);
    }
  }

  std::vector<Answer> links_from(std::size_t source) {
    std::vector<VertexId>& targets = targets_[source];
    if (targets.empty()) return {};
    std::sort(targets.begin(), targets.end());
    ChainQuery query = chain_limits_;
    query.source = cases_[source];
    // Nothing matters after the last of the targets can have been infected.
    const TransmissionRule rule(query, network_.vertices);
    Instant horizon = Instant::always();
    for (const VertexId target : targets) horizon = std::max(horizon, rule.susceptible(target).until);
    query.last_contact.until = std::min(query.last_contact.until, horizon);

    ContactSearches& searches = own_searches();
    Allowance allowance(limits_);
    const ReachGoal goal{TimeDirection::forward, ChainObjective::fewest_hops_then_earliest, kernel_, targets,
                         hard_effort(hard_links_divisor)};
    std::vector<Answer> links;
    for (Reached& row : searches.reach().run(query, goal, allowance)) {
      query.target = row.person;
      links.push_back(searches.answer_of(query_, query, std::move(row.result), allowance.halt()));
    }
    std::sort(links.begin(), links.end(),
              [&](const Answer& a, const Answer& b) { return case_of_[a.target] < case_of_[b.target]; });
    return links;
  }

  const Network& network_;
  Query query_;
  std::span<const VertexId> cases_;
  Limits limits_;
  Kernel kernel_;
  PreparedContacts prepared_;
  ChainQueries translator_;
  ChainQuery chain_limits_;
  std::vector<std::unique_ptr<ContactSearches>> searches_;  // one for each thread
  IdVector<VertexId, std::size_t> case_of_;

  std::mutex mutex_;  // for the three below, while searches run backward
  IdVector<VertexId, Count> counts_;
  std::vector<std::vector<VertexId>> targets_;  // for each case, those to which it may lead
  std::uint32_t unfinished_ = 0;                // the cases whose search has not seen everybody
};

}  // namespace

Investigation investigate(const Network& network, const Query& query, std::span<const VertexId> cases,
                          const Limits& limits, ArrayStore& store) {
  return Investigator(network, query, cases, limits, store).run();
}

}  // namespace pathmill
