// Counts and times as people read them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace pathmill {

std::string with_commas(std::uint64_t count);  // 12,345
// "1 row", "2 rows". The plural adds an s unless it is given.
std::string counted(std::uint64_t count, std::string_view one, std::string_view many = {});
std::string format_seconds(double seconds);  // 0.42 s, 3 min 20 s

}  // namespace pathmill
