// Reads how many trips go between the places of a matrix, from a table, an OMX file or TNTP's trips.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/tables/column_names.hpp"
#include "io/tables/id_column.hpp"
#include "io/tables/table.hpp"
#include "io/tables/text_options.hpp"

namespace pathmill {

// The trips between the origins and the destinations of a matrix. A pair may come more than once.
struct Demand {
  struct Trips {
    std::uint32_t column;
    double weight;  // finite, and above 0
  };

  std::vector<std::vector<Trips>> by_origin;
  std::vector<std::string> warnings;
  std::vector<bool> is_named =
      {};  // for each place: whether the file names it at either end, even without trips
  bool has_zone_headers = false;  // as GMNS's o_zone_id
};

struct DemandOptions {
  ColumnRoles* roles = nullptr;  // of --column
  // The places are all that could be zones, so an OMX file without a lookup may have fewer. They are then
  // those with the ids from 1 on.
  bool has_spare_places = false;
};

// A table of `origin`, `destination` and `weight`, with the ids of the places.
Demand read_demand(const Table& table, const IdColumn& origins, const IdColumn& destinations,
                   const TextOptions& text, const DemandOptions& options = {});

// That, TNTP's trips, or a layer of an OMX file, as in FILE:/data/NAME. Its zones are matched by a lookup
// that has the places' ids; a file without lookups is taken in the places' order.
Demand read_demand(const std::string& path, const IdColumn& origins, const IdColumn& destinations,
                   const TextOptions& text, const DemandOptions& options = {});

}  // namespace pathmill
