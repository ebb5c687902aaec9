// Words as a POSIX shell reads and writes them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pathmill::slurm {

// A line that a shell splits into exactly these words.
std::string shell_line(const std::vector<std::string>& words);

// Splits at blanks, honouring quotes and backslashes and expanding nothing. Nothing if a quote stays open.
std::optional<std::vector<std::string>> split_shell_line(std::string_view line);

}  // namespace pathmill::slurm
