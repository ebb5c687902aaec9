// The calls that show a program the network itself, and where its answers lie on the map. Those that draw
// throw InputError if the vertices have no coordinates.
#pragma once

#include <string>
#include <vector>

#include "io/tables/shape.hpp"
#include "options/calls.hpp"

namespace pathmill::calls {

// A table of a file that `save` has written, such as "edges".
TableRows stored_table(const std::string& path, const std::string& name);

std::vector<Shape> edge_lines(const LoadedNetwork& network);

// As `solve`, and returns a line for each row. A row without a route has none.
std::vector<Shape> solve_with_lines(const LoadedNetwork& network, const Request& request, Caller caller,
                                    const TakeRows& take);

// The answers as a map has them, with one area for all rows of a `reach`.
TableRows solve_as_map(const LoadedNetwork& network, const Request& request, Caller caller);

}  // namespace pathmill::calls
