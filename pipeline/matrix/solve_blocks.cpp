#include "pipeline/matrix/solve_blocks.hpp"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/global_control.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

namespace pathmill {

bool solve_blocks(const MatrixJob& job, std::span<const RowRange> ranges, int threads,
                  const std::atomic<bool>& stop, const std::function<void(const MatrixBlock&)>& deliver) {
  // The blocks in flight are consecutive, so a ring of that many buffers serves them all.
  std::vector<MatrixBlock> ring(2 * static_cast<std::size_t>(threads) - 1);
  tbb::enumerable_thread_specific<std::unique_ptr<RowSearch>> searches([&] { return job.make_search(); });
  std::size_t started = 0;
  std::size_t delivered = 0;

  const auto start = [&](tbb::flow_control& flow) -> MatrixBlock* {
    if (started == ranges.size() || stop) {
      flow.stop();
      return nullptr;
    }
    MatrixBlock& block = ring[started % ring.size()];
    block.range = ranges[started++];
    return &block;
  };
  const auto solve = [&](MatrixBlock* block) {
    const Stopwatch watch;
    block->unreachable_count =
        job.solve(*searches.local(), block->range.first, block->range.count, block->rows, stop);
    block->seconds = watch.elapsed();
    return block;
  };
  const auto finish = [&](const MatrixBlock* block) {
    if (stop) return;
    deliver(*block);
    ++delivered;
  };
  const tbb::global_control all_threads(tbb::global_control::max_allowed_parallelism,
                                        static_cast<std::size_t>(threads));
  tbb::task_arena(threads).execute([&] {
    tbb::parallel_pipeline(
        ring.size(), tbb::make_filter<void, MatrixBlock*>(tbb::filter_mode::serial_in_order, start) &
                         tbb::make_filter<MatrixBlock*, MatrixBlock*>(tbb::filter_mode::parallel, solve) &
                         tbb::make_filter<MatrixBlock*, void>(tbb::filter_mode::serial_in_order, finish));
  });
  return delivered == ranges.size();
}

}  // namespace pathmill
