// Shows a run's notes, warnings and progress in the terminal or the log.
#pragma once

#include <optional>
#include <string_view>

#include "cli/terminal/command.hpp"
#include "cli/terminal/progress.hpp"
#include "pipeline/engine/observer.hpp"

namespace pathmill {

// Messages for the user, on standard error. One that cannot be written is dropped, and ends no run.
class Console : public Observer {
 public:
  explicit Console(const Arguments& arguments) : is_quiet_(arguments.has("quiet")) {}

  bool is_quiet() const { return is_quiet_; }
  void note(std::string_view line) override;  // left out under --quiet
  void warn(std::string_view line) override;
  void start_solving(std::string_view units, std::uint64_t resumed) override;
  void progress(std::uint64_t done, std::uint64_t total) override;
  void iteration(std::uint64_t number, double gap) override;
  void end_solving() override { progress_.reset(); }
  void stop_is_late(const std::exception_ptr& failure) override;

 private:
  bool is_quiet_;
  std::optional<Progress> progress_;
};

void write_to_stderr(std::string_view text);
// A command's result. Throws IoError if it cannot be written.
void write_to_stdout(std::string_view text);

// Prints the error, and returns the exit code for its sort.
ExitCode complain(const std::exception_ptr& failure);

}  // namespace pathmill
