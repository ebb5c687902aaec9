// The release's number, which the build supplies.
#pragma once

#include <string>

namespace pathmill {

inline std::string program_version() { return PATHMILL_VERSION; }

}  // namespace pathmill
