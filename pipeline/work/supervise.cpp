#include "pipeline/work/supervise.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <future>

#include "pipeline/work/stop_signals.hpp"

namespace pathmill {
namespace {

using RealSeconds = std::chrono::duration<double>;

constexpr RealSeconds patience_after_stop{2};

[[noreturn]] void save_and_exit(const Supervision& supervision) {
  supervision.progress.erase_bar();
  try {
    supervision.checkpoint();
  } catch (const std::exception& error) {
    write_to_stderr(fmt::format("error: {}\n", error.what()));
    std::_Exit(static_cast<int>(ExitCode::failed));
  }
  report_stop();
  std::_Exit(static_cast<int>(ExitCode::stopped));
}

void watch_over(const Supervision& supervision, const std::future<void>& work_end) {
  const RealSeconds tick(std::clamp(supervision.checkpoint_seconds, 0.005, 0.1));
  Stopwatch since_checkpoint;
  while (work_end.wait_for(tick) == std::future_status::timeout) {
    if (supervision.stop) {
      if (work_end.wait_for(patience_after_stop) == std::future_status::timeout) save_and_exit(supervision);
      return;
    }
    supervision.progress.show();
    if (since_checkpoint.elapsed() < supervision.checkpoint_seconds) continue;
    try {
      supervision.checkpoint();
    } catch (...) {
      supervision.stop = true;
      throw;
    }
    since_checkpoint.restart();
  }
}

}  // namespace

bool supervise(const Supervision& supervision, const std::function<bool()>& work) {
  std::future<void> watcher;    // declared first, so that it is waited for last
  std::promise<void> work_end;  // becomes ready also when an exception destroys it
  watcher = std::async(std::launch::async,
                       [&supervision, end = work_end.get_future()] { watch_over(supervision, end); });
  bool is_complete = false;
  try {
    is_complete = work();
  } catch (...) {
    supervision.checkpoint();  // what was finished is sound, unless saving is what failed
    throw;
  }
  work_end.set_value();
  watcher.get();
  supervision.progress.erase_bar();
  if (is_complete) return true;
  supervision.checkpoint();
  report_stop();
  return false;
}

}  // namespace pathmill
