#include "io/files/processes.hpp"

#include <absl/strings/str_split.h>
#include <fmt/format.h>

#include <filesystem>
#include <vector>

#include "io/files/text_file.hpp"

namespace pathmill {

std::string process_space() {
  std::error_code ignored;
  return fmt::format("{} {}", read_tail("/proc/sys/kernel/random/boot_id").value_or("").substr(0, 36),
                     std::filesystem::read_symlink("/proc/self/ns/pid", ignored).string());
}

std::string start_of_process(const std::string& id) {
  constexpr std::size_t start_field = 19;  // of proc(5), counted from the state
  const std::string stat = read_tail("/proc/" + id + "/stat").value_or("");
  const std::vector<std::string> fields =
      absl::StrSplit(stat.substr(stat.rfind(')') + 1), ' ', absl::SkipEmpty());
  return fields.size() > start_field && fields[0] != "Z" ? fields[start_field] : "";
}

}  // namespace pathmill
