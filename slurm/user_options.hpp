// Reads the options after `--` in `pathmill submit`.
#pragma once

#include <string>
#include <vector>

namespace pathmill::slurm {

// The user's options for sbatch, apart from those that pathmill must know of.
struct UserOptions {
  std::vector<std::string> words;  // passed on as they are
  std::string dependency;          // -d
  std::string cluster;             // -M, or the variable that stands for it
  std::string reserved;            // an option that would break the chain of jobs or hide its logs

  bool has_alternatives() const { return dependency.find('?') != std::string::npos; }
};

// Reads them as sbatch does: short ones may be bundled, long ones abbreviated, and the last counts.
// -Q is dropped, since it would hide the job's id.
UserOptions read_user_options(const std::vector<std::string>& words);

}  // namespace pathmill::slurm
