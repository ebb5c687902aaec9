#include "jobs/catalogue.hpp"

#include <algorithm>
#include <tuple>

#include "jobs/contacts/chains/contact_adapter.hpp"
#include "jobs/contacts/outbreak/outbreak_adapter.hpp"
#include "jobs/roads/routes/route_adapter.hpp"
#include "jobs/roads/timed/timed_adapter.hpp"
#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

struct CatalogueEntry {
  Kind kind;
  Family family;
  FieldSet needs_all = 0;
  FieldSet needs_one = 0;
  bool only_by_name = false;  // only a `kind` column or default chooses it
  int ends = 2;
  int least_ends = ends;
  FieldSet uses = fields_used_by(family, kind);

  bool uses_all(FieldSet given) const { return (given & ~uses) == 0; }
  bool is_met_by(FieldSet given) const {
    return (given & needs_all) == needs_all && (needs_one == 0 || (given & needs_one) != 0);
  }
};

constexpr FieldSet departure = set_of(Field::depart);
constexpr FieldSet time_limits = set_of(Field::budget, Field::slack);

// The first entry that matches a row decides.
constexpr auto catalogue = std::to_array<CatalogueEntry>({
    {.kind = Kind::reach, .family = Family::contacts, .ends = 1},
    {.kind = Kind::reach,
     .family = Family::routes,
     .needs_all = set_of(Field::budget),
     .only_by_name = true,
     .ends = 1},
    {.kind = Kind::restless, .family = Family::contacts},
    {.kind = Kind::fastest, .family = Family::contacts, .only_by_name = true, .least_ends = 1},
    {.kind = Kind::size, .family = Family::contacts, .only_by_name = true, .ends = 1},
    {.kind = Kind::outbreak, .family = Family::contacts, .only_by_name = true, .ends = 1},
    {Kind::window, Family::timed, departure, time_limits | set_of(Field::arrive_by, Field::minimise)},
    {Kind::fastest, Family::timed, departure},
    {Kind::latest, Family::timed, set_of(Field::arrive_by)},
    {Kind::budget, Family::routes, 0, time_limits | set_of(Field::max, Field::max_hops)},
    {.kind = Kind::fastest, .family = Family::routes, .only_by_name = true},
    {.kind = Kind::shortest, .family = Family::routes},
    {.kind = Kind::front, .family = Family::routes, .only_by_name = true},
});

bool has_table_for(const Network& network, Family family) {
  return family == Family::contacts ? network.contacts.has_value() : network.edges.has_value();
}

// The fields that say what one of these says, in other words.
FieldSet restated_by(FieldSet fields) {
  FieldSet others = 0;
  for (const FieldSet twins :
       {set_of(Field::min_wait, Field::latent), set_of(Field::max_wait, Field::infectious)})
    others |= (fields & twins) != 0 ? twins & ~fields : 0;
  return others;
}

// What decides a row's kind.
struct RowClues {
  const Network& network;
  std::optional<Kind> kind;
  bool lacks_an_end_column;
  FieldSet own;  // the row's filled cells
  FieldSet defaults;

  // These options once meant nothing on roads, so they reach a road row only if its kind is named.
  FieldSet given_to(const CatalogueEntry& entry) const {
    if (entry.family == Family::contacts) return own | (defaults & ~restated_by(own));
    if (kind) return own | defaults;
    const FieldSet lone_deadline = contains(own | defaults, Field::depart) ? 0 : set_of(Field::arrive_by);
    return own | (defaults & ~(set_of(Field::max_hops, Field::depart_by) | lone_deadline));
  }

