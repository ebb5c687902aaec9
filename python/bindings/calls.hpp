// What the module asks of the engine. Options come under the command's names, and the command's code reads
// them.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/tables/text_options.hpp"
#include "options/option.hpp"
#include "pipeline/engine/network_input.hpp"
#include "python/bindings/call.hpp"

namespace pathmill::python {

// A call's operands and options. Where one names a file, it may name one of the tables.
struct Request {
  std::vector<std::string> operands;
  std::map<std::string, std::vector<std::string>> options;
  TablesInMemory tables;
};

// Those of "load", "prepare", "solve", "matrix" or "trace".
std::vector<Option> options_of(const std::string& call);

Call load(const Request& request);
Call describe(const LoadedNetwork& network);
Call save(const LoadedNetwork& network, const Request& request);

// These two give the network with its structures.
Call prepare(const LoadedNetwork& network, const Request& request);
Call with_index(const LoadedNetwork& network, const Request& request);
Call save_index(const LoadedNetwork& network, const Request& request);

Call solve(const LoadedNetwork& network, const Request& request);
Call matrix(const LoadedNetwork& network, const Request& request);
Call trace(const LoadedNetwork& network, const Request& request);
Call read_answers(const Request& request);

}  // namespace pathmill::python
