#include "io/networks/column_units.hpp"

#include "io/tables/cells/units.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/words.hpp"

namespace pathmill {

std::string_view unit_of_edge_column(const NamedNetwork& named, std::string_view name) {
  const std::string key = name_key(name);
  const NamedColumn* const column = named.network.edges ? named.network.edges->columns.find(name) : nullptr;
  if (column != nullptr && column->name == name) return unit_in_name(name);
  if (key == "time") return named.time_frame.unit;
  if (key == "length" && !named.length_unit.empty()) return named.length_unit;
  if (column != nullptr && !unit_in_name(column->name).empty()) return unit_in_name(column->name);
  if (is_one_of(key, "maxheight maxwidth maxlength")) return "m";
  return is_one_of(key, "maxweight maxaxleload") ? "t" : "";
}

std::optional<double> factor_to_column(const NamedNetwork& named, std::string_view name) {
  return factor_to_own_unit(name, unit_of_edge_column(named, name));
}

}  // namespace pathmill
