#include "io/queries/baselines.hpp"

#include <cmath>
#include <string>
#include <unordered_map>

namespace pathmill {

void find_baselines(NamedQueries& queries) {
  if (!queries.is_given(Field::baseline)) return;
  QueryTable& table = queries.table;
  std::unordered_map<std::string, QueryId> row_of_id;
  for (const QueryId row : IdRange<QueryId>(queries.ids.size())) {
    const auto [entry, is_new] = row_of_id.try_emplace(queries.ids.text(index_of(row)), row);
    if (!is_new) entry->second = no_id<QueryId>;
  }
  table.baseline.assign(table.row_count, no_id<QueryId>);
  const auto& cells = table.fields[index_of(Field::baseline)];
  for (const QueryId row : table.baseline.ids()) {
    const double text = cells.empty() || std::isnan(cells[row])
                            ? queries.defaults.fields.number(Field::baseline)
                            : cells[row];
    if (std::isnan(text)) continue;
    const auto found = row_of_id.find(table.texts[static_cast<std::size_t>(text)]);
    if (found != row_of_id.end()) table.baseline[row] = found->second;
  }
}

}  // namespace pathmill
