// Parquet is read through Arrow's C data interface, a batch of each column at a time.
#include <ogr_recordbatch.h>
#include <sys/mman.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <memory>
#include <span>

#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/time_frame.hpp"
#include "io/tables/cells/time_zone.hpp"
#include "io/tables/gdal/calls/layer_reading.hpp"
#include "io/tables/limits.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

template <class Struct>
struct ArrowOwner : Struct {
  ArrowOwner() : Struct{} {}
  ArrowOwner(const ArrowOwner&) = delete;
  ArrowOwner& operator=(const ArrowOwner&) = delete;
  ~ArrowOwner() {
    if (this->release != nullptr) this->release(this);
  }
};

// One column of one batch.
struct ArrowCells {
  std::string_view format() const { return schema->format; }
  std::size_t size() const { return static_cast<std::size_t>(array->length); }

  template <class T>
  T at(std::size_t row, std::size_t buffer = 1) const {
    return static_cast<const T*>(array->buffers[buffer])[row + static_cast<std::size_t>(array->offset)];
  }
  bool bit(std::size_t row, std::size_t buffer) const {
    row += static_cast<std::size_t>(array->offset);
    return (static_cast<const std::uint8_t*>(array->buffers[buffer])[row / 8] >> (row % 8) & 1) != 0;
  }
  bool is_null(std::size_t row) const {
    return format() == "n" || (array->null_count != 0 && array->buffers[0] != nullptr && !bit(row, 0));
  }
  std::string_view bytes(std::size_t row) const {
    const bool is_large = format() == "U" || format() == "Z";
    const auto start = [&](std::size_t place) {
      return is_large ? at<std::int64_t>(place) : at<std::int32_t>(place);
    };
    return {static_cast<const char*>(array->buffers[2]) + start(row),
            static_cast<std::size_t>(start(row + 1) - start(row))};
  }

  const ArrowSchema* schema;
  const ArrowArray* array;
};

template <class T>
void append_integers(const ArrowCells& cells, std::vector<std::int64_t>& integers) {
  const std::size_t first = integers.size();
  integers.resize(first + cells.size());
  for (std::size_t row = 0; row < cells.size(); ++row)
    integers[first + row] =
        static_cast<std::int64_t>(cells.at<T>(row));  // NOLINT(bugprone-signed-char-misuse)
  for (std::size_t row = 0; cells.array->null_count != 0 && row < cells.size(); ++row) {
    if (cells.is_null(row)) integers[first + row] = missing_integer;
  }
}

// False unless the cells are whole numbers, or times that count ticks.
bool append_whole_numbers(const ArrowCells& cells, std::vector<std::int64_t>& integers) {
  const std::string_view format = cells.format();
  if (format == "c") return append_integers<std::int8_t>(cells, integers), true;
  if (format == "C") return append_integers<std::uint8_t>(cells, integers), true;
  if (format == "s") return append_integers<std::int16_t>(cells, integers), true;
  if (format == "S") return append_integers<std::uint16_t>(cells, integers), true;
  if (format == "I") return append_integers<std::uint32_t>(cells, integers), true;
  if (is_one_of(format, "i tdD")) return append_integers<std::int32_t>(cells, integers), true;
  if (!is_one_of(format, "l tdm") && !format.starts_with("ts") && !format.starts_with("tD")) return false;
  return append_integers<std::int64_t>(cells, integers), true;
}

// For a date, a timestamp such as "tsu:Europe/Oslo", or a duration.
void describe_ticks(std::string_view format, Column& column, MemoryTable& table) {
  const char unit = format[2];
  constexpr std::int64_t second = 1'000'000'000;
  column.tick_nanoseconds = unit == 'D'   ? 86400 * second
                            : unit == 's' ? second
                            : unit == 'm' ? 1'000'000
                            : unit == 'u' ? 1000
                                          : 1;
  const std::string zone(format.size() > 4 ? format.substr(4) : "");
  column.ticks = format[1] == 'D' ? Ticks::duration : zone.empty() ? Ticks::local_date : Ticks::utc_date;
  if (zone.empty()) return;
  const std::optional<TimeZone> rules = TimeZone::find(zone);
  if (!rules)
    table.refuse("its time zone " + in_quotes(zone) + " is unknown here; install the package tzdata");
  if (table.zone.empty()) table.zone = zone;
  for (std::size_t row = column.utc_offsets.size(); row < column.integers.size(); ++row) {
    const double seconds =
        static_cast<double>(column.integers[row]) * static_cast<double>(column.tick_nanoseconds) / 1e9;
    column.utc_offsets.push_back(static_cast<std::int32_t>(rules->offset_at(seconds)));
  }
}

