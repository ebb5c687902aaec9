// Sums of columns times numbers, as `minimise`, --cost and --time take them.
//
//   sum    = term {("+" | "-") term}
//   term   = factor {("*" | "/") factor}     of which only one holds columns, and none that divides
//   factor = ["-"] (number | column | "(" sum ")")
//
// A column's name runs up to the next sign or bracket, and may end with a unit in brackets. Any other name
// needs quotes. Brackets are multiplied out, so the result is a flat list of terms.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/model/expression/mistake.hpp"

namespace pathmill {

// Factor and divisor are kept apart, so that 90/60 is exactly 1.5.
struct SumTerm {
  double factor = 1;
  double divisor = 1;
  std::string column = {};  // empty for a constant
  std::size_t offset = 0;   // in the text, of the column's name
  std::size_t end = 0;      // past that name
};

struct ColumnSum {
  std::string text;
  std::vector<SumTerm> terms;

  std::vector<std::string> columns() const;
  // What `column` is multiplied by, over all terms. The empty name gives the constant.
  double factor_of(std::string_view column) const;
  // The sum of the other terms.
  ColumnSum without(std::string_view column) const;
  // A text that is the same for sums that differ only in spaces, quotes and how numbers are written.
  std::string canonical() const;
};

// Throws ExpressionError.
ColumnSum parse_sum(std::string_view text);

}  // namespace pathmill
