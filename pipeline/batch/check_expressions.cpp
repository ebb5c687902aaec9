#include "pipeline/batch/check_expressions.hpp"

#include <absl/container/flat_hash_set.h>
#include <fmt/format.h>

#include <cmath>

#include "io/queries/expression_doubts.hpp"

namespace pathmill {

void check_expressions(NamedQueries& queries, const NamedNetwork& named) {
  using Use = ExpressionText::Use;
  const QueryTable& table = queries.table;
  for (const Field field : {Field::avoid, Field::minimise}) {
    if (!queries.is_given(field)) continue;
    absl::flat_hash_set<std::pair<double, Use>> seen;
    std::vector<ExpressionText> texts;
    std::vector<QueryId> first_rows;
    for (const QueryId row : table.question.ids()) {
      const Use use = field == Field::minimise                         ? Use::minimise
                      : table.question[row].family == Family::contacts ? Use::avoid_contacts
                                                                       : Use::avoid_edges;
      if (table.defect[row] != Reason::none || queries.text(row, field).empty() ||
          !seen.emplace(queries.number(row, field), use).second)
        continue;
      texts.push_back({queries.text(row, field), use});
      first_rows.push_back(row);
    }
    for (const ExpressionDoubt& doubt : doubt_expressions(texts, named)) {
      queries.warnings.push_back(
          fmt::format("{}: in {}, {}", queries.locate(first_rows[doubt.text]), name_of(field), doubt.words));
    }
  }
}

}  // namespace pathmill
