#include "pipeline/solve/task_queue.hpp"

#include <algorithm>
#include <utility>

namespace pathmill {

TaskQueue::TaskQueue(const Batch& batch, Shard shard, std::vector<bool> is_done)
    : batch_(batch), shard_(shard), is_done_(std::move(is_done)), dealer_(shard.count) {}

std::optional<Task> TaskQueue::next() {
  while (tasks_.empty() && next_block_ < batch_.block_count()) plan_block();
  if (tasks_.empty()) return std::nullopt;
  Task task = std::move(tasks_.front());
  tasks_.pop_front();
  return task;
}

void TaskQueue::plan_block() {
  std::vector<Task> tasks = batch_.plan(next_block_++);
  std::vector<double> work(tasks.size());
  std::transform(tasks.begin(), tasks.end(), work.begin(), [](const Task& task) { return task.group.work; });
  const std::vector<std::uint32_t> shards = dealer_.deal(work);
  const auto is_done = [&](const Query& query) { return !is_done_.empty() && is_done_[index_of(query.id)]; };
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    if (shards[i] != shard_.index) continue;
    const std::vector<Query>& queries = tasks[i].group.queries;
    own_queries_ += queries.size();
    if (!std::all_of(queries.begin(), queries.end(), is_done)) tasks_.push_back(std::move(tasks[i]));
  }
}

std::uint64_t TaskQueue::query_count() const {
  const std::size_t planned = std::min(batch_.size(), next_block_ * Batch::block_rows);
  return own_queries_ + (batch_.size() - planned) / shard_.count;
}

}  // namespace pathmill
