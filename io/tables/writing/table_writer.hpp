// The one writer of tables. A caller gives the cells of each row in order, and the ending of the file's name
// decides the format. Users' text stays text in all of them.
//
//   TableFile file(path, {"id", "flow"});
//   file.id(ids, row).number(flow).end_row();
//   file.publish();
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/files/outputs/pending_file.hpp"
#include "io/tables/cells/time_frame.hpp"
#include "io/tables/column.hpp"
#include "io/tables/id_column.hpp"
#include "io/tables/shape.hpp"
#include "io/tables/table_sink.hpp"

namespace pathmill {

// Whether a table can be written under this name, and whether that format has a place for shapes.
bool names_a_table(const std::filesystem::path& path);
bool names_a_map(const std::filesystem::path& path);
// Throws InputError, with the endings that would do, unless a table can be written under this name, and
// for a format whose library is missing.
void require_table_name(const std::filesystem::path& path);

// Failures throw IoError, and what the format cannot hold InputError.
class TableWriter {
 public:
  // Keeps the rows in memory, for `take`.
  explicit TableWriter(const std::vector<std::string>& names);
  // Writes to `path` what will be published as `destination`, whose ending gives the format.
  TableWriter(const std::filesystem::path& path, const std::filesystem::path& destination,
              const std::vector<std::string>& names);

  // Each adds the row's next cell. NaN and the empty text are blank cells.
  TableWriter& text(std::string_view text);
  TableWriter& number(double number);
  TableWriter& integer(std::int64_t bits, CellType type = CellType::integer);
  TableWriter& count(std::uint64_t count) { return integer(static_cast<std::int64_t>(count)); }
  TableWriter& id(const IdColumn& ids, std::size_t row);
  TableWriter& instant(Instant instant, TimeForm form, const TimeFrame& frame);
  TableWriter& cell(const Column& column, std::size_t row);
  TableWriter& blank();

  void end_row();
  void end_row(Shape shape);  // then every row needs one

  std::uint64_t row_count() const { return row_count_; }
  void close();  // the file is whole only after this
  TableRows take() { return std::move(rows_); }

 private:
  Column& next() { return rows_.columns.at(cell_count_++); }

  TableRows rows_;
  std::unique_ptr<TableSink> sink_;
  std::size_t cell_count_ = 0;  // of the row so far
  std::uint64_t row_count_ = 0;
  std::size_t buffered_bytes_ = 0;
};

// A table in a file of its own, which appears, whole, with publish().
class TableFile : private PendingFile, public TableWriter {
 public:
  TableFile(const std::filesystem::path& path, const std::vector<std::string>& names,
            const PendingOptions& options = {})
      : PendingFile(path, options), TableWriter(temporary(), path, names) {}

  void publish() {
    close();
    PendingFile::publish();
  }
};

// Adds all the rows of a table in memory.
void write_rows(TableWriter& writer, const TableRows& rows);
std::vector<std::string> names_of(const TableRows& rows);

}  // namespace pathmill
