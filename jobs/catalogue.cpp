#include "jobs/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <tuple>
#include <vector>

#include "jobs/contacts/chains/contact_adapter.hpp"
#include "jobs/contacts/chains/repeat_adapter.hpp"
#include "jobs/contacts/outbreak/estimator.hpp"
#include "jobs/contacts/outbreak/outbreak_adapter.hpp"
#include "jobs/roads/itinerary/itinerary_adapter.hpp"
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
     .family = Family::timed,
     .needs_all = set_of(Field::budget),
     .only_by_name = true,
     .ends = 1},
    {.kind = Kind::reach,
     .family = Family::routes,
     .needs_all = set_of(Field::budget),
     .only_by_name = true,
     .ends = 1},
    {.kind = Kind::restless, .family = Family::contacts},
    {.kind = Kind::fastest, .family = Family::contacts, .only_by_name = true, .least_ends = 1},
    {.kind = Kind::size, .family = Family::contacts, .only_by_name = true, .ends = 1},
    {.kind = Kind::outbreak, .family = Family::contacts, .only_by_name = true, .ends = 1, .least_ends = 0},
    {.kind = Kind::tour, .family = Family::itineraries, .only_by_name = true, .least_ends = 1},
    {Kind::fastest, Family::itineraries, 0, resource_fields},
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
       {set_of(Field::min_wait, Field::latent, Field::latent_shape, Field::latent_deviation),
        set_of(Field::max_wait, Field::infectious, Field::infectious_shape, Field::infectious_deviation),
        set_of(Field::probability, Field::r0), set_of(Field::rate, Field::r0)})
    others |= (fields & twins) != 0 ? twins & ~fields : 0;
  return others;
}

// A row whose `low` is above its `high` contradicts itself, and is invalid.
struct FieldOrder {
  Field low;
  Field high;
};
constexpr auto field_orders = std::to_array<FieldOrder>({{Field::depart, Field::depart_by},
                                                         {Field::depart, Field::arrive_by},
                                                         {Field::arrive_after, Field::arrive_by},
                                                         {Field::min_wait, Field::max_wait}});

constexpr FieldSet contact_fields =
    fields_where([](Field field) { return (spec_of(field).users & used_by::chains) != 0; });
constexpr FieldSet road_fields =
    fields_where([](Field field) { return (spec_of(field).users & ~used_by::chains) != 0; });

// An option for contacts never reaches a row on roads, nor the reverse.
constexpr FieldSet options_for(Family family) {
  return family == Family::contacts ? contact_fields : road_fields;
}

// The defaults that a kind may leave unused, since its answer is right with them and without them.
constexpr FieldSet harmless_defaults =
    set_of(Field::drive_on, Field::epsilon, Field::wait_at, Field::runs, Field::seed);

// The fields that only go with another, which is not among these.
FieldSet orphaned_in(FieldSet fields) {
  return (contains(fields, Field::max_driving) ? 0 : set_of(Field::break_, Field::driven)) |
         (contains(fields, Field::battery) ? 0 : set_of(Field::charge, Field::reserve, Field::plug_time));
}

// What decides a row's kind.
struct RowClues {
  const Network& network;
  std::optional<Kind> kind;
  bool lacks_an_end_column;
  int ends;
  FieldSet own;  // the row's filled cells
  FieldSet defaults;

  FieldSet given_to(const CatalogueEntry& entry) const {
    return own | (defaults & options_for(entry.family) & ~restated_by(own) & ~orphaned_in(own | defaults));
  }

  // What the kind must have a use for. An option counts as a cell does, but passes over a row that names a
  // kind without a use for it.
  FieldSet binding_for(const CatalogueEntry& entry) const {
    if (!kind) return own | (given_to(entry) & ~harmless_defaults);
    // `fastest` has a use for resources and for limits, though not for both at once.
    constexpr FieldSet of_schedules = fields_used_by(Family::timed, Kind::fastest);
    if (kind != Kind::fastest) return own;
    return own | (given_to(entry) & (entry.family == Family::itineraries ? of_schedules : resource_fields));
  }

  bool match(const CatalogueEntry& entry) const {
    if (kind ? entry.kind != *kind : entry.only_by_name) return false;
    if (entry.kind == Kind::reach && entry.family == Family::timed &&
        (given_to(entry) & set_of(Field::depart, Field::arrive_by)) == 0)
      return false;
    if (entry.kind == Kind::reach)
      return (entry.family == Family::contacts) == network.contacts.has_value() &&
             (kind || lacks_an_end_column);
    if (entry.family != Family::contacts) return entry.is_met_by(given_to(entry));
    if (kind == Kind::restless || kind == Kind::size || kind == Kind::outbreak || !network.edges) return true;
    if (kind == Kind::fastest && network.contacts && lacks_an_end_column) return true;
    const FieldSet given = network.contacts ? own | defaults : own;
    return (given & set_of(Field::max_wait, Field::latent, Field::infectious)) != 0;
  }
};

