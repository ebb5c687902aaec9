// The columns that a reader leaves unread: those that the user leaves out with `--ignore`, and those that
// must not be passed over, because their names suggest that they would change an answer.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/column_names.hpp"
#include "io/tables/table.hpp"

namespace pathmill {

// Takes their names from the columns that `ignored` lists, so that no reader finds them. The names are
// matched as `name_key` does, and one that the table lacks may be meant for another table.
void leave_out_columns(Table& table, const std::vector<std::string>& ignored);

// What a column's name suggests that it holds.
enum class Resemblance : std::uint8_t {
  limit,        // max_tol, deadline, avoid_ferries
  closure,      // is_closed, blocked
  direction,    // two_way, reverse_time
  misspelling,  // one slip away from a role that the finder was asked for and did not find, as budjet is
};

bool resembles(std::string_view name, Resemblance what);  // never a misspelling, which needs a finder

struct UnreadColumnRule {
  std::vector<Resemblance> refused = {Resemblance::limit, Resemblance::closure, Resemblance::direction,
                                      Resemblance::misspelling};
  std::vector<std::string> accepted = {};  // by the user, who has named them in --keep, a test or a sum
  std::string remedy = {};                 // besides --ignore, as in "name it in --keep to pass it on"
};

// Call this once `finder` has handed out every column that the reader understands. Refuses the first of the
// others that resembles what `rule` lists, and names the remedies. Tables that pathmill stored always pass.
void refuse_unread_columns(const Table& table, const ColumnFinder& finder, const UnreadColumnRule& rule = {});

}  // namespace pathmill
