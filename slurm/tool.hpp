// Calls sbatch, squeue and SLURM's other programs.
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace pathmill::slurm {

class SlurmError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Runs one of SLURM's programs, without a shell, and returns its output. It sees none of the variables
// of a job that we may be running in. Throws SlurmError, with its complaint, unless it succeeds.
std::string run_tool(const std::vector<std::string>& words);

}  // namespace pathmill::slurm
