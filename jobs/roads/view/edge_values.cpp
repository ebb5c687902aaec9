#include "jobs/roads/view/edge_values.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

// Where reweight() keeps the edges' own costs. No table can have a column of this name.
constexpr std::string_view own_cost_column{"own\0cost", 8};

// The nearest short decimal, or such a decimal over `divisor`, if rounding explains the difference. `size` is
// the sum of the terms without their signs.
double without_rounding(double value, double size, double divisor) {
  if (value == std::rint(value)) return value;
  for (double scale = divisor; size * scale < 0x1p46 && scale <= 1e12 * divisor; scale *= 10) {
    const double whole = std::rint(value * scale);
    if (std::abs(value * scale - whole) <= size * scale * 0x1p-50) return whole == 0 ? 0 : whole / scale;
  }
  return value;
}

// Whether the network is a split one that leaves this further column to the user's.
bool is_left_to_plain(const Network& network, std::string_view name) {
  if (!network.derivation || name.empty() || network.edges.value().columns.find(name) != nullptr)
    return false;
  const NamedColumn* const column = network.plain().edges.value().columns.find(name);
  return column != nullptr &&
         (column->name == name || !(is_same_column_name(name, "cost") || is_same_column_name(name, "time")));
}

}  // namespace

BoundTerm::BoundTerm(const Network& network, const std::string& text, const SumTerm& term)
    : network_(network),
      is_of_roads_(is_left_to_plain(network, term.column)),
      sum_(ColumnSum{text, {term}}, (is_of_roads_ ? network.plain() : network).edges.value()) {}

double BoundTerm::value(RowId row) const {
  if (!is_of_roads_) return sum_.value(row);
  return network_.is_turn(row) ? 0 : sum_.value(network_.road_of(row));
}

IdVector<RowId, double> sum_by_edge(const Network& network, const ColumnSum& sum) {
  const EdgeTable& edges = network.edges.value();
  std::vector<BoundTerm> terms;
  std::vector<std::uint8_t> counts_on_turns;
  double divisor = 1;
  for (const SumTerm& term : sum.terms) {
    terms.emplace_back(network, sum.text, term);
    const bool is_per_hop = term.column.empty() || (is_same_column_name(term.column, "hops") &&
                                                    edges.columns.find("hops") == nullptr);
    counts_on_turns.push_back(is_per_hop ? 0 : 1);
    const double size = std::abs(term.divisor);
    if (size == std::rint(size) && std::fmod(divisor, size) != 0 && divisor * size < 1e9) divisor *= size;
  }
  IdVector<RowId, double> values(edges.size());
  parallel_for<RowId>(edges.size(), [&](RowId row) {
    double value = 0;
    double size = 0;
    for (std::size_t term = 0; term < terms.size(); ++term) {
      const double part = counts_on_turns[term] == 0 && network.is_turn(row) ? 0 : terms[term].value(row);
      value += part;
      size += std::abs(part);
    }
    values[row] = without_rounding(value, size, divisor);
  });
  return values;
}

void reweight(Network& network, const ColumnSum& sum) {
  EdgeTable& edges = network.edges.value();
  const IdVector<RowId, double> sums = sum_by_edge(network, sum);
  edges.columns.set(number_column(std::string(own_cost_column), limited_by_edge(network, "cost")));
  parallel_for<RowId>(edges.size(), [&](RowId row) {
    edges.cost[row] = edges.is_open(row) ? Cost{sums[row]} : Cost::infinite();
  });
}

IdVector<RowId, double> limited_by_edge(const Network& network, std::string_view column) {
  const EdgeTable& edges = network.edges.value();
  const std::string_view name = column == "cost" ? own_cost_column : column;
  const bool is_of_roads = column != "cost" && is_left_to_plain(network, name);
  const Columns& columns = (is_of_roads ? network.plain() : network).edges.value().columns;
  const NamedColumn* further = column == "hops" || column == "time" ? nullptr : columns.find(name);
  if (further != nullptr && further->name != name) further = nullptr;
  IdVector<RowId, double> values(edges.size());
  parallel_for<RowId>(edges.size(), [&](RowId row) {
    if (further != nullptr) {
      const RowId own = is_of_roads ? network.road_of(row) : row;
      if (own != no_id<RowId> && !further->is_text() && !further->is_blank(index_of(own)))
        values[row] = further->numbers[index_of(own)];
    } else if (column == "hops") {
      values[row] = network.is_turn(row) ? 0 : 1;
    } else if (column == "cost" || column == "time") {
      values[row] = column == "cost" ? edges.cost[row].value : edges.time[row].value;
    }
  });
  return values;
}

std::vector<Limit> limits_of(const Query& query) {
  std::vector<Limit> limits = query.limits;
  if (query.fields.has(Field::max_hops)) limits.push_back({"hops", query.fields.number(Field::max_hops)});
  std::erase_if(limits, [](const Limit& limit) { return std::isinf(limit.most); });
  std::sort(limits.begin(), limits.end(), [](const Limit& a, const Limit& b) {
    return a.column != b.column ? a.column < b.column : a.most < b.most;
  });
  const auto is_same_column = [](const Limit& a, const Limit& b) { return a.column == b.column; };
  limits.erase(std::unique(limits.begin(), limits.end(), is_same_column), limits.end());
  return limits;
}

}  // namespace pathmill
