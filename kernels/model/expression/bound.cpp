#include "kernels/model/expression/bound.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <set>
#include <utility>

#include "kernels/model/support/random.hpp"

namespace pathmill {
namespace {

// The columns that an expression may name. Of two in one table with one name, the first counts.
class ColumnScope {
 public:
  template <class T>
  void add(std::string_view name, const std::vector<T>& values, bool is_of_vertices = false) {
    static_assert(sizeof(T) == sizeof(double));
    entries_.push_back({name, {values.data(), nullptr, values.size(), is_of_vertices}});
  }
  void add(const Columns& columns, bool is_of_vertices = false) {
    for (const Columns::Shared& column : columns) {
      entries_.push_back({column->name,
                          {column->numbers.data(), column->is_text() ? column.get() : nullptr, column->size(),
                           is_of_vertices}});
    }
  }

  const CellsView* find(std::string_view name, bool is_of_vertices = false) const {
    for (const Entry& entry : entries_) {
      if (entry.cells.is_of_vertices == is_of_vertices && entry.name == name) return &entry.cells;
    }
    if (has_unit(name)) return nullptr;  // settle_expression.hpp converts it, and takes it off the name
    for (const Entry& entry : entries_) {
      if (entry.cells.is_of_vertices == is_of_vertices && is_same_column_name(entry.name, name))
        return &entry.cells;
    }
    return nullptr;
  }

  const CellsView& require(const std::string& name, std::string_view text, std::size_t offset) const {
    if (const auto [column, is_of_people] = qualified_name(name); is_of_people) {
      if (const CellsView* cells = find(column, *is_of_people)) return *cells;
    }
    const CellsView* const of_rows = find(name);
    const CellsView* const of_people = find(name, true);
    if (of_rows != nullptr && of_people != nullptr) {
      throw ExpressionError(text, offset,
                            "both the contacts and the people have a column " + cited(name) + "; write " +
                                cited("contact." + name) + " or " + cited("person." + name));
    }
    if (of_rows != nullptr || of_people != nullptr) return of_rows != nullptr ? *of_rows : *of_people;
    constexpr std::size_t most_shown = 20;
    std::string known;
    for (std::size_t i = 0; i < std::min(entries_.size(), most_shown); ++i)
      known += (i == 0 ? "" : ", ") + cited(entries_[i].name);
    if (entries_.size() > most_shown) known += ", ...";
    throw ExpressionError(text, offset, "the network has no column " + cited(name) + ", only " + known);
  }

