// How the engine reports notes, warnings and progress to a terminal or to a program.
#pragma once

#include <cstdint>
#include <exception>
#include <string>
#include <string_view>
#include <vector>

namespace pathmill {

// How the engine reports. As it stands it is silent. Calls come one at a time, but not all from one thread.
class Observer {
 public:
  virtual ~Observer() = default;

  virtual void note(std::string_view /*line*/) {}
  virtual void warn(std::string_view /*line*/) {}

  // From here on the engine heeds its stop flag. `units` names the rows; earlier runs did `resumed` of them.
  virtual void start_solving(std::string_view /*units*/, std::uint64_t /*resumed*/) {}
  virtual void progress(std::uint64_t /*done*/, std::uint64_t /*total*/) {}
  virtual void iteration(std::uint64_t /*number*/, double /*gap*/) {}  // of an equilibrium
  virtual void end_solving() {}
  // Seconds after a stop some search still runs. The finished work is saved unless there is a failure, so a
  // caller that owns the process may end it.
  virtual void stop_is_late(const std::exception_ptr& /*failure*/) {}

  void note_all(const std::vector<std::string>& lines) {
    for (const std::string& line : lines) note(line);
  }
  void warn_all(const std::vector<std::string>& lines) {
    for (const std::string& line : lines) warn(line);
  }
  // Of a network or a line list.
  void tell_of_reading(const auto& read) {
    note_all(read.notes);
    warn_all(read.warnings);
  }
};

struct WarningList : Observer {
  void warn(std::string_view line) override { warnings.emplace_back(line); }

  std::vector<std::string> warnings;
};

}  // namespace pathmill
