// A table from any sort of file, read in blocks of rows so that no reader holds it twice.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/column.hpp"

namespace pathmill {

// Is added to the places of rows that a table shows for the second time.
inline constexpr std::size_t second_pass = std::size_t{1} << 48;

struct Block {
  std::size_t size = 0;
  std::vector<Cells> columns;       // one for each of the table's; only those asked for are filled
  std::vector<std::size_t> places;  // each row's line or row number; if empty, they count from first_place
  std::size_t first_place = 0;
  std::size_t total_rows = 0;  // of the table; a guess, for reserving memory

  std::size_t place(std::size_t row) const { return places.empty() ? first_place + row : places[row]; }
  void keep(const std::vector<std::size_t>& rows);  // which rise
};

enum class Dialect : std::uint8_t { plain, dimacs_arcs, dimacs_coordinates, tntp, konect, gmns, pathmill };

struct CellSurvey;
class Polylines;

struct TableRange {
  std::size_t first;
  std::size_t last;  // not included, and may lie beyond the table's end
};

class Table {
 public:
  // Returns whether to go on.
  using Visitor = std::function<bool(Block&)>;

  virtual ~Table() = default;

  // Shows `visit` every row of these columns, and returns warnings. A visitor may start another scan.
  virtual std::vector<std::string> scan(const std::vector<std::size_t>& columns,
                                        const Visitor& visit) const = 0;

  // False for a column that `scan` would refuse, or that the file declares as text.
  virtual bool may_hold_numbers(std::size_t /*column*/) const { return true; }
  // False for what an HDF5 group holds that is no column of the table that `beside` is in.
  virtual bool can_scan(std::size_t /*column*/, std::size_t /*beside*/) const { return true; }

  // Later scans show only these rising ranges, or all rows again if there are none. False if it cannot seek.
  virtual bool show_only(const std::vector<TableRange>& /*ranges*/) { return false; }

  // Each throws an InputError that names the place.
  [[noreturn]] void refuse(std::string_view problem) const;
  [[noreturn]] void refuse(const Block& block, std::size_t row, std::string_view problem) const;
  [[noreturn]] void refuse(const Block& block, std::size_t row, std::size_t column,
                           std::string_view problem) const;

  std::string locate(const Block& block, std::size_t row) const;

  std::string label;                 // the file, and the table within it
  std::vector<std::string> names;    // as written; empty texts if the table has no header
  std::vector<std::string> units;    // of each column, where the file tells it
  std::vector<std::size_t> ignored;  // the columns that --ignore has left without a name
  bool has_names = true;
  bool is_text = false;               // or any other format that users' own programs write, apart from HDF5
  bool is_sheet = false;              // whose numbers have a decimal point, whatever its texts have
  std::string_view row_word = "row";  // for messages
  std::shared_ptr<const Polylines> lines;  // the course of each row on the map, if it has one
  char delimiter = 0;
  Dialect dialect = Dialect::plain;
  std::vector<std::string> preamble;  // the lines above the data
  std::vector<std::string> notes;
  std::vector<std::string> given_roles;  // of --column, as in "lon=cx", that its names already reflect
  std::optional<bool> directed;
  std::string zone;                                            // of its dates, where the file tells it
  mutable std::map<int, std::shared_ptr<CellSurvey>> surveys;  // what ValueReader has found out about it
};

// A user's text for a message: in quotes, cut short, with no control characters.
std::string in_quotes(std::string_view text);

}  // namespace pathmill
