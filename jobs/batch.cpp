#include "jobs/batch.hpp"

#include <algorithm>
#include <utility>

#include "kernels/roads/hierarchy/elimination_tree.hpp"

namespace pathmill {

Batch::Batch(const Network& network, const QueryTable& table, const QueryDefaults& defaults,
             const SolveOptions& options)
    : network_(network), table_(table), defaults_(defaults) {
  SolveOptions own = options;
  own.batch = &table;
  own.query_in = [this](QueryId row) { return file_query(network_, table_, defaults_, row).query; };
  for (const Family family : families)
    adapters_[index_of(family)] = make_adapter(family, network, own, table);
  if (defaults.kernel != Kernel::none) find_kinds_for_default_kernel();
  survey();
  lists_[index_of(List::incidence)] = options.wants_incidence && lists_[index_of(List::sizes)];
}

// In a mixed batch the default kernel reaches only the kinds that it can answer. If it can answer none
// it reaches all, so that the mistake shows as invalid rows.
void Batch::find_kinds_for_default_kernel() {
  bool fits_some = false;
  for (const QueryId row : IdRange<QueryId>(size())) {
    auto [query, family] = file_query(network_, table_, defaults_, row);
    bool& takes = takes_default_kernel_[index_of(family)][index_of(query.kind)];
    if (takes || query.defect != Reason::none) continue;
    query.forced_kernel = defaults_.kernel;
    takes = adapter(family).check(query) != Reason::kernel_unfit;
    fits_some = fits_some || takes;
  }
  if (fits_some) return;
  for (auto& kinds : takes_default_kernel_) kinds.fill(true);
}

void Batch::survey() {
  std::optional<QueryId> model;  // a row of which no more need be seen
  for (std::size_t block = 0; block < block_count(); ++block) {
    if (model && are_like(table_, rows_of(block), *model)) {
      for (const QueryId row : rows_of(block))
        invalid_count_ += !table_.defect.empty() && table_.defect[row] != Reason::none ? 1U : 0U;
      continue;
    }
    surveyed_blocks_.push_back(block);
    const SortedRows rows = sort_rows(block);
    invalid_count_ += rows.back().size();
    for (const Query& query : rows.back()) explain(query.id);
    for (const Family family : families) {
      const std::vector<Query>& queries = rows[index_of(family)];
      if (queries.empty()) continue;
      const auto departs = [](const Query& query) { return query.fields.has(Field::depart); };
      const bool is_first = !std::exchange(is_asked_[index_of(family)], true);
      if ((family == Family::itineraries ? std::ranges::any_of(queries, departs)
                                         : is_first && family == Family::timed) &&
          has_tolls(network_))
        figures_.set(index_of(Figure::toll_paid));
      adapters_[index_of(family)]->survey(queries);
      if (block + 1 < block_count() && adapter(family).has_seen_enough_like(queries.back()))
        model = queries.back().id;
      for (const Query& query : queries) {
        figures_ |= figures_of(network_, query);
        lists_ |= lists_of(query);
        if (query.kind == Kind::reach && family != Family::contacts && !network_.vertices.lon.empty())
          lists_.set(index_of(List::fringe));
      }
    }
  }
}

void Batch::explain(QueryId invalid_row) {
  constexpr std::size_t most_explanations = 10;
  if (explanations_.size() == most_explanations) return;
  // What the reader found wrong, it has explained itself.
  if (!table_.defect.empty() && table_.defect[invalid_row] != Reason::none) return;
  const auto [query, family] = file_query(network_, table_, defaults_, invalid_row);
  std::string cause = query.defect == Reason::none ? adapter(family).explain((*this)[invalid_row].query)
                                                   : explain_defect(network_, table_, defaults_, query);
  if (!cause.empty()) explanations_.try_emplace(std::move(cause), invalid_row);
}

FiledQuery Batch::operator[](QueryId row) const {
  FiledQuery filed = file_query(network_, table_, defaults_, row);
  Query& query = filed.query;
  if (query.defect != Reason::none) return filed;
  if (query.forced_kernel == Kernel::none &&
      takes_default_kernel_[index_of(filed.family)][index_of(query.kind)]) {
    query.forced_kernel = defaults_.kernel;
  }
  query.defect = adapter(filed.family).check(query);
  return filed;
}

IdRange<QueryId> Batch::rows_of(std::size_t block) const {
  return {id_at<QueryId>(block * block_rows), id_at<QueryId>(std::min(size(), (block + 1) * block_rows))};
}

Batch::SortedRows Batch::sort_rows(std::size_t block) const {
  SortedRows rows;
  for (const QueryId row : rows_of(block)) {
    FiledQuery filed = (*this)[row];
    std::vector<Query>& alike =
        filed.query.defect == Reason::none ? rows[index_of(filed.family)] : rows.back();
    if (index_of(row) % block_rows == 0) alike.reserve(rows_of(block).size());
    alike.push_back(std::move(filed.query));
  }
  return rows;
}

bool Batch::has_timed_queries() const {
  return is_asked_[index_of(Family::timed)] || is_asked_[index_of(Family::contacts)] ||
         is_asked_[index_of(Family::itineraries)];
}

std::vector<std::string> Batch::prepare(ArrayStore& store) {
  std::vector<std::string> notes;
  for (const Family family : families) {
    if (!is_asked_[index_of(family)]) continue;
    for (std::string& note : adapters_[index_of(family)]->prepare(store)) notes.push_back(std::move(note));
  }
  const std::string why = why_no_hierarchy(store);
  const bool is_on_roads = is_asked_[index_of(Family::routes)] || is_asked_[index_of(Family::timed)] ||
                           is_asked_[index_of(Family::itineraries)];
  if (is_on_roads && !why.empty() && std::find(notes.begin(), notes.end(), why) == notes.end())
    notes.push_back(why);
  return notes;
}

std::size_t Batch::bytes_outside_store() const {
  std::size_t bytes = 0;
  for (const Family family : families)
    bytes += is_asked_[index_of(family)] ? adapter(family).bytes_outside_store() : 0;
  return bytes;
}

std::vector<Task> Batch::plan(std::size_t block) const {
  SortedRows rows = sort_rows(block);
  std::vector<Task> tasks;
  for (const Family family : families) {
    const std::vector<Query>& queries = rows[index_of(family)];
    if (queries.empty()) continue;
    for (Group& group : adapter(family).plan(queries)) tasks.push_back({family, std::move(group)});
  }
  if (!rows.back().empty()) tasks.push_back({std::nullopt, {.queries = std::move(rows.back())}});
  std::sort(tasks.begin(), tasks.end(),
            [](const Task& a, const Task& b) { return a.first_query() < b.first_query(); });
  return tasks;
}

std::vector<std::string> prepare_index(const Network& network, const SolveOptions& options,
                                       ArrayStore& store) {
  const QueryTable no_rows;
  for (const Family family : families) {
    if (const auto adapter = make_adapter(family, network, options, no_rows)) adapter->prepare_index(store);
  }
  const std::string why = why_no_hierarchy(store);
  return why.empty() ? std::vector<std::string>() : std::vector{why};
}

}  // namespace pathmill
