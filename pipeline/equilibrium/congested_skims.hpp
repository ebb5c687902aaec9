// The matrix between the zones at the times of an equilibrium, with layers for each class.
#pragma once

#include <functional>
#include <span>

#include "io/answers/matrix/matrix_file.hpp"
#include "pipeline/engine/machine.hpp"
#include "pipeline/equilibrium/assign_inputs.hpp"

namespace pathmill {

MatrixLayout skim_layout(const AssignInputs& inputs);

// Shows `take` blocks of whole rows in their order, with a span for each layer. Returns the number of pairs
// that some class has no route for.
using TakeSkimRows = std::function<void(std::span<const std::span<const double>> layers)>;
std::uint64_t compute_skims(const AssignInputs& inputs, const EquilibriumJob& job, const Machine& machine,
                            const TakeSkimRows& take);

void write_skims(const std::filesystem::path& path, const AssignInputs& inputs, const EquilibriumJob& job,
                 const Machine& machine, const Provenance& provenance);

}  // namespace pathmill