 private:
  struct Entry {
    std::string_view name;
    CellsView cells;
  };
  std::vector<Entry> entries_;
};

ColumnScope scope_of_edges(const EdgeTable& edges, const Columns& preferred = {}) {
  ColumnScope scope;
  scope.add(preferred);
  scope.add("cost", edges.cost);
  scope.add("time", edges.time);
  scope.add(edges.columns);
  return scope;
}

ColumnScope scope_of_contacts(const ContactTable& contacts, const VertexTable& vertices) {
  ColumnScope scope;
  scope.add("time", contacts.time);
  scope.add("end", contacts.end.empty() ? contacts.time : contacts.end);
  scope.add(contacts.columns);
  scope.add(vertices.columns, true);
  if (!vertices.max_wait.empty()) scope.add("max_wait", vertices.max_wait, true);
  if (!vertices.lon.empty()) scope.add("lon", vertices.lon, true);
  if (!vertices.lat.empty()) scope.add("lat", vertices.lat, true);
  return scope;
}

std::optional<double> plain_number_in(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || end != text.data() + text.size() || std::isnan(number)) return std::nullopt;
  return number;
}

// A column of yes and no is stored as 1 and 0.
std::optional<double> flag_in(std::string_view text) {
  for (const auto& [word, number] :
       {std::pair{"true", 1}, {"yes", 1}, {"t", 1}, {"y", 1}, {"false", 0}, {"no", 0}, {"f", 0}, {"n", 0}}) {
    if (is_same_column_name(text, word)) return number;
  }
  return std::nullopt;
}

std::optional<double> number_or_time_in(std::string_view text, const TimeReader& read_time) {
  if (const auto number = plain_number_in(text)) return number;
  return read_time ? read_time(text) : std::nullopt;
}

bool is_all_blank(const CellsView& cells) {
  for (std::size_t row = 0; row < cells.size; ++row) {
    if (!std::isnan(cells.number(row))) return false;
  }
  return true;
}

std::vector<double> values_for_numbers(const Predicate& test, const ColumnComparison& comparison,
                                       const CellsView& cells, const TimeReader& read_time) {
  std::vector<double> numbers;
  for (const TestValue& value : comparison.values) {
    if (comparison.relation == Relation::contains ||
        (value.text.empty() && !is_ordering(comparison.relation)))
      continue;
    std::optional<double> number = number_or_time_in(value.text, read_time);
    if (!number) number = flag_in(value.text);
    if (number) {
      numbers.push_back(*number);
    } else if (is_all_blank(cells)) {
      return {};
    } else {
      throw ExpressionError(
          test.text, value.offset,
          cited(comparison.column) + " holds numbers, and " + cited(value.text) + " is none");
    }
  }
  std::sort(numbers.begin(), numbers.end());
  return numbers;
}

// A value without quotes also finds the same number in another spelling: 7 finds "7.0".
void mark_equal_texts(const ColumnComparison& comparison, const NamedColumn& column,
                      IdVector<TextId, std::uint8_t>& is_related) {
  std::set<std::string_view> texts;
  std::set<double> numbers;
  for (const TestValue& value : comparison.values) {
    texts.insert(value.text);
    if (const auto number = number_for_texts(value, column.name)) numbers.insert(*number);
  }
  const auto is_equal = [&](std::string_view text) {
    const double number = numbers.empty() ? NAN : plain_number_in(text).value_or(NAN);
    return texts.contains(text) || (!std::isnan(number) && numbers.contains(number));
  };
  for (const TextId code : column.dictionary.ids()) {
    const std::string& text = column.dictionary[code];
    is_related[code] = is_equal(text) || std::ranges::any_of(list_items(text), is_equal) ? 1 : 0;
  }
}

IdVector<TextId, std::uint8_t> related_texts(const Predicate& test, const ColumnComparison& comparison,
                                             const NamedColumn& column, const TimeReader& read_time) {
  const auto& dictionary = column.dictionary;
  IdVector<TextId, std::uint8_t> is_related(dictionary.size());
  const TestValue& first = comparison.values[0];
  if (comparison.relation == Relation::equal) {
    mark_equal_texts(comparison, column, is_related);
  } else if (comparison.relation == Relation::contains) {
    for (const TextId code : dictionary.ids())
      is_related[code] = dictionary[code].find(first.text) != std::string::npos ? 1 : 0;
  } else {
    const auto number_of = [&](std::string_view text) {
      if (const auto number = number_or_time_in(text, read_time)) return *number;
      throw ExpressionError(test.text, first.offset,
                            cited(comparison.column) + " cannot be compared by size, since " + cited(text) +
                                " is no number; use =, !=, 'in' or 'contains'");
    };
    const double value = number_of(first.text);
    const auto holds = [&](std::string_view text) {
      return are_related(number_of(text), comparison.relation, value);
    };
    for (const TextId code : dictionary.ids()) {
      const std::vector<std::string_view> items = list_items(dictionary[code]);
      is_related[code] =
          (items.empty() ? holds(dictionary[code]) : std::ranges::any_of(items, holds)) ? 1 : 0;
    }
  }
  return is_related;
}

bool spelling_contains(double number, std::string_view part) {
  std::array<char, 400> digits{};
  const char* end =
      std::to_chars(digits.data(), digits.data() + digits.size(), number, std::chars_format::fixed).ptr;
  return std::string_view(digits.data(), end).find(part) != std::string_view::npos;
}

}  // namespace

std::optional<double> number_for_texts(const TestValue& value, std::string_view column) {
  // 7 and 007 may be two ids, and a double may not tell long digit strings apart.
  if (value.is_quoted || column == "id" || value.text.size() > 15) return std::nullopt;
  return plain_number_in(value.text);
}

QualifiedName qualified_name(std::string_view name) {
  const std::size_t dot = name.find('.');
  if (dot == std::string_view::npos) return {name, {}};
  if (is_same_column_name(name.substr(0, dot), "person")) return {name.substr(dot + 1), true};
  if (is_same_column_name(name.substr(0, dot), "contact")) return {name.substr(dot + 1), false};
  return {name, {}};
}

BoundTest::BoundTest(Predicate test, const EdgeTable& edges)
    : test_(std::move(test)), row_count_(edges.size()) {
  const ColumnScope scope = scope_of_edges(edges, edges.tested_columns);
  for (const ColumnComparison& comparison : test_.comparisons)
    bind(comparison, scope.require(comparison.column, test_.text, comparison.offset), edges.read_time);
}

BoundTest::BoundTest(Predicate test, const ContactTable& contacts, const VertexTable& vertices)
    : test_(std::move(test)), row_count_(contacts.size()), contacts_(&contacts) {
  const ColumnScope scope = scope_of_contacts(contacts, vertices);
  for (const ColumnComparison& comparison : test_.comparisons)
    bind(comparison, scope.require(comparison.column, test_.text, comparison.offset), contacts.read_time);
  for (std::size_t at = 0; at < checks_.size(); ++at) {
    const void* const cells = checks_[at].cells.numbers;
    if (contacts.size() == 0 || (cells != contacts.time.data() && cells != contacts.end.data())) continue;
    checks_[at].is_moment = cells == contacts.time.data();
    bind_whole_days(test_.comparisons[at], checks_[at]);
  }
}

