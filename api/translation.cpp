#include "api/translation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

// Last, since it brings the public names into the program's namespace.
#include "pathmill/pathmill.hpp"

namespace pathmill::v1 {
namespace {

constexpr std::array<std::optional<double> Query::*, field_count> field_members{
    &Query::budget,       &Query::slack,     &Query::epsilon,  &Query::depart,   &Query::depart_by,
    &Query::arrive_after, &Query::arrive_by, &Query::max_wait, &Query::min_wait, &Query::max_hops};

template <class Row, class Table>
void number_ends(const std::vector<Row>& rows, NamedNetwork& named, Table& table) {
  if (rows.size() >= index_of(no_id<RowId>) / 2) throw Error("a network holds fewer than 2^31 rows");
  std::vector<std::string_view> names;
  for (const Row& row : rows) {
    if (row.source.empty() || row.target.empty())
      throw Error(fmt::format("row {} has an empty id", names.size() / 2));
    names.insert(names.end(), {row.source, row.target});
  }
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
  IdColumn ids;
  ids.form = IdForm::text;
  for (const std::string_view name : names) ids.texts.push_back(name);
  named.vertex_ids = VertexIds(std::move(ids));
  named.network.vertex_count = names.size();
  for (const Row& row : rows) {
    table.source.push_back(named.vertex_ids.find(row.source));
    table.target.push_back(named.vertex_ids.find(row.target));
  }
}

Reason defect_of(const Query& query, const VertexIds& ids) {
  const auto is_unknown = [&](const Id& id) { return !id.empty() && ids.find(id) == no_id<VertexId>; };
  if (is_unknown(query.source)) return Reason::unknown_source;
  if (is_unknown(query.target)) return Reason::unknown_target;
  if (!query.kind.empty() && !from_name<Kind>(query.kind)) return Reason::unknown_kind;
  if (!query.kernel.empty() && !from_name<Kernel>(query.kernel)) return Reason::unknown_kernel;
  return Reason::none;
}

}  // namespace

NamedNetwork network_of(const std::vector<Edge>& edges, bool directed) {
  NamedNetwork named;
  EdgeTable& table = named.network.edges.emplace();
  table.directed = directed;
  number_ends(edges, named, table);
  for (const Edge& edge : edges) {
    if (!(edge.cost >= 0 && edge.time >= 0)) {
      throw Error(fmt::format("edge {} has cost {} and time {}. Both must be at least 0.", table.cost.size(),
                              edge.cost, edge.time));
    }
    table.cost.push_back({std::abs(edge.cost)});  // turns -0 into 0
    table.time.push_back({std::abs(edge.time)});
  }
  compute_hashes(named);
  return named;
}

NamedNetwork network_of(const std::vector<Contact>& contacts, bool directed) {
  NamedNetwork named;
  ContactTable& table = named.network.contacts.emplace();
  table.directed = directed;
  number_ends(contacts, named, table);
  for (const Contact& contact : contacts) {
    if (!std::isfinite(contact.time))
      throw Error(fmt::format("contact {} needs a finite time", table.time.size()));
    table.time.push_back({contact.time});
  }
  compute_hashes(named);
  return named;
}

QueryTable table_of(const std::vector<Query>& queries, const VertexIds& ids) {
  QueryTable table;
  table.row_count = queries.size();
  for (const Query& query : queries) {
    table.source.push_back(ids.find(query.source));
    table.target.push_back(ids.find(query.target));
    for (std::size_t field = 0; field < field_count; ++field)
      table.fields[field].push_back((query.*field_members[field]).value_or(not_given));
    table.kind.push_back(from_name<Kind>(query.kind));
    table.kernel.push_back(from_name<Kernel>(query.kernel).value_or(Kernel::none));
    table.defect.push_back(defect_of(query, ids));
  }
  return table;
}

Answer public_answer(const pathmill::Answer& answer, const Query& query, const VertexIds& ids,
                     bool has_path) {
  Answer shown{.query = index_of(answer.query),
               .source = answer.source == no_id<VertexId> ? query.source : ids.text(answer.source),
               .target = answer.target == no_id<VertexId> ? query.target : ids.text(answer.target),
               .status = static_cast<Status>(answer.status),
               .reason = answer.reason == Reason::none ? "" : std::string(name_of(answer.reason)),
               .kernel = std::string(name_of(answer.kernel)),
               .cost = answer.cost.value,
               .time = answer.time.value,
               .hops = answer.hops,
               .depart = answer.depart.value,
               .arrive = answer.arrive.value,
               .lower_bound = answer.lower_bound.value,
               .least_time = answer.least_time.value,
               .path = {}};
  for (std::size_t step = 0; has_path && step < answer.steps.size(); ++step) {
    shown.path.push_back({index_of(answer.steps[step].row), ids.text(answer.steps[step].vertex),
                          answer.departures.empty() ? not_given : answer.departures[step].value});
  }
  return shown;
}

}  // namespace pathmill::v1
