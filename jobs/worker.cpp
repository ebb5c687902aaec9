#include "jobs/worker.hpp"

#include <algorithm>
#include <iterator>
#include <new>

namespace pathmill {
namespace {

Answer unanswered(const Query& query, Kernel kernel, Status status, Reason reason) {
  Answer answer = blank_answer(query, kernel);
  answer.status = status;
  answer.reason = reason;
  return answer;
}

bool ran_out_of_memory(const Answer& answer) { return answer.reason == Reason::out_of_memory; }

}  // namespace

std::optional<std::vector<Answer>> Worker::solve(const Task& task, const Limits& limits) {
  if (!task.family) {
    std::vector<Answer> answers;
    answers.reserve(task.group.queries.size());
    for (const Query& query : task.group.queries) {
      answers.push_back(unanswered(query, Kernel::none, Status::invalid, query.defect));
    }
    return answers;
  }
  std::optional<std::vector<Answer>> answers = search(*task.family, task.group, limits);
  if (answers && std::none_of(answers->begin(), answers->end(), ran_out_of_memory)) return answers;
  solvers_ = {};  // gives the memory back
  if (!limits.is_last_try) return std::nullopt;
  if (answers) return answers;
  return search_one_by_one(*task.family, task.group, limits);
}

// Nothing if the system refused memory that the limits allowed.
std::optional<std::vector<Answer>> Worker::search(Family family, const Group& group, const Limits& limits) {
  std::unique_ptr<Solver>& solver = solvers_[index_of(family)];
  try {
    if (!solver) solver = batch_->adapter(family).make_solver();
    std::vector<Answer> answers;
    solver->solve(group, limits, answers);
    return answers;
  } catch (const std::bad_alloc&) {
    solver.reset();
    return std::nullopt;
  }
}

std::vector<Answer> Worker::search_one_by_one(Family family, const Group& group, const Limits& limits) {
  std::vector<Answer> answers;
  for (const Query& query : group.queries) {
    std::optional<std::vector<Answer>> own;
    if (group.queries.size() > 1) own = search(family, {{query}, group.kernel}, limits);
    if (own) {
      std::move(own->begin(), own->end(), std::back_inserter(answers));
    } else {
      answers.push_back(unanswered(query, group.kernel, Status::undecided, Reason::out_of_memory));
    }
  }
  return answers;
}

}  // namespace pathmill
