// What `pathmill status` prints, as text or as JSON.
#pragma once

#include <string>

#include "cli/cluster/work_status.hpp"

namespace pathmill {

// For people: shards that fare alike share a line.
std::string status_text(const WorkStatus& status);
std::string status_json(const WorkStatus& status);

}  // namespace pathmill
