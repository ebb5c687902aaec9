// The batch that stands for all vertices, in place of a table of queries.
#pragma once

#include <memory>
#include <string>

#include "io/tables/ids/vertex_ids.hpp"
#include "io/tables/table.hpp"

namespace pathmill {

// One query for each vertex, as its `end`: source or target.
std::unique_ptr<Table> table_of_everyone(const VertexIds& vertices, const std::string& end);

}  // namespace pathmill
