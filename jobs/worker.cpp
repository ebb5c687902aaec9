#include "jobs/worker.hpp"

#include <algorithm>
#include <new>

namespace pathmill {
namespace {

Answer unanswered(const Query& query, Kernel kernel, Status status, Reason reason) {
  Answer answer = blank_answer(query, kernel);
  answer.status = status;
  answer.reason = reason;
  return answer;
}

// Unwinds a solver whose further answers are of no use.
struct Abandoned {};

// Gathers the wanted answers of one try.
class Collector {
 public:
  Collector(const Task& task, const Limits& limits, const Overflow& overflow)
      : task_(task), limits_(limits), overflow_(overflow), first_wanted_(overflow.first_wanted) {}

  void take(std::vector<Answer>& answers) {
    lacked_memory = lacked_memory || std::any_of(answers.begin(), answers.end(), [](const Answer& answer) {
                      return answer.reason == Reason::out_of_memory;
                    });
    if ((lacked_memory && !limits_.is_last_try) || (limits_.stop != nullptr && *limits_.stop))
      throw Abandoned{};
    for (Answer& answer : answers) {
      if (wants(answer.query)) add(std::move(answer));
    }
    answers.clear();
  }

  bool wants(QueryId query) const {
    return query >= first_wanted_ && !std::binary_search(task_.done.begin(), task_.done.end(), query);
  }

  // After a failed allocation, which may have left a query with only some of its answers.
  void forget_from(QueryId query) {
    std::erase_if(kept, [&](const Answer& answer) { return answer.query >= query; });
  }

  std::vector<Answer> kept;
  bool lacked_memory = false;

 private:
  void add(Answer answer) {
    constexpr std::size_t bytes_in_a_part = std::size_t{2} << 20;
    if (overflow_.take && bytes_ >= bytes_in_a_part && !kept.empty() && answer.query != kept.back().query) {
      overflow_.take(kept, answer.query);
      first_wanted_ = answer.query;
      kept.clear();
      bytes_ = 0;
    }
    bytes_ += sizeof answer + overflow_.row_bytes +
              answer.steps.size() * (sizeof(Step) + overflow_.step_bytes) +
              answer.departures.size() * sizeof(Instant);
    kept.push_back(std::move(answer));
  }

  const Task& task_;
  const Limits& limits_;
  const Overflow& overflow_;
  QueryId first_wanted_;
  std::size_t bytes_ = 0;
};

}  // namespace

bool pools_its_effort(const Group& group) {
  return group.kernel == Kernel::dt_graph || group.kernel == Kernel::dijkstra ||
         group.kernel == Kernel::timed_dijkstra;
}

bool shares_a_search(const Group& group) {
  return pools_its_effort(group) || group.queries.front().kind == Kind::size;
}

std::optional<std::vector<Answer>> Worker::solve(const Task& task, const Limits& limits,
                                                 const Overflow& overflow) try {
  Collector collector(task, limits, overflow);
  const TakeAnswers take = [&](std::vector<Answer>& answers) { collector.take(answers); };
  const auto take_one = [&](Answer answer) {
    std::vector<Answer> one{std::move(answer)};
    take(one);
  };
  const Group& group = task.group;
  if (!task.family) {
    for (const Query& query : group.queries)
      take_one(unanswered(query, Kernel::none, Status::invalid, query.defect));
  } else if (!search(*task.family, group, limits, take)) {
    solvers_ = {};
    if (!limits.is_last_try) return std::nullopt;
    collector.kept.clear();
    for (const Query& query : group.queries) {
      if (!collector.wants(query.id)) continue;
      if (group.queries.size() > 1 && search(*task.family, {{query}, group.kernel}, limits, take)) continue;
      collector.forget_from(query.id);
      take_one(unanswered(query, group.kernel, Status::undecided, Reason::out_of_memory));
    }
  }
  if (collector.lacked_memory) solvers_ = {};  // gives the memory back
  return std::move(collector.kept);
} catch (const Abandoned&) {
  solvers_ = {};
  return std::nullopt;
}

// False if the system refused memory that the limits allowed.
bool Worker::search(Family family, const Group& group, const Limits& limits, const TakeAnswers& take) {
  std::unique_ptr<Solver>& solver = solvers_[index_of(family)];
  try {
    if (!solver) solver = batch_->adapter(family).make_solver();
    solver->solve_in_parts(group, limits, take);
    return true;
  } catch (const std::bad_alloc&) {
    solver.reset();
    return false;
  }
}

}  // namespace pathmill
