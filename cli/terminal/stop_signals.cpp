#include "cli/terminal/stop_signals.hpp"

#include <semaphore.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <csignal>
#include <mutex>
#include <string_view>
#include <thread>
#include <tuple>

#include "cli/terminal/summary_file.hpp"

namespace pathmill {
namespace {

std::atomic<bool> is_stop_signalled{false};
static_assert(std::atomic<bool>::is_always_lock_free, "a signal handler may touch nothing else");

void handle_stop_signals(void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigfillset(&action.sa_mask);
  for (const int number : {SIGUSR1, SIGTERM, SIGINT}) sigaction(number, &action, nullptr);
  struct sigaction on_hangup {};
  sigaction(SIGHUP, nullptr, &on_hangup);
  if (on_hangup.sa_handler != SIG_IGN) sigaction(SIGHUP, &action, nullptr);  // respects nohup
}

}  // namespace

void report_stop() {
  static std::atomic_flag is_reported;
  if (is_reported.test_and_set()) return;
  constexpr std::string_view message =
      "stopped by a signal. The finished work is saved, and the same command resumes.\n";
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, message.data(), message.size());
}

// A handler may not write the summary, so it wakes a thread that does.
std::atomic<bool>& exit_on_stop_signal() {
  static sem_t signalled;
  static std::once_flag once;
  std::call_once(once, [] {
    sem_init(&signalled, 0, 0);
    std::thread([] {
      while (sem_wait(&signalled) != 0) continue;
      report_stop();
      summary_file::close_and_exit(ExitCode::stopped);
    }).detach();
  });
  handle_stop_signals([](int /*signal*/) {
    is_stop_signalled = true;
    sem_post(&signalled);
  });
  return is_stop_signalled;
}

void remove_on_stop_signal(const std::filesystem::path& unfinished) {
  static std::array<char, PATH_MAX> name{};
  name.at(unfinished.native().copy(name.data(), name.size() - 1)) = '\0';
  handle_stop_signals([](int number) {
    ::unlink(name.data());
    std::ignore = std::signal(number, SIG_DFL);
    std::ignore = std::raise(number);
  });
}

std::atomic<bool>& flag_stop_signal() {
  handle_stop_signals([](int /*signal*/) { is_stop_signalled = true; });
  return is_stop_signalled;
}

}  // namespace pathmill