// The slow way, for the rarer types. False if the type is none that a table has.
bool add_cell(const ArrowCells& cells, std::size_t row, Column& column) {
  const std::string_view format = cells.format();
  if (cells.is_null(row)) {
    column.add_blank();
  } else if (format == "u" || format == "U") {
    column.add_text(cells.bytes(row));
  } else if (format == "b") {
    column.add_integer(cells.bit(row, 1) ? 1 : 0);
  } else if (format == "L") {
    column.add_integer(cells.at<std::int64_t>(row), CellType::unsigned_integer);
  } else if (format == "f") {
    column.binary_digits = FLT_MANT_DIG;
    column.add_real(widen_as_decimal(cells.at<float>(row)));
  } else if (format.starts_with("d:") && std::count(format.begin(), format.end(), ',') == 1) {
    // A decimal of 128 bits, whose scale follows the comma.
    struct Halves {
      std::int64_t low, high;
    };
    const auto [low, high] = cells.at<Halves>(row);
    if (high != (low < 0 ? -1 : 0)) return false;
    const std::string scale(format.substr(format.find(',') + 1));
    scale == "0" ? column.add_integer(low)
                 : column.add_real(parse_plain_number(std::to_string(low) + "e-" + scale).value_or(NAN));
  } else if (is_one_of(format, "tts ttm ttu ttn")) {
    const bool is_narrow = format == "tts" || format == "ttm";
    const auto ticks =
        static_cast<double>(is_narrow ? cells.at<std::int32_t>(row) : cells.at<std::int64_t>(row));
    const double per_second = format == "tts" ? 1 : format == "ttm" ? 1e3 : format == "ttu" ? 1e6 : 1e9;
    column.add_text(format_instant({ticks / per_second}, TimeForm::clock, {"s", ""}));
  } else {
    return false;
  }
  return true;
}

bool append_cells(const ArrowCells& cells, Column& column, MemoryTable& table) {
  if (cells.schema->dictionary != nullptr) {
    std::vector<std::int64_t> codes;
    Column entries;
    if (!append_whole_numbers(cells, codes) ||
        !append_cells({cells.schema->dictionary, cells.array->dictionary}, entries, table) ||
        entries.ticks != Ticks::none)
      return false;
    for (const std::int64_t code : codes) {
      const auto entry = static_cast<std::size_t>(code);
      entry < entries.size() ? column.add_cell(entries, entry) : column.add_blank();
    }
    return true;
  }
  if (append_whole_numbers(cells, column.integers)) {
    column.type = CellType::integer;
    if (cells.format().starts_with('t')) describe_ticks(cells.format(), column, table);
    return true;
  }
  if (cells.format() == "g") {
    column.type = CellType::real;
    const std::size_t first = column.reals.size();
    const double* const values = static_cast<const double*>(cells.array->buffers[1]) + cells.array->offset;
    column.reals.insert(column.reals.end(), values, values + cells.size());
    for (std::size_t row = 0; cells.array->null_count != 0 && row < cells.size(); ++row) {
      if (cells.is_null(row)) column.reals[first + row] = NAN;
    }
    return true;
  }
  for (std::size_t row = 0; row < cells.size(); ++row) {
    if (!add_cell(cells, row, column)) return false;
  }
  return true;
}

// Huge pages spare most of the page faults of filling a long column.
template <class T>
void reserve_column(std::vector<T>& cells, std::size_t row_count) {
  if (cells.empty()) return;
  cells.reserve(row_count);
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  void* start = cells.data();
  std::size_t bytes = cells.capacity() * sizeof(T);
  if (std::align(huge_page, huge_page, start, bytes) != nullptr)
    madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
}

void add_places(const ArrowCells& cells, PlaceCollector& places) {
  for (std::size_t row = 0; row < cells.size(); ++row) {
    OGRGeometryH geometry = nullptr;
    const std::string_view bytes = cells.is_null(row) ? std::string_view() : cells.bytes(row);
    if (!bytes.empty())
      gdal().OGR_G_CreateFromWkb(bytes.data(), nullptr, &geometry, static_cast<int>(bytes.size()));
    places.add(own_geometry(geometry).get());
  }
}

}  // namespace

bool read_columns(OGRLayerH layer, const TableHints& hints, MemoryTable& table) {
  ArrowOwner<ArrowArrayStream> stream;
  ArrowOwner<ArrowSchema> schema;
  std::string encoding = "GEOMETRY_ENCODING=WKB";
  std::vector<char*> options{encoding.data(), nullptr};
  const auto row_count =
      static_cast<std::size_t>(std::max<GIntBig>(0, gdal().OGR_L_GetFeatureCount(layer, 0)));
  if (row_count > max_table_rows)
    table.refuse("it has over " + std::to_string(max_table_rows) + " rows; split it");
  if (!gdal().OGR_L_GetArrowStream(layer, &stream, options.data()) ||
      stream.get_schema(&stream, &schema) != 0)
    return false;
  const std::span<ArrowSchema* const> fields(schema.children, static_cast<std::size_t>(schema.n_children));
  const std::string geometry_name = gdal().OGR_L_GetGeometryColumn(layer);
  std::vector<Column> columns(fields.size());
  std::vector<bool> is_readable(fields.size(), true);
  PlaceCollector places(layer, table, hints);
  for (bool is_first = true;; is_first = false) {
    ArrowOwner<ArrowArray> batch;
    if (stream.get_next(&stream, &batch) != 0) return false;
    if (batch.release == nullptr) break;
    for (std::size_t field = 0; field < fields.size(); ++field) {
      const ArrowCells cells{fields[field], batch.children[field]};
      Column& column = columns[field];
      if (fields[field]->name == geometry_name && is_one_of(cells.format(), "z Z")) {
        add_places(cells, places);
      } else if (is_readable[field]) {
        is_readable[field] = append_cells(cells, column, table);
      }
      if (is_first) reserve_column(column.integers, row_count);
      if (is_first) reserve_column(column.reals, row_count);
    }
  }
  for (std::size_t field = 0; field < fields.size(); ++field) {
    const std::string name = columns[field].name = fields[field]->name;
    if (name == geometry_name || name.starts_with("__index_level_")) continue;
    is_readable[field] ? table.add(std::move(columns[field]))
                       : table.add_unreadable(name, 0, "its type is not read; store numbers, text or times");
  }
  places.finish();
  return true;
}

}  // namespace pathmill
