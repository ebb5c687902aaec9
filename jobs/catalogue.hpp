// The catalogue of kinds: which question a row of the query table asks, and who answers it.
#pragma once

#include <memory>

#include "jobs/adapter.hpp"

namespace pathmill {

// Looks only at which cells and defaults are given, so their values may still be as typed.
Question classify(const Network& network, const QueryTable& table, const QueryDefaults& defaults,
                  QueryId row);

// Fills `table.question`.
void classify_rows(const Network& network, const QueryDefaults& defaults, QueryTable& table);

// Whether the rows that the reader found sound differ from `model` only in their ends and in numbers that are
// in range.
bool are_like(const QueryTable& table, IdRange<QueryId> rows, QueryId model);

struct FiledQuery {
  Query query;
  Family family = Family::routes;
};

// A row with the default fields that reach it, and with its defect, if any. A table without questions is
// classified on the way. The default kernel is left to the caller, since only an adapter knows whether it
// fits.
FiledQuery file_query(const Network& network, const QueryTable& table, const QueryDefaults& defaults,
                      QueryId row);

// The optional columns that the answers to a valid row have.
FigureSet figures_of(const Query& query);
// The lists that they have.
ListSet lists_of(const Query& query);

// Nothing if the network lacks the table that the family searches.
std::unique_ptr<Adapter> make_adapter(Family family, const Network& network, const SolveOptions& options,
                                      const QueryTable& batch = {});

// A row whose `low` is above its `high` contradicts itself, and is invalid.
struct FieldOrder {
  Field low;
  Field high;
};
inline constexpr auto field_orders = std::to_array<FieldOrder>({{Field::depart, Field::depart_by},
                                                                {Field::depart, Field::arrive_by},
                                                                {Field::arrive_after, Field::arrive_by},
                                                                {Field::min_wait, Field::max_wait}});

}  // namespace pathmill
