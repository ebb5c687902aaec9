// The calls of options/calls.hpp, each started on a thread of its own, with its result as Python's values.
#pragma once

#include "options/calls.hpp"
#include "python/bindings/call.hpp"

namespace pathmill::python {

using calls::Request;

Call load(const Request& request);
Call describe(const LoadedNetwork& network);
Call save(const LoadedNetwork& network, const Request& request);

// These two give the network with its structures.
Call prepare(const LoadedNetwork& network, const Request& request);
Call with_index(const LoadedNetwork& network, const Request& request);
Call save_index(const LoadedNetwork& network, const Request& request);

Call solve(const LoadedNetwork& network, const Request& request);
Call matrix(const LoadedNetwork& network, const Request& request);
Call pairs(const LoadedNetwork& network, const Request& request);
Call flows(const LoadedNetwork& network, const Request& request);
Call assign(const LoadedNetwork& network, const Request& request);
Call trace(const LoadedNetwork& network, const Request& request);
Call run(const LoadedNetwork& network, const Request& request);
Call use_tool(const std::string& name, const Request& request);
Call read_answers(const Request& request);

}  // namespace pathmill::python
