// A batch is read in two steps, since what a date or a clock time means depends on its row's kind:
//
//   TypedQueries typed = read_queries(table, named, options);
//   ... classify the rows ...
//   NamedQueries queries = settle_times(std::move(typed), named);
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/networks/named_network.hpp"
#include "io/queries/named_queries.hpp"
#include "io/queries/place_snapper.hpp"
#include "io/queries/query_clock.hpp"
#include "io/tables/table.hpp"
#include "io/tables/text_options.hpp"

namespace pathmill {

struct QueryOptions {
  std::array<std::string, field_count>
      defaults;  // by Field, as typed: "2d", "08:30", "toll=5,energy=9"; or empty
  std::optional<Kind> kind;
  Kernel kernel = Kernel::none;
  SnapOptions snap = {};
  TextOptions text;
  std::string source = {};  // the ids for empty cells of those columns
  std::string target = {};
  std::vector<std::string> kept = {};
};

// In `queries`, a filled cell or default of an instant holds some number, and not yet the right one.
struct TypedQueries {
  NamedQueries queries;
  FieldValues defaults;
  std::array<IdVector<QueryId, Value>, field_count> instants;  // empty if the column has only plain numbers
};

std::unique_ptr<Table> open_queries(const std::string& path, const TextOptions& text,
                                    const std::vector<std::string>& column_roles = {});

// Whether the batch may refer to the network's further columns, so that all of them must be loaded.
bool names_network_columns(const Table& table, const QueryOptions& options);

// A bad cell marks its row's `defect`; a bad table or default throws InputError.
TypedQueries read_queries(const Table& table, const NamedNetwork& named, const QueryOptions& options = {});

// Turns every time into the network's plain numbers, and hashes the batch. The rows must have their
// questions, and the defaults their values.
NamedQueries settle_times(TypedQueries typed, const NamedNetwork& named);

// The defaults in the network's plain numbers, for a row of this family that has no cells of its own.
ResolvedFields read_default_fields(const QueryOptions& options, const NamedNetwork& named, Family family);

}  // namespace pathmill
