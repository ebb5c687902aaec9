// Writes a network in pathmill's own HDF5 layout.
#pragma once

#include <string>
#include <string_view>

#include "io/networks/named_network.hpp"

namespace pathmill {

inline constexpr std::string_view network_format = "pathmill-network";

// Writes an HDF5 network, which appears whole or not at all.
void write_network(const std::string& path, const NamedNetwork& named);

}  // namespace pathmill
