// The catalogue of kinds: which question a row of the query table asks, and who answers it.
#pragma once

#include <memory>
#include <string>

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

// Which of its cells or options gave a row the defect that `file_query` found. May be empty.
std::string explain_defect(const Network& network, const QueryTable& table, const QueryDefaults& defaults,
                           const Query& query);

// The defaults for which no row's kind has a use.
struct IdleDefaults {
  FieldSet limits = 0;  // they were meant to change these rows' answers
  FieldSet harmless =
      0;  // they change no answer, or are for contacts where the rows are on roads, or the reverse
};
IdleDefaults idle_defaults(const QueryTable& table, const QueryDefaults& defaults);

// The optional columns that the answers to a valid row have.
FigureSet figures_of(const Network& network, const Query& query);
// The lists that they have.
ListSet lists_of(const Query& query);

// Nothing if the network lacks the table that the family searches.
std::unique_ptr<Adapter> make_adapter(Family family, const Network& network, const SolveOptions& options,
                                      const QueryTable& batch = {});

}  // namespace pathmill
