#include "pipeline/batch/task_queue.hpp"

#include <algorithm>
#include <utility>

namespace pathmill {

TaskQueue::TaskQueue(const Batch& batch, const NamedQueries& queries, ShardTeam team,
                     std::vector<bool> is_done)
    : batch_(batch),
      queries_(queries),
      team_(std::move(team)),
      is_done_(std::move(is_done)),
      dealer_(team_.member.count) {}

std::optional<WorkBlock> TaskQueue::next() {
  while (tasks_.empty() && planned_count_ < team_.blocks.size()) plan_block();
  if (tasks_.empty()) return std::nullopt;
  Task task = std::move(tasks_.front());
  tasks_.pop_front();
  const std::uint64_t first_row = queries_.whole_row(task.first_query());
  const std::uint64_t skipped_rows = first_row - index_of(task.first_query());
  return WorkBlock{first_row, task.group.queries.size() - task.done.size(), task.group.kernel,
                   std::move(task), skipped_rows};
}

void TaskQueue::plan_block() {
  const bool is_shared = planned_count_ >= team_.own_count;
  const std::size_t block = team_.blocks[planned_count_++];
  if (!is_done_.empty() && (!is_shared || team_.member.count == 1)) {
    const auto row = [&](std::size_t index) {
      return is_done_.begin() +
             static_cast<std::ptrdiff_t>(std::min(index * Batch::block_rows, is_done_.size()));
    };
    if (std::find(row(block), row(block + 1), false) == row(block + 1)) {
      own_queries_ += static_cast<std::uint64_t>(row(block + 1) - row(block));
      return;
    }
  }
  std::vector<Task> tasks = batch_.plan(queries_.excerpt ? queries_.excerpt->own_block(block) : block);
  std::vector<double> work(tasks.size());
  std::transform(tasks.begin(), tasks.end(), work.begin(), [](const Task& task) { return task.group.work; });
  const std::vector<std::uint32_t> shards = is_shared ? dealer_.deal(work) : std::vector<std::uint32_t>();
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    if (is_shared && shards[i] != team_.member.index) continue;
    const std::vector<Query>& queries = tasks[i].group.queries;
    own_queries_ += queries.size();
    for (const Query& query : queries) {
      if (!is_done_.empty() && is_done_[queries_.whole_row(query.id)]) tasks[i].done.push_back(query.id);
    }
    if (tasks[i].done.size() < queries.size()) tasks_.push_back(std::move(tasks[i]));
  }
}

std::uint64_t TaskQueue::row_count() const {
  std::uint64_t own = own_queries_;
  std::uint64_t shared = 0;
  for (std::size_t turn = planned_count_; turn < team_.blocks.size(); ++turn) {
    (turn < team_.own_count ? own : shared) +=
        std::min(Batch::block_rows, queries_.whole_row_count() - team_.blocks[turn] * Batch::block_rows);
  }
  return own + shared / team_.member.count;
}

}  // namespace pathmill
