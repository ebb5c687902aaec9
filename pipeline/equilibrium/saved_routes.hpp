// The routes of an equilibrium in a file, from which another run can start. They are kept by the ids of their
// vertices, so that they outlast a change to the network or the demand.
#pragma once

#include "io/files/hdf5/provenance.hpp"
#include "pipeline/equilibrium/assign_inputs.hpp"

namespace pathmill {

inline constexpr std::string_view routes_format = "pathmill-routes";

void save_routes(const std::filesystem::path& path, const AssignInputs& inputs, const EquilibriumJob& job,
                 const Provenance& provenance);

// Splits each pair's trips as the file does, among those of its routes that can still be driven. Returns the
// number of pairs that have such a route. Throws InputError if the file is of another sort.
std::size_t start_from_routes(const std::filesystem::path& path, const AssignInputs& inputs,
                              EquilibriumJob& job);

}  // namespace pathmill
