#include "cli/terminal/console.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "cli/terminal/stop_signals.hpp"
#include "cli/terminal/summary_file.hpp"
#include "io/files/errors.hpp"

namespace pathmill {

void write_to_stderr(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stderr); }

void write_to_stdout(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0) return;
  if (errno == EPIPE) return;  // the reader, such as `head`, has seen enough
  throw IoError("cannot write to standard output: " + std::generic_category().message(errno));
}

ExitCode complain(const std::exception_ptr& failure) {
  const auto say = [](std::string_view message, ExitCode code) {
    write_to_stderr(fmt::format("error: {}\n", message));
    summary_file::set_error(message);
    return code;
  };
  try {
    std::rethrow_exception(failure);
  } catch (const InputError& error) {
    return say(error.what(), ExitCode::refused);
  } catch (const std::bad_alloc&) {
    return say("out of memory. Give the job more memory, or use fewer --threads.", ExitCode::failed);
  } catch (const std::exception& error) {
    return say(error.what(), ExitCode::failed);
  }
}

void Console::note(std::string_view line) {
  if (!is_quiet_) write_to_stderr(fmt::format("{}\n", line));
}

void Console::warn(std::string_view line) {
  summary_file::add_warning(line);
  write_to_stderr(fmt::format("warning: {}\n", line));
}

void Console::start_solving(std::string_view units, std::uint64_t resumed) {
  flag_stop_signal();
  if (!is_quiet_) progress_.emplace(std::string(units), resumed);
}

void Console::progress(std::uint64_t done, std::uint64_t total) {
  if (progress_) progress_->show(done, total);
}

void Console::iteration(std::uint64_t number, double gap) {
  note(fmt::format("iteration {}: gap {:.2e}", number, gap));
}

void Console::stop_is_late(const std::exception_ptr& failure) {
  end_solving();
  if (!failure) report_stop();
  summary_file::close_and_exit(failure ? complain(failure) : ExitCode::stopped);
}

}  // namespace pathmill
