// The options of every command that reads a network.
#pragma once

#include <memory>
#include <string>

#include "io/networks/import/import_options.hpp"
#include "options/arguments.hpp"
#include "pipeline/engine/network_input.hpp"

namespace pathmill {

OptionGroup import_option_group();
ImportOptions import_options(const Arguments& arguments);

NetworkInput network_input(const Arguments& arguments, const std::string& path);
// The network of --network, if given.
std::shared_ptr<const NamedNetwork> load_optional_network(const Arguments& arguments, Observer& observer,
                                                          bool keeps_all_columns = false);

}  // namespace pathmill
