// Tells whether the process that left a file behind is still running.
#pragma once

#include <string>

namespace pathmill {

// Names this boot of this machine, and this container. Process ids mean something only within it.
std::string process_space();

// When the process with this id started, which tells it from a later one with the same id. Empty if it has
// ended.
std::string start_of_process(const std::string& id);

}  // namespace pathmill
