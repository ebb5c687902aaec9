#include "io/queries/expression_doubts.hpp"

#include <absl/container/flat_hash_set.h>
#include <absl/strings/numbers.h>
#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "io/networks/column_units.hpp"
#include "io/tables/ids/value_doubts.hpp"
#include "kernels/model/expression/sum.hpp"

namespace pathmill {
namespace {

using Use = ExpressionText::Use;

struct ColumnUses {
  const NamedColumn* column;
  std::vector<const ColumnComparison*> comparisons = {};
  std::vector<std::size_t> texts = {};  // the test of each
};

const NamedColumn* column_to_avoid_by(const std::string& name, Use use, const Network& network) {
  if (use == Use::avoid_edges) return network.edges ? network.edges->columns.find(name) : nullptr;
  const NamedColumn* const own = network.contacts ? network.contacts->columns.find(name) : nullptr;
  return own != nullptr ? own : network.vertices.columns.find(name);
}

// Other numbers need not occur, but an id should.
std::optional<ValueDoubt> doubt_whole_ids(const ColumnUses& uses) {
  std::vector<std::pair<std::size_t, double>> named;
  absl::flat_hash_set<double> unseen;
  for (std::size_t at = 0; at < uses.comparisons.size(); ++at) {
    for (const TestValue& value : uses.comparisons[at]->values) {
      double id = 0;
      if (uses.comparisons[at]->relation != Relation::equal || !absl::SimpleAtod(value.text, &id)) continue;
      named.emplace_back(at, id);
      unseen.insert(id);
    }
  }
  for (auto id = uses.column->numbers.begin(); id != uses.column->numbers.end() && !unseen.empty(); ++id)
    unseen.erase(*id);
  for (const auto& [at, id] : named) {
    if (unseen.contains(id)) return ValueDoubt{at, fmt::format("the network has no id {}; check it", id)};
  }
  return std::nullopt;
}

class ExpressionDoubts {
 public:
  explicit ExpressionDoubts(const NamedNetwork& named) : named_(named) {}

  void add(const ExpressionText& given, std::size_t position) {
    if (given.use == Use::minimise) return doubt_units(parse_sum(given.text).columns(), position);
    const RowTest& test = tests_.emplace_back(parse_test(given.text));
    if (given.use == Use::avoid_edges) doubt_units(test.columns(), position);
    for (const ColumnComparison& comparison : test.comparisons) {
      const NamedColumn* const column = column_to_avoid_by(comparison.column, given.use, named_.network);
      if (column == nullptr || (!column->is_text() && column->name != "id") ||
          std::ranges::any_of(comparison.values, &TestValue::is_doubtful))
        continue;
      auto uses = std::ranges::find(uses_, column, &ColumnUses::column);
      if (uses == uses_.end()) uses = uses_.insert(uses, {column});
      uses->comparisons.push_back(&comparison);
      uses->texts.push_back(position);
    }
  }

  std::vector<ExpressionDoubt> finish() && {
    for (const ColumnUses& uses : uses_) {
      const Expected expected = uses.column->name == "id" ? Expected::all : Expected::some;
      std::optional<ValueDoubt> doubt =
          uses.column->is_text() ? doubt_values(uses.comparisons, uses.column->dictionary, expected)
                                 : doubt_whole_ids(uses);
      if (doubt) doubts_.push_back({uses.texts[doubt->comparison], std::move(doubt->words)});
    }
    return std::move(doubts_);
  }

 private:
  void doubt_units(const std::vector<std::string>& names, std::size_t position) {
    for (const std::string& name : names) {
      std::string words = doubts_.empty() ? doubt_unit(named_, name) : "";
      if (!words.empty()) doubts_.push_back({position, std::move(words)});
    }
  }

  const NamedNetwork& named_;
  std::deque<RowTest> tests_;
  std::vector<ColumnUses> uses_;
  std::vector<ExpressionDoubt> doubts_;
};

}  // namespace

std::vector<ExpressionDoubt> doubt_expressions(const std::vector<ExpressionText>& texts,
                                               const NamedNetwork& named) {
  ExpressionDoubts doubts(named);
  for (std::size_t at = 0; at < texts.size(); ++at) {
    try {
      doubts.add(texts[at], at);
    } catch (const ExpressionError&) {
      continue;
    }
  }
  return std::move(doubts).finish();
}

}  // namespace pathmill
