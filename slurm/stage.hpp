// The three stages of a submission, and their batch scripts.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace pathmill::slurm {

// The jobs of a submission, in their order. `solve` is an array.
enum class Stage : std::uint8_t { prepare, solve, merge };
inline constexpr std::array stages{Stage::prepare, Stage::solve, Stage::merge};

std::string stage_name(Stage stage);
std::string script_name(Stage stage);
std::string_view built_in_script(Stage stage);

}  // namespace pathmill::slurm
