// What `pathmill info` says of a table of queries.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/tables/text_options.hpp"

namespace pathmill {

// Lines that count a query table's rows and filled cells, for which no network is needed. Nothing if the
// file is no such table: one with ends, and with neither weights nor contact times.
std::optional<std::vector<std::string>> describe_queries(const std::string& path, const TextOptions& text);

}  // namespace pathmill
