#include "jobs/contacts/chains/contact_solver.hpp"

#include <algorithm>
#include <tuple>

namespace pathmill {
namespace {

TimeDirection direction_of(const Query& query) {
  return query.source == no_id<VertexId> ? TimeDirection::backward : TimeDirection::forward;
}

ChainObjective chain_objective_of(const Query& query) {
  return query.kind == Kind::fastest ? ChainObjective::earliest_arrival : ChainObjective::fewest_hops;
}

Answer empty_chain_answer(const Query& query, Kernel kernel) {
  Answer answer = blank_answer(query, kernel);
  answer.status = Status::optimal;
  answer.cost = answer.lower_bound = {0};
  answer.time = {0};
  answer.depart = answer.arrive = {query.fields.number(Field::depart)};
  return answer;
}

Answer size_answer(const Query& query, Kernel kernel, std::size_t least, std::size_t most, Halt halt) {
  Answer answer = blank_answer(query, kernel);
  answer.lower_bound = {static_cast<double>(least)};
  answer.figures[Figure::upper_bound] = static_cast<double>(most);
  if (least == most) {
    answer.status = Status::optimal;
    answer.figures[Figure::size] = static_cast<double>(least);
  } else {
    answer.reason = reason_for(halt);
  }
  return answer;
}

class ContactSolver final : public StreamingSolver {
 public:
  ContactSolver(const Network& network, const PreparedContacts& prepared, const SolveOptions& options)
      : others_(network.vertex_count - 1), translator_(network), searches_(network, prepared, options) {}

  void solve_in_parts(const Group& group, const Limits& limits, const TakeAnswers& take) override {
    std::vector<Answer> answers;
    if (group.queries.front().kind == Kind::size) {
      answer_sizes(group, limits, answers);
      return take(answers);
    }
    for (const Query& query : group.queries) {
      Allowance allowance(limits);
      if (query.source == no_id<VertexId> || query.target == no_id<VertexId>) {
        answer_everyone(query, group.kernel, allowance, answers);
      } else {
        answers.push_back(answer_pair(query, group.kernel, allowance));
      }
      take(answers);
    }
  }

 private:
  Answer answer_pair(const Query& query, Kernel kernel, Allowance& allowance) {
    if (query.source == query.target) return empty_chain_answer(query, kernel);
    const ChainQuery limits = translator_.of(query);
    ChainResult result = searches_.pairs().between(limits, chain_objective_of(query), kernel, allowance);
    return searches_.answer_of(query, limits, std::move(result), allowance.halt());
  }

  void answer_everyone(const Query& query, Kernel kernel, Allowance& allowance,
                       std::vector<Answer>& answers) {
    const TimeDirection direction = direction_of(query);
    ChainQuery limits = translator_.of(query);
    auto rows = searches_.reach().run(limits, {direction, chain_objective_of(query), kernel}, allowance);
    if (rows.empty())
      rows.push_back({no_id<VertexId>, {{}, true, limits.max_hops > 0 ? endless_hops + 1 : 1, kernel}});
    const std::size_t first = answers.size();
    for (Reached& row : rows) {
      (direction == TimeDirection::forward ? limits.target : limits.source) = row.person;
      answers.push_back(searches_.answer_of(query, limits, std::move(row.result), allowance.halt()));
    }
    if (query.kind != Kind::fastest) return;
    const auto begin = answers.begin() + static_cast<std::ptrdiff_t>(first);
    const auto end =
        std::find_if(begin, answers.end(), [](const Answer& row) { return row.status != Status::optimal; });
    std::sort(begin, end, [](const Answer& a, const Answer& b) {
      return std::tie(a.arrive.value, a.hops, a.target) < std::tie(b.arrive.value, b.hops, b.target);
    });
  }

  // Adds to `surely` those of the `open` people, or of everyone, to whom a search from the one end finds a
  // chain.
  Answer count(const Query& query, Kernel kernel, std::size_t surely,
               std::optional<std::span<const VertexId>> open, const Limits& limits) {
    if (open && open->empty()) return size_answer(query, kernel, surely, surely, Halt::none);
    Allowance allowance(limits);
    const ReachGoal goal{direction_of(query), ChainObjective::any_chain, kernel, open,
                         effort_for_hard_pairs(limits)};
    std::size_t most = surely;
    for (const Reached& row : searches_.reach().run(translator_.of(query), goal, allowance)) {
      surely += row.result.chain.empty() ? 0U : 1U;
      most = row.person == no_id<VertexId> ? others_ : most + 1;
      if (row.result.kernel != goal.kernel) kernel = row.result.kernel;
    }
    return size_answer(query, kernel, surely, most, allowance.halt());
  }

  // For rows whose chains reach few people. Answers all of them, or none if one needs more than a brief
  // search.
  bool count_one_by_one(const Group& group, Limits limits, std::uint64_t effort_of_chains,
                        std::vector<Answer>& answers) {
    limits.effort = std::min(limits.effort, 8 * effort_of_chains + (1 << 20));
    for (const Query& query : group.queries) {
      answers.push_back(count(query, group.kernel, 0, std::nullopt, limits));
      if (answers.back().status == Status::optimal) continue;
      answers.clear();
      return false;
    }
    return true;
  }

  void answer_sizes(const Group& group, const Limits& limits, std::vector<Answer>& answers) {
    const Query& first = group.queries.front();
    const TimeDirection direction = direction_of(first);
    std::vector<VertexId> origins;
    for (const Query& query : group.queries)
      origins.push_back(direction == TimeDirection::forward ? query.source : query.target);
    Allowance shared(limits);
    std::optional<SweptBounds> swept;
    if (group.kernel == Kernel::cascade)
      swept = searches_.sweep(translator_.of(first), direction, origins, shared, true);
    if (swept && swept->effort_of_chains > 0) {
      if (count_one_by_one(group, limits, swept->effort_of_chains, answers)) return;
      swept = searches_.sweep(translator_.of(first), direction, origins, shared);
    }
    std::vector<std::size_t> surely(origins.size());
    for (std::size_t at = 0; swept && at < swept->joined.size(); ++at)
      swept->joined[at].origins.for_each([&](std::size_t origin) { ++surely[origin]; });

    for (std::size_t origin = 0; origin < origins.size(); ++origin) {
      const Query& query = group.queries[origin];
      if (shared.halt() == Halt::memory && !limits.is_last_try) {
        answers.push_back(size_answer(query, group.kernel, 0, others_, Halt::memory));
      } else if (swept) {
        answers.push_back(count(query, group.kernel, surely[origin], swept->open_for(origin), limits));
      } else {
        answers.push_back(count(query, group.kernel, 0, std::nullopt, limits));
      }
    }
  }

  std::size_t others_;
  ChainQueries translator_;
  ContactSearches searches_;
};

}  // namespace

std::unique_ptr<Solver> make_contact_solver(const Network& network, const PreparedContacts& prepared,
                                            const SolveOptions& options) {
  return std::make_unique<ContactSolver>(network, prepared, options);
}

}  // namespace pathmill