// `time <= 2026-03-05` includes that day, `time > 2026-03-05` starts after it, and `=` means all of it.
void BoundTest::bind_whole_days(const ColumnComparison& comparison, Check& check) const {
  if (!contacts_->read_day_end) return;
  for (const TestValue& value : comparison.values) {
    const std::optional<double> last = contacts_->read_day_end(value.text);
    if (!last || check.numbers.empty()) continue;
    if (comparison.relation == Relation::equal)
      check.days.emplace_back(contacts_->read_time(value.text).value_or(*last), *last);
    if (comparison.relation == Relation::at_most || comparison.relation == Relation::greater)
      check.numbers = {*last};
  }
}

std::vector<Instant> BoundTest::tested_moments() const {
  std::set<double> times;
  for (const Check& check : checks_) {
    if (!check.is_moment) continue;
    times.insert(check.numbers.begin(), check.numbers.end());
    for (const auto& [first, last] : check.days) times.insert({first, last});
  }
  std::vector<Instant> moments;
  for (const double time : times) {
    if (std::isfinite(time)) moments.push_back({time});
  }
  return moments;
}

void BoundTest::bind(const ColumnComparison& comparison, const CellsView& cells,
                     const TimeReader& read_time) {
  Check& check = checks_.emplace_back();
  check.cells = cells;
  reads_vertices_ = reads_vertices_ || cells.is_of_vertices;
  check.takes_blanks = comparison.relation == Relation::equal &&
                       std::any_of(comparison.values.begin(), comparison.values.end(),
                                   [](const TestValue& value) { return value.text.empty(); });
  if (cells.texts != nullptr) {
    check.is_related = related_texts(test_, comparison, *cells.texts, read_time);
  } else {
    check.numbers = values_for_numbers(test_, comparison, cells, read_time);
  }
}

bool BoundTest::is_related(std::size_t comparison, std::size_t row, Instant moment) const {
  const Check& check = checks_[comparison];
  if (check.cells.texts != nullptr) {
    const TextId code = check.cells.texts->codes[row];
    return code == no_id<TextId> ? check.takes_blanks : check.is_related[code] != 0;
  }
  const double cell = check.is_moment ? moment.value : check.cells.number(row);
  if (std::isnan(cell)) return check.takes_blanks;
  for (const auto& [first, last] : check.days) {
    if (first <= cell && cell <= last) return true;
  }
  const ColumnComparison& written = test_.comparisons[comparison];
  if (check.numbers.size() == 1) return are_related(cell, written.relation, check.numbers[0]);
  if (written.relation == Relation::contains) return spelling_contains(cell, written.values[0].text);
  return std::binary_search(check.numbers.begin(), check.numbers.end(), cell);
}

bool BoundTest::passes_with(RowId row, VertexId person, Instant moment) const {
  return test_.holds([&](std::size_t comparison) {
    return is_related(comparison, checks_[comparison].cells.is_of_vertices ? index_of(person) : index_of(row),
                      moment);
  });
}

IdVector<RowId, std::uint8_t> BoundTest::all_rows() const {
  IdVector<RowId, std::uint8_t> passed(row_count_);
  for (const RowId row : passed.ids()) passed[row] = passes(row) ? 1 : 0;
  return passed;
}

BoundSum::BoundSum(const ColumnSum& sum, const EdgeTable& edges) : row_count_(edges.size()) {
  const ColumnScope scope = scope_of_edges(edges);
  for (const SumTerm& term : sum.terms) {
    if (term.column.empty() || (is_same_column_name(term.column, "hops") && scope.find("hops") == nullptr)) {
      constant_ += term.factor / term.divisor;
      continue;
    }
    const CellsView& cells = scope.require(term.column, sum.text, term.offset);
    if (cells.texts == nullptr) {
      if (term.factor != 0) terms_.push_back({cells, term.factor, term.divisor});
    } else if (!cells.texts->dictionary.empty()) {
      throw ExpressionError(sum.text, term.offset,
                            cited(term.column) + " holds text, which cannot be added up");
    }
  }
}

double BoundSum::value(RowId row) const {
  double total = constant_;
  for (const Term& term : terms_) {
    const double cell = term.cells.number(index_of(row));
    if (!std::isnan(cell)) total += cell * term.factor / term.divisor;
  }
  return total;
}

IdVector<RowId, double> BoundSum::all_rows() const {
  IdVector<RowId, double> values(row_count_);
  for (const RowId row : values.ids()) values[row] = value(row);
  return values;
}

std::uint64_t hash_of_columns(const Network& network, std::span<const std::string> names) {
  std::set<std::string> distinct(names.begin(), names.end());
  for (const std::string& name : names) distinct.emplace(qualified_name(name).column);
  const Columns none;
  std::uint64_t hash = 0;
  std::uint64_t table = 0;
  for (const Columns* columns :
       {network.edges ? &network.edges->columns : &none,
        network.contacts ? &network.contacts->columns : &none, &network.vertices.columns}) {
    ++table;
    std::set<const NamedColumn*> seen;
    for (const std::string& name : distinct) {
      const NamedColumn* column = columns->find(name);
      if (column != nullptr && seen.insert(column).second)
        hash = Random(hash + table).bits() ^ hash_of(*column);
    }
  }
  return hash;
}

}  // namespace pathmill
