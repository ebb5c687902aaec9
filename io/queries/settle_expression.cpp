#include "io/queries/settle_expression.hpp"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <absl/strings/str_replace.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "io/files/errors.hpp"
#include "io/networks/column_units.hpp"
#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/time_text.hpp"
#include "io/tables/cells/units.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/ids/likeness.hpp"
#include "io/tables/words.hpp"
#include "kernels/model/expression/bound.hpp"

namespace pathmill {
namespace {

std::string quoted_for_expression(std::string_view text) {
  return '"' + absl::StrReplaceAll(std::string(text), {{"\"", "\"\""}}) + '"';
}

// Null for a built-in column, and for a name that means nothing.
const NamedColumn* tested_column(std::string_view name, ExpressionUse use, const Network& network) {
  if (use != ExpressionUse::avoid_contacts)
    return network.edges ? network.edges->columns.find(name) : nullptr;
  const auto [column, is_of_people] = qualified_name(name);
  const NamedColumn* const of_contacts = network.contacts ? network.contacts->columns.find(column) : nullptr;
  if (is_of_people != true && of_contacts != nullptr) return of_contacts;
  return is_of_people != false ? network.vertices.columns.find(column) : nullptr;
}

struct Conversion {
  std::string name;  // in quotes, as the kernels find it
  double factor;     // from the written unit to the column's
};

// Nothing if the name has no unit, or is exactly a column's.
std::optional<Conversion> conversion_of(const std::string& name, ExpressionUse use, const NamedNetwork& named,
                                        std::string_view text, std::size_t offset) {
  const NamedColumn* const column = tested_column(name, use, named.network);
  if (!has_unit(name) || (column != nullptr && column->name == name)) return std::nullopt;
  const std::string bare(trimmed(name.substr(0, name.find_last_of("(["))));
  const std::string key = name_key(qualified_name(name).column);
  if (column == nullptr && !is_one_of(key, "cost time end maxwait")) return std::nullopt;
  std::string_view own = unit_of_edge_column(named, name);
  if (use == ExpressionUse::avoid_contacts)
    own = column != nullptr ? unit_in_name(column->name) : std::string_view(named.time_frame.unit);
  const std::optional<double> factor = factor_to_own_unit(name, own);
  if (!factor) throw ExpressionError(text, offset, inconvertible_unit(name, own));
  return Conversion{quoted_for_expression(bare), *factor};
}

}  // namespace

// Replaces parts of a text, in any order.
class ExpressionSettler::Rewriter {
 public:
  explicit Rewriter(std::string_view text) : text_(text) {}

  std::string_view original() const { return text_; }
  void replace(std::size_t first, std::size_t end, std::string with) {
    edits_[first] = {end, std::move(with)};
  }

  std::string result() const {
    std::string text;
    std::size_t done = 0;
    for (const auto& [first, edit] : edits_) {
      text.append(text_.substr(done, first - done)).append(edit.second).push_back(' ');
      done = edit.first;
    }
    return text.append(text_.substr(done));
  }

 private:
  std::string_view text_;
  std::map<std::size_t, std::pair<std::size_t, std::string>> edits_;
};

struct ExpressionSettler::Dictionary {
  explicit Dictionary(const NamedColumn& column) {
    for (const std::string& text : column.dictionary) {
      texts.insert(text);
      for (const std::string_view item : list_items(text)) texts.insert(item);
      if (const auto number = parse_plain_number(text)) numbers.insert(*number);
    }
  }

  // The first cell that `tested` nearly finds, or null. Ids are compared as ids, so a slip is another id.
  const std::string* near_cell(const NamedColumn& column, const std::string& tested) {
    if (column.name == "id") {
      for (std::size_t at = 0; !is_indexed && at < column.dictionary.size(); ++at)
        by_loose_form.try_emplace(loose_id(column.dictionary[id_at<TextId>(at)]),
                                  &column.dictionary[id_at<TextId>(at)]);
      is_indexed = true;
      const auto found = by_loose_form.find(loose_id(tested));
      return found == by_loose_form.end() ? nullptr : found->second;
    }
    const auto [known, is_new] = near_cells.try_emplace(tested, nullptr);
    for (auto cell = column.dictionary.begin(); is_new && cell != column.dictionary.end(); ++cell) {
      if (nearly_equals(tested, *cell)) return known->second = &*cell;
    }
    return known->second;
  }

