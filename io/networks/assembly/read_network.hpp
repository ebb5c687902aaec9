// The entry point for reading a network of roads or contacts from the user's files.
#pragma once

#include <string>
#include <vector>

#include "io/networks/import/import_options.hpp"
#include "io/networks/named_network.hpp"

namespace pathmill {

// Reads and checks a network in any format, told from the content. Throws InputError.
// Its flat loops use OpenMP's current number of threads.
NamedNetwork read_network(const std::vector<std::string>& paths, const ImportOptions& options = {});

inline NamedNetwork read_network(const std::string& path, const ImportOptions& options = {}) {
  return read_network(std::vector<std::string>(1, path), options);
}

}  // namespace pathmill
