#include "io/queries/spare_columns.hpp"

#include <algorithm>

#include "io/tables/words.hpp"

namespace pathmill {
namespace {

std::string other_names_of(std::string_view role) {
  if (role == "source" || role == "target")
    return std::string(role == "source" ? usual::source : usual::target);
  if (role == "lon" || role == "lat") return role == "lon" ? "longitude lng long" : "latitude";
  if (role == "depart") return "departure departuretime departat";
  if (role.starts_with("source") || role.starts_with("target")) {
    const std::string axis(role.substr(6));
    return role.starts_with("source") ? "from" + axis + " origin" + axis
                                      : "to" + axis + " destination" + axis;
  }
  return {};
}

}  // namespace

void give_spare_roles(Table& table, const std::vector<ColumnRoles::Pair>& pairs, std::string_view roles) {
  const auto has_use = [&](std::size_t column) {
    const std::string key = name_key(table.names[column]);
    const std::vector<std::string> all = split_list(roles, ' ');
    return std::any_of(all.begin(), all.end(), [&](const std::string& role) {
      return key == role || is_one_of(key, other_names_of(role));
    });
  };
  for (const ColumnRoles::Pair& pair : pairs) {
    const ColumnFinder finder(table);
    const auto column = finder.lookup(pair.name);
    if (!column || !is_one_of(pair.role, roles) || finder.has(pair.role, other_names_of(pair.role)) ||
        has_use(*column))
      continue;
    for (const std::string& part : pair.parts()) {
      if (const auto joined = finder.lookup(part); joined && !has_use(*joined)) table.names[*joined].clear();
    }
    table.names[*column] = pair.role;
    table.given_roles.push_back(pair.typed);
  }
}

}  // namespace pathmill
