// Tests and sums that are tied to the columns of a network. Binding takes time in proportion to the
// expression and to the dictionaries of its text columns, not to the rows. The network must outlive the
// result, which any number of threads may use. The constructors throw ExpressionError, as for an unknown
// column.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "kernels/model/expression/sum.hpp"
#include "kernels/model/expression/test.hpp"
#include "kernels/model/network.hpp"

namespace pathmill {

struct QualifiedName {
  std::string_view column;
  std::optional<bool> is_of_people;
};

// Takes apart "person.id" and "contact.id".
QualifiedName qualified_name(std::string_view name);

// The number whose every spelling `value` finds in a column of text, as 7 finds "7.0". Mostly nothing.
std::optional<double> number_for_texts(const TestValue& value, std::string_view column);

// The cells of a further column or of a built-in one, such as `cost`.
struct CellsView {
  const void* numbers = nullptr;  // doubles, or quantities that consist of one
  const NamedColumn* texts = nullptr;
  std::size_t size = 0;
  bool is_of_vertices = false;

  double number(std::size_t row) const {
    double value = 0;
    std::memcpy(&value, static_cast<const std::byte*>(numbers) + row * sizeof value, sizeof value);
    return value;
  }
};

class BoundTest {
 public:
  // On `cost`, `time` and the further columns.
  BoundTest(Predicate test, const EdgeTable& edges);
  // On `time` and the further columns of the contacts, and on those of the people, where a contact passes if
  // the test holds with either of its two. A name that both have is written `contact.id` or `person.id`.
  BoundTest(Predicate test, const ContactTable& contacts, const VertexTable& vertices);

  bool passes(RowId row) const {
    return passes_at(row, contacts_ == nullptr ? Instant{} : contacts_->time[row]);
  }
  // The test of one moment of a contact, which stands for `time`.
  bool passes_at(RowId row, Instant moment) const {
    if (!reads_vertices_) return passes_with(row, VertexId{}, moment);
    return passes_with(row, contacts_->source[row], moment) ||
           passes_with(row, contacts_->target[row], moment);
  }
  // The moments with which `time` is compared, rising. Between two of them passes_at() does not change.
  std::vector<Instant> tested_moments() const;
  // 1 for each row that passes.
  IdVector<RowId, std::uint8_t> all_rows() const;

 private:
  struct Check {
    CellsView cells;
    std::vector<double> numbers;                // the values, sorted, for a column of numbers
    IdVector<TextId, std::uint8_t> is_related;  // for a column of text
    bool takes_blanks = false;
    bool is_moment = false;                       // the column is a contact's `time`
    std::vector<std::pair<double, double>> days;  // the first and last moment of each date that `=` names
  };

  void bind(const ColumnComparison& comparison, const CellsView& cells, const TimeReader& read_time);
  void bind_whole_days(const ColumnComparison& comparison, Check& check) const;
  bool passes_with(RowId row, VertexId person, Instant moment) const;
  bool is_related(std::size_t comparison, std::size_t row, Instant moment) const;

  Predicate test_;
  std::vector<Check> checks_;  // one for each comparison
  std::size_t row_count_;
  const ContactTable* contacts_ = nullptr;
  bool reads_vertices_ = false;
};

// An empty cell counts as 0. A constant counts for every edge, and so does `hops` unless a column has that
// name.
class BoundSum {
 public:
  BoundSum(const ColumnSum& sum, const EdgeTable& edges);

  // May be negative. It is infinite, or NaN, where a cell is infinite.
  double value(RowId row) const;
  IdVector<RowId, double> all_rows() const;

 private:
  struct Term {
    CellsView cells;
    double factor;
    double divisor;
  };

  std::vector<Term> terms_;
  double constant_ = 0;
  std::size_t row_count_;
};

// Of the values in the further columns with these names, whatever their order; 0 if there is none such.
// A network's own hash leaves those columns out, so work that reads them must add this to its own.
std::uint64_t hash_of_columns(const Network& network, std::span<const std::string> names);

}  // namespace pathmill
