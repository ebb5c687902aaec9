#include "slurm/allocation.hpp"

#include <cstdlib>

namespace pathmill::slurm {
namespace {

std::optional<double> positive_variable(const char* name) {
  const char* text = std::getenv(name);
  const double value = text == nullptr ? 0 : std::strtod(text, nullptr);
  return value > 0 ? std::optional(value) : std::nullopt;
}

}  // namespace

// Without -c SLURM leaves SLURM_CPUS_PER_TASK unset.
std::optional<double> allocated_cpus() {
  const std::optional<double> for_the_task = positive_variable("SLURM_CPUS_PER_TASK");
  return for_the_task ? for_the_task : positive_variable("SLURM_CPUS_ON_NODE");
}

std::optional<double> allocated_bytes() {
  constexpr double mebibyte = 1 << 20;
  if (const auto for_the_node = positive_variable("SLURM_MEM_PER_NODE")) return *for_the_node * mebibyte;
  const std::optional<double> for_each_cpu = positive_variable("SLURM_MEM_PER_CPU");
  if (!for_each_cpu) return std::nullopt;
  return *for_each_cpu * allocated_cpus().value_or(1) * mebibyte;
}

}  // namespace pathmill::slurm
