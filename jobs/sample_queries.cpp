#include "jobs/sample_queries.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "jobs/catalogue.hpp"
#include "kernels/model/support/random.hpp"

namespace pathmill {
namespace {

constexpr double usual_slack = 0.2;
constexpr double usual_share_of_span = 0.01;

Kind usual_kind(const Network& network, const Fields& fields) {
  if (!network.edges || fields.has(Field::max_wait)) return Kind::restless;
  return fields.has(Field::depart) ? Kind::window : Kind::budget;
}

// The rows of one kind.
class KindSampler {
 public:
  KindSampler(const Network& network, const QueryRecipe& recipe, Kind kind, const PairRecipe& pairs)
      : network_(network), defaults_{recipe.fields, kind}, random_(~pairs.seed) {
    const bool is_on_contacts = classify(network, {}, defaults_, {}).family == Family::contacts;
    if ((is_on_contacts ? row_count(network.contacts) : row_count(network.edges)) == 0) {
      throw std::invalid_argument(fmt::format("it has no {}, which {} queries need",
                                              is_on_contacts ? "contacts" : "edges", name_of(kind)));
    }
    pairs_ = generate_pairs(network.vertex_count,
                            is_on_contacts ? links(*network.contacts) : links(*network.edges), pairs);
    is_on_contacts ? fill_chain_limits() : fill_route_limits(kind);
  }

  Query next() {
    if (draws_time_) {
      defaults_.fields.set(drawn_,
                           std::floor(random_.between(0, network_.period.value_or(Duration{}).value)));
    }
    Query query = file_query(network_, {}, defaults_, {}).query;
    query.source = pairs_[next_pair_].source;
    if (query.kind != Kind::reach) query.target = pairs_[next_pair_].target;
    ++next_pair_;
    return query;
  }

 private:
  template <class Table>
  static std::size_t row_count(const std::optional<Table>& table) {
    return table ? table->size() : 0;
  }
  template <class Table>
  static Links links(const Table& table) {
    return {table.source, table.target, table.directed};
  }

  void fill_chain_limits() {
    const auto [first, last] =
        std::minmax_element(network_.contacts->time.begin(), network_.contacts->time.end());
    const double wait = std::ceil((*last - *first).value * usual_share_of_span);
    defaults_.fields.set(Field::max_wait, defaults_.fields.number_or(Field::max_wait, wait));
  }

  void fill_route_limits(Kind kind) {
    Fields& fields = defaults_.fields;
    const bool has_limit =
        fields.has(Field::budget) || (kind == Kind::window && fields.has(Field::arrive_by));
    if (!has_limit && kind == Kind::reach)
      throw std::invalid_argument("reach queries on roads need a --budget");
    if (!has_limit) fields.set(Field::slack, fields.number_or(Field::slack, usual_slack));
    drawn_ = kind == Kind::latest ? Field::arrive_by : Field::depart;
    draws_time_ = !fields.has(drawn_) &&
                  (kind == Kind::window || kind == Kind::latest || network_.time_profiles.size() > 0);
  }

  const Network& network_;
  QueryDefaults defaults_;
  Random random_;
  std::vector<VertexPair> pairs_;
  std::size_t next_pair_ = 0;
  Field drawn_ = Field::depart;
  bool draws_time_ = false;
};

void put_query(const Query& query, QueryId row, QueryTable& table) {
  table.source[row] = query.source;
  if (!table.target.empty()) table.target[row] = query.target;
  if (!table.kind.empty()) table.kind[row] = query.kind;
  for (const Field field : all_fields) {
    if (!query.fields.has(field)) continue;
    table.fields[index_of(field)].resize(table.row_count, not_given);
    table.fields[index_of(field)][row] = query.fields.number(field);
  }
}

}  // namespace

QueryTable sample_queries(const Network& network, const QueryRecipe& recipe) {
  const std::vector<Kind> kinds =
      recipe.kinds.empty() ? std::vector{usual_kind(network, recipe.fields)} : recipe.kinds;
  std::vector<KindSampler> samplers;
  PairRecipe share = recipe.pairs;
  share.count = (share.count + kinds.size() - 1) / kinds.size();
  for (const Kind kind : kinds) {
    samplers.emplace_back(network, recipe, kind, share);
    if (!share.has_one_source) share.seed = Random(share.seed).bits();
  }
  QueryTable table;
  table.row_count = recipe.pairs.count;
  table.source.resize(table.row_count);
  if (kinds != std::vector{Kind::reach}) table.target.resize(table.row_count);
  table.kind.resize(table.row_count);
  for (const QueryId row : table.source.ids())
    put_query(samplers[index_of(row) % kinds.size()].next(), row, table);

  // Without a `kind` column, a run's own defaults can still change the question.
  IdVector<QueryId, std::optional<Kind>> named = std::exchange(table.kind, {});
  const auto is_implied = [&](QueryId row) { return classify(network, table, {}, row).kind == named[row]; };
  if (kinds.size() > 1 || (table.row_count > 0 && !is_implied({}))) table.kind = std::move(named);
  return table;
}

}  // namespace pathmill