  bool match(const CatalogueEntry& entry) const {
    if (kind ? entry.kind != *kind : entry.only_by_name) return false;
    if (entry.kind == Kind::reach)
      return (entry.family == Family::contacts) == network.contacts.has_value() &&
             (kind || lacks_an_end_column);
    if (entry.family != Family::contacts) return entry.is_met_by(given_to(entry));
    if (kind == Kind::restless || kind == Kind::size || kind == Kind::outbreak || !network.edges) return true;
    if (kind == Kind::fastest && network.contacts && lacks_an_end_column) return true;
    return ((own | defaults) & set_of(Field::max_wait, Field::latent, Field::infectious)) != 0;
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

Reason defect_of(const CatalogueEntry& entry, const RowClues& row, int ends) {
  if (!has_table_for(row.network, entry.family)) {
    return entry.family == Family::contacts ? Reason::no_contacts : Reason::no_edges;
  }
  if (ends < entry.least_ends || !entry.is_met_by(row.given_to(entry))) return Reason::missing_value;
  return ends > entry.ends || !entry.uses_all(row.own) ? Reason::unused_value : Reason::none;
}

bool are_in_range(const Fields& fields, FieldSet given) {
  for (const FieldOrder& order : field_orders) {
    if (fields.number(order.low) > fields.number(order.high)) return false;
  }
  bool holds = true;
  for_each_field(given, [&](Field field) {
    holds = holds && (!fields.has(field) || spec_of(field).range.holds(fields.number(field)));
  });
  return holds;
}

template <class T>
T cell_or(const IdVector<QueryId, T>& column, QueryId row, T blank) {
  return column.empty() ? blank : column[row];
}

std::vector<Field> fields_with_cells(const QueryTable& table) {
  std::vector<Field> fields;
  for (const Field field : all_fields) {
    if (!table.fields[index_of(field)].empty()) fields.push_back(field);
  }
  return fields;
}

}  // namespace

Question classify(const Network& network, const QueryTable& table, const QueryDefaults& defaults,
                  QueryId row) {
  const std::optional<Kind> kind = cell_or(table.kind, row, {});
  const FieldSet own = fields_where(
      [&](Field field) { return !std::isnan(cell_or(table.fields[index_of(field)], row, not_given)); });
  const RowClues clues{network, kind ? kind : defaults.kind, table.source.empty() || table.target.empty(),
                       own, defaults.fields.given()};
  const CatalogueEntry& entry = entry_for(clues);
  const auto has_end = [&](const auto& column) {
    return cell_or(column, row, no_id<VertexId>) != no_id<VertexId>;
  };
  return {entry.kind, entry.family,
          defect_of(entry, clues, int{has_end(table.source)} + int{has_end(table.target)}),
          own | (clues.given_to(entry) & entry.uses)};
}

// A row mostly asks what the one before it does, which only its filled cells need to show.
void classify_rows(const Network& network, const QueryDefaults& defaults, QueryTable& table) {
  const std::vector<Field> columns = fields_with_cells(table);
  const auto shape_of = [&](QueryId row) {
    FieldSet own = 0;
    for (const Field field : columns)
      own |= std::isnan(table.fields[index_of(field)][row]) ? 0 : set_of(field);
    return std::tuple(own, cell_or(table.kind, row, {}), cell_or(table.source, row, {}) == no_id<VertexId>,
                      cell_or(table.target, row, {}) == no_id<VertexId>);
  };
  table.question.resize(table.row_count);
  parallel_chunks(table.row_count, light_chunk, [&](std::size_t first, std::size_t last) {
    QueryId model = no_id<QueryId>;
    decltype(shape_of(model)) shape;
    for (const QueryId row : IdRange(id_at<QueryId>(first), id_at<QueryId>(last))) {
      if (model == no_id<QueryId> || shape_of(row) != shape) shape = shape_of(model = row);
      table.question[row] = model == row ? classify(network, table, defaults, row) : table.question[model];
    }
  });
}

bool are_like(const QueryTable& table, IdRange<QueryId> rows, QueryId model) {
  if (table.question.empty() || !table.kernel.empty()) return false;
  const auto is_sound = [&](QueryId row) { return cell_or(table.defect, row, Reason::none) == Reason::none; };
  for (const QueryId row : rows) {
    if (table.question[row] != table.question[model] && is_sound(row)) return false;
  }
  for (const Field field : fields_with_cells(table)) {
    const IdVector<QueryId, double>& cells = table.fields[index_of(field)];
    for (const QueryId row : rows) {
      const bool differs =
          std::isnan(cells[row]) ? !std::isnan(cells[model]) : !spec_of(field).range.holds(cells[row]);
      if (differs && is_sound(row)) return false;
    }
  }
  return true;
}

FiledQuery file_query(const Network& network, const QueryTable& table, const QueryDefaults& defaults,
                      QueryId row) {
  const Question question =
      table.question.empty() ? classify(network, table, defaults, row) : table.question[row];
  FiledQuery filed{{}, question.family};
  Query& query = filed.query;
  query.id = row;
  query.kind = question.kind;
  query.source = cell_or(table.source, row, no_id<VertexId>);
  query.target = cell_or(table.target, row, no_id<VertexId>);
  for (VertexId* end : {&query.source, &query.target}) {
    const EdgePoint* point = point_at(*end, network.vertex_count, table.points);
    if (point != nullptr && question.family != Family::routes && question.family != Family::timed)
      *end = point->nearer_end();
  }
  query.forced_kernel = cell_or(table.kernel, row, Kernel::none);
  for_each_field(question.fields, [&](Field field) {
    const double own = cell_or(table.fields[index_of(field)], row, not_given);
    query.fields.set(field, std::isnan(own) ? defaults.fields.number(field) : own);
  });
  query.texts = table.texts;
  for (std::size_t i = 0; contains(question.fields, Field::max) && i < table.limits.size(); ++i) {
    const LimitColumn& limit = table.limits[i];
    const double own = cell_or(limit.cells, row, not_given);
    const double most = std::isnan(own) ? limit.fallback : own;
    if (!std::isnan(most)) query.limits.push_back({limit.column, most});
  }
  query.defect = cell_or(table.defect, row, Reason::none);
  if (query.defect == Reason::none) query.defect = question.defect;
  if (query.defect == Reason::none && !are_in_range(query.fields, question.fields))
    query.defect = Reason::bad_value;
  return filed;
}

FigureSet figures_of(const Query& query) {
  FigureSet figures;
  figures[index_of(Figure::objective)] = query.fields.has(Field::minimise);
  figures[index_of(Figure::size)] = figures[index_of(Figure::upper_bound)] = query.kind == Kind::size;
  for (const Figure figure : {Figure::size, Figure::size_error, Figure::size_median, Figure::size_p95}) {
    if (query.kind == Kind::outbreak) figures.set(index_of(figure));
  }
  return figures;
}

ListSet lists_of(const Query& query) {
  ListSet lists;
  lists[index_of(List::sizes)] = lists[index_of(List::people)] = query.kind == Kind::outbreak;
  return lists;
}

std::unique_ptr<Adapter> make_adapter(Family family, const Network& network, const SolveOptions& options,
                                      const QueryTable& batch) {
  if (!has_table_for(network, family)) return nullptr;
  if (family == Family::contacts)
    return with_outbreaks(make_contact_adapter(network, options), network, options);
  return family == Family::routes ? make_route_adapter(network, options, batch)
                                  : make_timed_adapter(network, options, batch);
}

}  // namespace pathmill
