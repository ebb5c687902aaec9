#include "jobs/catalogue.hpp"

#include <cmath>
#include <initializer_list>

#include "jobs/contacts/contact_adapter.hpp"
#include "jobs/routes/route_adapter.hpp"
#include "jobs/timed/timed_adapter.hpp"

namespace pathmill {
namespace {

using FieldSet = std::uint32_t;

constexpr FieldSet set_of(std::initializer_list<Field> fields) {
  FieldSet set = 0;
  for (const Field field : fields) set |= FieldSet{1} << index_of(field);
  return set;
}

FieldSet given_in(const Fields& fields) {
  FieldSet set = 0;
  for (const Field field : IdRange<Field>(field_count)) set |= fields.has(field) ? set_of({field}) : 0;
  return set;
}

struct CatalogueEntry {
  Kind kind;
  Family family;
  FieldSet uses;
  FieldSet needs_all = 0;
  FieldSet needs_one = 0;
  bool only_by_name = false;  // only a `kind` column or default chooses it

  bool uses_all(FieldSet given) const { return (given & ~uses) == 0; }
  bool is_met_by(FieldSet given) const {
    return (given & needs_all) == needs_all && (needs_one == 0 || (given & needs_one) != 0);
  }
};

constexpr FieldSet departure = set_of({Field::depart});
constexpr FieldSet time_limits = set_of({Field::budget, Field::slack});
constexpr FieldSet deadlines = time_limits | set_of({Field::arrive_by});
constexpr FieldSet chain_limits = set_of({Field::max_wait, Field::min_wait, Field::max_hops, Field::depart,
                                          Field::depart_by, Field::arrive_after, Field::arrive_by});

// The first entry that matches a row decides.
constexpr auto catalogue = std::to_array<CatalogueEntry>({
    {.kind = Kind::reach, .family = Family::contacts, .uses = chain_limits},
    {.kind = Kind::restless, .family = Family::contacts, .uses = chain_limits},
    {.kind = Kind::fastest, .family = Family::contacts, .uses = chain_limits, .only_by_name = true},
    {Kind::window, Family::timed, departure | deadlines, departure, deadlines},
    {Kind::budget, Family::routes, time_limits | set_of({Field::epsilon}), 0, time_limits},
    {Kind::fastest, Family::timed, departure, departure},
    {.kind = Kind::fastest, .family = Family::routes, .uses = 0, .only_by_name = true},
    {.kind = Kind::shortest, .family = Family::routes, .uses = 0},
    {.kind = Kind::front, .family = Family::routes, .uses = 0, .only_by_name = true},
});

bool has_table_for(const Network& network, Family family) {
  return family == Family::contacts ? network.contacts.has_value() : network.edges.has_value();
}

// What decides a row's kind.
struct RowClues {
  const Network& network;
  std::optional<Kind> kind;
  bool lacks_an_end_column;
  FieldSet own;    // the row's filled cells
  FieldSet given;  // those, and the defaults

  bool match(const CatalogueEntry& entry) const {
    if (kind ? entry.kind != *kind : entry.only_by_name) return false;
    if (entry.family != Family::contacts) return entry.is_met_by(given);
    if (entry.kind == Kind::reach) return kind || (network.contacts && lacks_an_end_column);
    return kind == Kind::restless || !network.edges || (given & set_of({Field::max_wait})) != 0;
  }
};

// A default must not push a row into a kind that has no use for one of its cells, if another kind has.
const CatalogueEntry& entry_for(const RowClues& row) {
  const CatalogueEntry* first_match = nullptr;
  for (const CatalogueEntry& entry : catalogue) {
    if (!row.match(entry)) continue;
    if (entry.uses_all(row.own) && (first_match == nullptr || has_table_for(row.network, entry.family))) {
      return entry;
    }
    if (first_match == nullptr) first_match = &entry;
  }
  if (first_match != nullptr) return *first_match;
  return *std::find_if(catalogue.begin(), catalogue.end(),
                       [&](const CatalogueEntry& entry) { return entry.kind == row.kind; });
}

Reason defect_of(const Query& query, const CatalogueEntry& entry, const RowClues& row) {
  if (!has_table_for(row.network, entry.family)) {
    return entry.family == Family::contacts ? Reason::no_contacts : Reason::no_edges;
  }
  const int ends = int{query.source != no_id<VertexId>} + int{query.target != no_id<VertexId>};
  const int ends_needed = entry.kind == Kind::reach ? 1 : 2;
  if (ends < ends_needed || !entry.is_met_by(row.given)) return Reason::missing_value;
  if (ends > ends_needed || !entry.uses_all(row.own)) return Reason::unused_value;
  for (const Field field : IdRange<Field>(field_count)) {
    if (query.fields.has(field) && !is_in_range(field, query.fields.number(field))) return Reason::bad_value;
  }
  return Reason::none;
}

template <class T>
T cell_or(const IdVector<QueryId, T>& column, QueryId row, T blank) {
  return column.empty() ? blank : column[row];
}

}  // namespace

FiledQuery file_query(const Network& network, const QueryTable& table, const QueryDefaults& defaults,
                      QueryId row) {
  Query query;
  query.id = row;
  query.source = cell_or(table.source, row, no_id<VertexId>);
  query.target = cell_or(table.target, row, no_id<VertexId>);
  query.forced_kernel = cell_or(table.kernel, row, Kernel::none);
  query.defect = cell_or(table.defect, row, Reason::none);
  for (const Field field : IdRange<Field>(field_count)) {
    query.fields.set(field, cell_or(table.fields[index_of(field)], row, not_given));
  }
  const std::optional<Kind> own_kind = cell_or(table.kind, row, {});
  const FieldSet own = given_in(query.fields);
  const RowClues clues{network, own_kind ? own_kind : defaults.kind,
                       table.source.empty() || table.target.empty(), own, own | given_in(defaults.fields)};
  const CatalogueEntry& entry = entry_for(clues);
  query.kind = entry.kind;
  for (const Field field : IdRange<Field>(field_count)) {
    if ((set_of({field}) & entry.uses & ~own) != 0) query.fields.set(field, defaults.fields.number(field));
  }
  if (query.defect == Reason::none) query.defect = defect_of(query, entry, clues);
  return {query, entry.family};
}

bool is_in_range(Field field, double value) {
  switch (field) {
    case Field::budget:
    case Field::max_wait:
      return value >= 0;
    case Field::slack:
    case Field::epsilon:
    case Field::min_wait:
      return value >= 0 && std::isfinite(value);
    case Field::max_hops:
      return value >= 0 && value == std::floor(value);
    case Field::depart:
    case Field::arrive_after:
      return std::isfinite(value);
    case Field::depart_by:
    case Field::arrive_by:
      return value > Instant::always().value;
  }
  return false;
}

std::unique_ptr<Adapter> make_adapter(Family family, const Network& network, const SolveOptions& options) {
  if (!has_table_for(network, family)) return nullptr;
  if (family == Family::routes) return make_route_adapter(network, options);
  if (family == Family::contacts) return make_contact_adapter(network, options);
  return make_timed_adapter(network, options);
}

}  // namespace pathmill
