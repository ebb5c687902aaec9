// Opens a table of --speeds, and tells whether its speeds hold at all times or by the time of day.
#include <algorithm>

#include "io/networks/import/speeds.hpp"
#include "io/networks/traffic/traffic_tables.hpp"
#include "io/tables/formats/open_table.hpp"
#include "io/tables/words.hpp"

namespace pathmill {

std::unique_ptr<Table> open_speeds(Importer& importer, const std::string& path) {
  std::unique_ptr<Table> table = open_table(path, "speeds", importer.hints());
  // OSRM allows a weight and a comment after the speed.
  if (!table->has_names)
    table = open_table(path, "speeds",
                       importer.hints(table->names.size() == 2 ? "id,speed" : "source,target,speed"));
  for (std::size_t column = 0; column < table->names.size(); ++column) {
    if (metres_per_second_in(unit_of_speed(*table, column)) == 0 && table->units[column].empty())
      table->units[column] = "km/h";
  }
  return table;
}

bool has_times_of_day(Importer& importer, const Table& speeds) {
  const ColumnFinder finder(speeds, &importer.roles);
  const auto is_time = [](const std::string& name) { return std::ranges::any_of(name, is_digit); };
  return finder.has("at", "start starttime timeofday hour time t") ||
         (!finder.has("speed", usual::speed) && std::ranges::count_if(speeds.names, is_time) > 1);
}

}  // namespace pathmill
