// The errors that reach the user. Each has its own exit code.
#pragma once

#include <stdexcept>

namespace pathmill {

// An input or an argument is refused. The message names the file, the place, the cause and the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The system failed while the program ran: a full disk, a lost mount.
class IoError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace pathmill
