#include "jobs/roads/slack_check.hpp"

#include <fmt/format.h>

#include <cmath>

namespace pathmill {
namespace {

// The other rows are invalid in it, which costs no search.
QueryTable slack_rows_as_fastest(QueryTable table) {
  table.kernel.clear();
  for (Question& question : table.question) {
    if (!contains(question.fields, Field::slack)) question.defect = Reason::unused_value;
    question.kind = Kind::fastest;
    question.fields &= fields_used_by(question.family, Kind::fastest) & ~set_of(Field::max, Field::max_hops);
  }
  return table;
}

}  // namespace

SlackCheck::SlackCheck(const Batch& batch)
    : table_(slack_rows_as_fastest(batch.table())),
      fastest_(batch.network(), table_, {batch.defaults().fields, {}}, {.wants_paths = false}),
      worker_(fastest_) {
  fastest_.prepare(store_);
}

void SlackCheck::solve_block(std::size_t block) {
  answers_.assign(Batch::block_rows, {});
  for (const Task& task : fastest_.plan(block)) {
    for (const Answer& answer : worker_.solve(task, {}).value_or(std::vector<Answer>()))
      answers_[index_of(answer.query) % Batch::block_rows] = answer;
  }
  block_ = block;
}

std::string SlackCheck::check(const Query& query, const Answer& answer) {
  if (const std::size_t block = index_of(query.id) / Batch::block_rows; block_ != block) solve_block(block);
  const Answer& fastest = answers_[index_of(query.id) % Batch::block_rows];
  if (fastest.status != Status::optimal)
    return "the fastest route, from which its slack counts, was not found";
  const bool is_timed = query.fields.has(Field::depart);
  const auto time_of = [&](const Answer& route) {
    return is_timed ? route.arrive.value - query.fields.number(Field::depart) : route.time.value;
  };
  if (std::isinf(query.fields.number(Field::slack))) return "";
  const double limit = (1 + query.fields.number(Field::slack)) * time_of(fastest);
  const double rounding =
      is_timed ? 1e-6 + 0x1p-50 * (1 + query.fields.number(Field::slack)) * std::abs(answer.arrive.value) : 0;
  if (time_of(answer) <= limit * (1 + 2 * duration_tolerance) + rounding) return "";
  return fmt::format("the path takes {}, above the {} that its slack allows", time_of(answer), limit);
}

}  // namespace pathmill
