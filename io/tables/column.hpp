// The one type of column of the tables that are read and written. `Column` owns its cells, and `Cells` is the
// same with texts that lie elsewhere, such as in a reader's buffer.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/tables/text_column.hpp"

namespace pathmill {

enum class CellType : std::uint8_t { integer, unsigned_integer, real, text };

// What the integers of a numpy date or duration count.
enum class Ticks : std::uint8_t { none, duration, local_date, utc_date };

inline constexpr std::int64_t missing_integer = std::numeric_limits<std::int64_t>::min();

// How a column's cells are to be understood.
struct CellFormat {
  CellType type = CellType::text;
  bool is_declared_text = false;                            // by the file, so that "12" is no number
  bool formats_times = false;                               // the texts are dates or clock times of ours
  int binary_digits = std::numeric_limits<double>::digits;  // that the file had for a real
  Ticks ticks = Ticks::none;
  std::int64_t tick_nanoseconds = 0;
};

// The shortest decimal that reads back as this number, or its digits.
std::string format_real(double number);
std::string format_integer(std::int64_t bits, CellType type);

// Only the member of its own type is filled. A blank cell is missing_integer, NaN or the empty text.
template <class Texts>
struct CellsOf : CellFormat {
  std::vector<std::int64_t> integers;
  std::vector<double> reals;
  Texts texts;
  std::vector<std::int32_t> utc_offsets;  // seconds, for each utc_date, where they are known

  std::size_t size() const {
    return type == CellType::text ? texts.size() : type == CellType::real ? reals.size() : integers.size();
  }
  bool is_blank(std::size_t row) const {
    if (type == CellType::text) return texts[row].empty();
    if (type == CellType::real) return std::isnan(reals[row]);
    return type == CellType::integer && integers[row] == missing_integer;
  }
  std::string spelling(std::size_t row) const {
    if (is_blank(row)) return {};
    if (type == CellType::text) return std::string(texts[row]);
    return type == CellType::real ? format_real(reals[row]) : format_integer(integers[row], type);
  }
};

using Cells = CellsOf<std::vector<std::string_view>>;

// The first cell that is added sets the type. If another does not fit it, all become texts.
struct Column : CellsOf<TextColumn> {
  Column() = default;
  explicit Column(std::string given_name) : name(std::move(given_name)) {}

  void add_blank();
  void add_integer(std::int64_t bits, CellType as = CellType::integer);
  void add_real(double number);
  void add_text(std::string_view text);
  void add_cell(const Column& other, std::size_t row);
  void clear();  // keeps the type

  // Makes `part` show these rows.
  void show(std::size_t first, std::size_t count, Cells& part) const;

  std::string name;

 private:
  bool takes(CellType wanted);
  void turn_to_text();
};

}  // namespace pathmill
