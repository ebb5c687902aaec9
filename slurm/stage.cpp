#include "slurm/stage.hpp"

namespace pathmill::slurm {
namespace {

constexpr auto stage_names = std::to_array<std::string_view>({"prepare", "solve", "merge"});
constexpr auto built_in_scripts = std::to_array<std::string_view>({
#include "batch_scripts.inc"
});

}  // namespace

std::string stage_name(Stage stage) { return std::string(stage_names[static_cast<std::size_t>(stage)]); }

std::string script_name(Stage stage) { return stage_name(stage) + ".sbatch"; }

std::string_view built_in_script(Stage stage) { return built_in_scripts[static_cast<std::size_t>(stage)]; }

}  // namespace pathmill::slurm
