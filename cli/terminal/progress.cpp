#include "cli/terminal/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "cli/terminal/console.hpp"
#include "io/tables/counts.hpp"

namespace pathmill {
namespace {

constexpr double bar_interval = 0.2;
constexpr double first_log_interval = 5;  // it doubles up to the longest
constexpr double longest_log_interval = 60;
constexpr std::size_t bar_cells = 16;

std::size_t terminal_columns() {
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

Progress::Progress(std::string units, std::uint64_t resumed)
    : units_(std::move(units)),
      resumed_(resumed),
      is_terminal_(::isatty(STDERR_FILENO) == 1),
      next_due_(is_terminal_ ? bar_interval : first_log_interval) {}

void Progress::show(std::uint64_t done, std::uint64_t total) {
  const double now = watch_.elapsed();
  if (now < next_due_) return;
  next_due_ = now + (is_terminal_ ? bar_interval : std::min(now, longest_log_interval));
  total = std::max({total, done, std::uint64_t{1}});
  const double rate = static_cast<double>(done - resumed_) / now;
  std::string line =
      fmt::format("{}% {} of {} {}", 100 * done / total, with_commas(done), with_commas(total), units_);
  if (rate > 0) {
    line += fmt::format(", {:.{}f}/s, {} left", rate, rate < 10 ? 2 : 0,
                        format_seconds(static_cast<double>(total - done) / rate));
  }
  if (!is_terminal_) return write_to_stderr(fmt::format("solved {}\n", line));
  const std::string bar =
      fmt::format("[{:{}}] {}", std::string(bar_cells * done / total, '#'), bar_cells, line);
  write_to_stderr(fmt::format("\r{:.{}}\x1b[K", bar, terminal_columns() - 1));
  is_bar_shown_ = true;
}

Progress::~Progress() {
  if (is_bar_shown_) write_to_stderr("\r\x1b[K");
}

}  // namespace pathmill