// The first kind that matches, unless only a later one has a use for all that the row gives.
const CatalogueEntry& entry_for(const RowClues& row) {
  const CatalogueEntry* first_match = nullptr;
  for (const CatalogueEntry& entry : catalogue) {
    if (!row.match(entry)) continue;
    if (entry.uses_all(row.binding_for(entry)) &&
        (first_match == nullptr || has_table_for(row.network, entry.family))) {
      return entry;
    }
    if (first_match == nullptr) first_match = &entry;
  }
  if (first_match != nullptr) return *first_match;
  return *std::find_if(catalogue.begin(), catalogue.end(),
                       [&](const CatalogueEntry& entry) { return entry.kind == row.kind; });
}

Reason defect_of(const CatalogueEntry& entry, const RowClues& row) {
  if (!has_table_for(row.network, entry.family)) {
    return entry.family == Family::contacts ? Reason::no_contacts : Reason::no_edges;
  }
  if (row.ends < entry.least_ends || !entry.is_met_by(row.given_to(entry))) return Reason::missing_value;
  return row.ends > entry.ends || !entry.uses_all(row.binding_for(entry)) ? Reason::unused_value
                                                                          : Reason::none;
}

// Why the values are out of range or contradict each other. Empty if they do neither.
std::string fault_of_values(const Query& query) {
  const Fields& fields = query.fields;
  for (const FieldOrder& order : field_orders) {
    // A stop that was due before its tour departs is only late.
    if (query.kind == Kind::tour && order.low == Field::depart) continue;
    if (fields.has(order.low) && fields.number(order.low) > fields.number(order.high))
      return fmt::format("{} is above {}", name_of(order.low), name_of(order.high));
  }
  std::string fault;
  for_each_field(fields.given(), [&](Field field) {
    const ValueRange& range = spec_of(field).range;
    if (!range.holds(fields.number(field)))
      fault = fmt::format("{} is not {}", field == Field::max ? "a limit" : name_of(field), range.words);
  });
  return fault;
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

RowClues clues_of(const Network& network, const QueryTable& table, const QueryDefaults& defaults,
                  QueryId row) {
  const std::optional<Kind> kind = cell_or(table.kind, row, {});
  const auto has_end = [&](const auto& column) {
    return cell_or(column, row, no_id<VertexId>) != no_id<VertexId>;
  };
  const auto is_filled = [&](Field field) {
    return !std::isnan(cell_or(table.fields[index_of(field)], row, not_given));
  };
  return {network,
          kind ? kind : defaults.kind,
          table.source.empty() || table.target.empty(),
          int{has_end(table.source)} + int{has_end(table.target)},
          fields_where(is_filled),
          defaults.fields.given()};
}

// As the user wrote them: the columns of `own`, and options for the others.
std::string names_in(FieldSet fields, FieldSet own, const QueryTable& table, QueryId row) {
  std::vector<std::string> names;
  for_each_field(fields, [&](Field field) {
    if (is_implied(field)) return;
    if (!contains(own, field)) return names.push_back("--" + option_name(field));
    if (field != Field::max) return names.push_back(std::string(name_of(field)));
    for (const LimitColumn& limit : table.limits) {
      if (!std::isnan(cell_or(limit.cells, row, not_given))) names.push_back("max_" + limit.column);
    }
  });
  return names.empty() ? "a limit" : fmt::format("{}", fmt::join(names, " or "));
}

}  // namespace

Question classify(const Network& network, const QueryTable& table, const QueryDefaults& defaults,
                  QueryId row) {
  const RowClues clues = clues_of(network, table, defaults, row);
  const CatalogueEntry& entry = entry_for(clues);
  return {entry.kind, entry.family, defect_of(entry, clues),
          clues.binding_for(entry) | (clues.given_to(entry) & entry.uses)};
}