  absl::flat_hash_set<std::string_view> texts;
  absl::flat_hash_set<double> numbers;
  absl::flat_hash_map<std::string, const std::string*> near_cells;
  absl::flat_hash_map<std::string, const std::string*> by_loose_form;
  bool is_indexed = false;
};

void ExpressionSettler::settle_unit(const ColumnComparison& comparison, ExpressionUse use,
                                    Rewriter& text) const {
  const auto conversion = conversion_of(comparison.column, use, *named_, text.original(), comparison.offset);
  if (!conversion) return;
  text.replace(comparison.offset, comparison.end, conversion->name);
  for (const TestValue& value : comparison.values) {
    // A duration or a date has its own unit.
    const auto number =
        parse_plain_number(std::string_view(value.text).substr(value.text.starts_with('+') ? 1 : 0));
    if (!number || conversion->factor == 1 || comparison.relation == Relation::contains) continue;
    text.replace(value.offset, value.end, fmt::format("{}", tidy_decimal(*number * conversion->factor)));
  }
}

void ExpressionSettler::settle_dates(const ColumnComparison& comparison, Rewriter& text) const {
  if (named_->contact_time_form < TimeForm::date ||
      !is_one_of(name_key(qualified_name(comparison.column).column), "time end"))
    return;
  for (const TestValue& value : comparison.values) {
    const Value date = as_compact_date(parse_value(value.text));
    if (!date.is_date() || !parse_plain_number(value.text)) continue;
    const std::string formatted = format_instant({date.number}, TimeForm::date, {"s", ""});
    text.replace(value.offset, value.end,
                 date.is_bare_day ? formatted.substr(0, formatted.find(' ')) : formatted);
  }
}

void ExpressionSettler::settle_texts(const ColumnComparison& comparison, const NamedColumn& column,
                                     Rewriter& text) {
  const IdRule rule = is_one_of(column.name, "id place") ? named_->vertex_ids.rule() : IdRule::unstated;
  if (is_ordering(comparison.relation) || rule == IdRule::exact) return;
  const auto refuse = [&](const TestValue& value, std::string_view cell) {
    throw ExpressionError(text.original(), value.offset,
                          near_miss_problem(value.text, cell, comparison.column));
  };
  const auto& cells = column.dictionary;
  if (comparison.relation == Relation::contains) {
    const TestValue& part = comparison.values[0];
    const auto holds_part = [&](const std::string& cell) {
      return cell.find(part.text) != std::string::npos;
    };
    if (part.is_quoted || std::any_of(cells.begin(), cells.end(), holds_part)) return;
    for (const std::string& cell : cells) {
      if (nearly_contains(cell, part.text)) refuse(part, cell);
    }
    return;
  }
  std::shared_ptr<Dictionary>& dictionary = dictionaries_[&column];
  if (!dictionary) dictionary = std::make_shared<Dictionary>(column);
  for (const TestValue& value : comparison.values) {
    if (value.is_quoted || dictionary->texts.contains(std::string_view(value.text))) continue;
    const std::optional<double> number = number_for_texts(value, column.name);
    if (number && dictionary->numbers.contains(*number)) continue;
    const std::string* const cell = dictionary->near_cell(column, value.text);
    if (cell == nullptr || std::ranges::count(comparison.values, *cell, &TestValue::text) > 0) continue;
    if (rule != IdRule::loose || loose_id(*cell) != loose_id(value.text)) refuse(value, *cell);
    text.replace(value.offset, value.end, quoted_for_expression(*cell));
  }
}

std::string ExpressionSettler::settle(std::string_view text, ExpressionUse use) {
  ColumnSum sum;
  Predicate test;
  try {
    use == ExpressionUse::minimise ? void(sum = parse_sum(text)) : void(test = parse_test(text));
  } catch (const ExpressionError&) {
    return std::string(text);
  }
  Rewriter rewriter(text);
  for (const SumTerm& term : sum.terms) {
    if (const auto conversion = conversion_of(term.column, use, *named_, text, term.offset))
      rewriter.replace(term.offset, term.end, fmt::format("({}/{})", conversion->name, conversion->factor));
  }
  for (const ColumnComparison& comparison : test.comparisons) {
    settle_unit(comparison, use, rewriter);
    if (use == ExpressionUse::avoid_contacts) settle_dates(comparison, rewriter);
    const NamedColumn* const column = tested_column(comparison.column, use, named_->network);
    if (column != nullptr && column->is_text()) settle_texts(comparison, *column, rewriter);
  }
  return rewriter.result();
}

std::string ExpressionSettler::settle_option(std::string_view text, ExpressionUse use,
                                             std::string_view option) {
  try {
    return settle(text, use);
  } catch (const ExpressionError& error) {
    throw InputError(fmt::format("in {}, {}", option, error.what()));
  }
}

void settle_expressions(NamedQueries& queries, const NamedNetwork& named) {
  QueryTable& table = queries.table;
  ExpressionSettler settler(named);
  bool has_warned = false;
  for (const Field field : {Field::avoid, Field::minimise}) {
    if (!queries.is_given(field)) continue;
    auto& cells = table.fields[index_of(field)];
    // From a text's position to that of the settled one, which is NaN after a mistake.
    absl::flat_hash_map<std::pair<double, ExpressionUse>, double> positions;
    std::optional<double> new_default;
    for (const QueryId row : table.question.ids()) {
      if (table.defect[row] != Reason::none || queries.text(row, field).empty()) continue;
      const ExpressionUse use = field == Field::minimise ? ExpressionUse::minimise
                                : table.question[row].family == Family::contacts
                                    ? ExpressionUse::avoid_contacts
                                    : ExpressionUse::avoid_edges;
      const bool is_default = cells.empty() || std::isnan(cells[row]);
      const double position = queries.number(row, field);
      const auto [entry, is_new] = positions.try_emplace(std::pair(position, use), position);
      if (is_new || (is_default && std::isnan(entry->second))) {
        const std::string_view text = queries.text(row, field);
        try {
          std::string settled = is_default
                                    ? settler.settle_option(text, use, fmt::format("--{}", name_of(field)))
                                    : settler.settle(text, use);
          if (settled != text) {
            entry->second = static_cast<double>(table.texts.size());
            table.texts.push_back(std::move(settled));
          }
        } catch (const ExpressionError& error) {
          entry->second = not_given;
          if (!std::exchange(has_warned, true)) {
            queries.warnings.push_back(fmt::format("{}: the row is invalid, since in {}, {}",
                                                   queries.locate(row), name_of(field), error.what()));
          }
        }
      }
      if (is_default && !new_default) new_default = entry->second;
      if (std::isnan(entry->second)) {
        table.defect[row] = Reason::bad_value;
      } else if (!is_default || entry->second != *new_default) {
        cells.resize(table.row_count, not_given);
        cells[row] = entry->second;
      }
    }
    if (new_default) queries.defaults.fields.set(field, *new_default);
  }
}

}  // namespace pathmill
