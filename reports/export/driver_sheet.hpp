// Joins the steps of a route along one street into the lines of a driver's sheet.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/networks/named_network.hpp"
#include "io/tables/writing/table_writer.hpp"
#include "kernels/model/answer.hpp"

namespace pathmill {

class DriverSheet {
 public:
  // Borrows the network. Throws InputError unless its edges have that column.
  DriverSheet(const NamedNetwork& named, const std::string& column);

  // Those that follow the columns of the steps.
  std::vector<std::string> column_names() const;
  // Whether the step leaves the street of the one before it, or turns round on it.
  bool starts_a_line(const Answer& route, std::size_t step) const;
  // The cells of those columns, for the steps from `first` up to `last`.
  void write(TableWriter& writer, const Answer& route, std::size_t first, std::size_t last) const;

 private:
  std::string_view street_of(RowId row) const;
  std::string_view turn_onto(const Answer& route, std::size_t step) const;

  const Network& network_;
  const NamedColumn* streets_;
  const NamedColumn* numbers_ = nullptr;  // of the roads, which stand in where one has no name
  const NamedColumn* lengths_ = nullptr;
};

}  // namespace pathmill