std::string explain_defect(const Network& network, const QueryTable& table, const QueryDefaults& defaults,
                           const Query& query) {
  if (query.defect == Reason::bad_value) return fault_of_values(query);
  const RowClues clues = clues_of(network, table, defaults, query.id);
  const CatalogueEntry& entry = entry_for(clues);
  const std::string kind = fmt::format("the kind '{}'", name_of(entry.kind));
  if (query.defect == Reason::unused_value) {
    const FieldSet unused = clues.binding_for(entry) & ~entry.uses;
    if (unused == 0) return kind + " takes a source or a target, and not both";
    return fmt::format("{} has no use for {}", kind, names_in(unused, clues.own, table, query.id));
  }
  // A missing end shows in the row's answer.
  if (query.defect != Reason::missing_value || clues.ends < entry.least_ends) return {};
  const FieldSet missing = entry.needs_all & ~clues.given_to(entry);
  const FieldSet needed = missing != 0 ? missing : entry.needs_one;
  return fmt::format("{} needs {}", kind, names_in(needed, needed, table, query.id));
}

IdleDefaults idle_defaults(const QueryTable& table, const QueryDefaults& defaults) {
  FieldSet idle = defaults.fields.given() & ~fields_where(is_implied);
  FieldSet of_these_rows = 0;
  const Question* last = nullptr;
  for (const QueryId row : IdRange<QueryId>(idle == 0 ? 0 : table.question.size())) {
    // Nobody knows what a misspelt kind would have used.
    if (cell_or(table.defect, row, Reason::none) == Reason::unknown_kind) return {};
    const Question& question = table.question[row];
    if (last != nullptr && question == *last) continue;
    last = &question;
    idle &=
        ~((question.fields | restated_by(question.fields)) & fields_used_by(question.family, question.kind));
    of_these_rows |= options_for(question.family);
  }
  if (last == nullptr) return {};
  const FieldSet limits = idle & of_these_rows & ~harmless_defaults;
  return {limits, idle & ~limits};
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
    if (point != nullptr && question.family == Family::contacts) *end = point->nearer_end();
  }
  query.forced_kernel = cell_or(table.kernel, row, Kernel::none);
  for_each_field(question.fields, [&](Field field) {
    const double own = cell_or(table.fields[index_of(field)], row, not_given);
    query.fields.set(field, std::isnan(own) ? defaults.fields.number(field) : own);
  });
  query.texts = table.texts;
  if (!table.tour_of.empty()) query.tour = &table.tours[table.tour_of[row]];
  query.clock_origin = cell_or(table.clock_origin, row, not_given);
  for (std::size_t i = 0; contains(question.fields, Field::max) && i < table.limits.size(); ++i) {
    const LimitColumn& limit = table.limits[i];
    const double own = cell_or(limit.cells, row, not_given);
    const double most = std::isnan(own) ? limit.fallback : own;
    if (!std::isnan(most)) query.limits.push_back({limit.column, most});
  }
  query.defect = cell_or(table.defect, row, Reason::none);
  if (query.defect == Reason::none) query.defect = question.defect;
  if (query.defect == Reason::none && !fault_of_values(query).empty()) query.defect = Reason::bad_value;
  return filed;
}

FigureSet figures_of(const Network& network, const Query& query) {
  if (query.kind == Kind::outbreak) return outbreak_figures(network, query);
  FigureSet figures;
  figures[index_of(Figure::objective)] = query.fields.has(Field::minimise);
  figures[index_of(Figure::size)] = figures[index_of(Figure::upper_bound)] = query.kind == Kind::size;
  figures[index_of(Figure::elapsed)] = (query.fields.given() & resource_fields) != 0;
  figures[index_of(Figure::arrive_charge)] = query.fields.has(Field::battery);
  figures[index_of(Figure::wait)] = figures[index_of(Figure::late_by)] = query.kind == Kind::tour;
  return figures;
}

ListSet lists_of(const Query& query) {
  ListSet lists;
  lists[index_of(List::sizes)] = lists[index_of(List::people)] = query.kind == Kind::outbreak;
  lists[index_of(List::pauses)] = (query.fields.given() & resource_fields) != 0;
  return lists;
}

std::unique_ptr<Adapter> make_adapter(Family family, const Network& network, const SolveOptions& options,
                                      const QueryTable& batch) {
  if (!has_table_for(network, family)) return nullptr;
  if (family == Family::itineraries) return make_itinerary_adapter(network, options, batch);
  if (family == Family::contacts)
    return with_outbreaks(
        (network.contacts->repeats.count > 1 ? make_repeat_adapter : make_contact_adapter)(network, options),
        network, options);
  return family == Family::routes ? make_route_adapter(network, options, batch)
                                  : make_timed_adapter(network, options, batch);
}

}  // namespace pathmill
