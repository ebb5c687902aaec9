// Reads a weight or a contact's time that --cost or --time gives as a sum of columns.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/networks/import/importer.hpp"
#include "kernels/model/expression/sum.hpp"

namespace pathmill {

// Throws InputError. `option` is for its message.
ColumnSum parse_sum_option(std::string_view text, std::string_view option);

// The unit of a column that is being read: its header's, or else what the options say. Empty if unknown.
std::string unit_of_table_column(const Importer& importer, const Table& table, std::size_t column);

// An edge's cost or time, or a contact's time, from one column or from a sum of them. NaN is refused, and so
// is a weight below 0 and an infinite instant.
class WeightedSum {
 public:
  WeightedSum(Importer& importer, const Table& table, std::size_t column, Measure measure);
  WeightedSum(Importer& importer, const Table& table, ColumnFinder& finder, const std::string& text,
              Measure measure);

  std::span<const double> read(const Block& block);
  TimeForm form() const { return columns_.empty() ? TimeForm::number : columns_[0].form(); }
  const std::vector<SumTerm>& terms() const { return terms_; }
  // TNTP and GMNS allow empty cells, which close their edge.
  std::size_t blank_rows() const { return blank_rows_; }

  // Notes the terms in `kept`, and if `keeps_cells`, from now on their cells too.
  void keep_terms(std::vector<OriginTerm>& kept, bool keeps_cells);

 private:
  std::span<const double> read_term(const Block& block, std::size_t term, NumberColumn& column, double least,
                                    std::string_view remedy);
  void let_set_unit(const Importer& importer);

  const Table* table_;
  Measure measure_;
  std::string option_;
  std::vector<SumTerm> terms_;
  std::vector<NumberColumn> columns_;  // of the terms that have one

  std::vector<double> sums_;
  std::vector<double> filled_;
  std::size_t blank_rows_ = 0;
  std::vector<OriginTerm>* kept_ = nullptr;
};

}  // namespace pathmill
