#include "io/tables/formats/hdf5/hdf5_table.hpp"

#include <fmt/format.h>

#include <utility>

#include "io/files/encoding.hpp"
#include "io/files/errors.hpp"
#include "io/files/hdf5/attributes.hpp"
#include "io/tables/cells/time_zone.hpp"
#include "io/tables/cells/value.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/formats/hdf5/hdf5_forms.hpp"
#include "io/tables/formats/hdf5/missing_cells.hpp"
#include "io/tables/formats/text/text_table.hpp"
#include "io/tables/limits.hpp"
#include "io/tables/unread_columns.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

class Hdf5Table : public Table {
 public:
  Hdf5Table(const SharedObject& object, const TableHints& hints) {
    const std::vector<std::string>& given_names = hints.columns;
    label = object->file_name() + ":" + (object->path().empty() ? "/" : object->path());
    const std::string pandas_type = h5::text_attribute(*object, "pandas_type").value_or("");
    if (pandas_type == "frame") {
      columns_ = pandas_fixed_columns(*object, zone);
    } else if (pandas_type.ends_with("_table")) {
      columns_ = pandas_table_columns(*object, zone);
    } else if (object->is_group()) {
      columns_ = group_columns(*object);
    } else if (columns_ = compound_columns(object); columns_.empty()) {
      columns_ = matrix_columns(object, given_names.size());
      has_names = !columns_.empty() && !columns_[0].name.empty();
      is_matrix_ = true;
    }
    const std::string stored_encoding = pandas_type.empty() ? "" : pandas_encoding(*object);
    const std::string encoding = hints.encoding.of(object->file_name(), object->path(), stored_encoding);
    for (Hdf5Column& column : columns_) {
      column.encoding = encoding;
      names.push_back(as_utf8(column.name));
      units.emplace_back(unit_in_name(column.name));
    }
    if (is_matrix_ && !given_names.empty()) rename_columns(*this, given_names);
    if (!is_matrix_ && !given_names.empty() &&
        !std::is_permutation(given_names.begin(), given_names.end(), names.begin(), names.end())) {
      refuse(
          "its columns have names, so --columns cannot give them; give a column another role with --column "
          "ROLE=NAME");
    }
    leave_out_columns(*this, hints.ignored);
    read_directed(*object);
  }

  std::vector<std::string> scan(const std::vector<std::size_t>& wanted, const Visitor& visit) const override {
    std::vector<Hdf5ColumnReader> readers;
    readers.reserve(wanted.size());
    for (const std::size_t column : wanted) readers.emplace_back(columns_[column]);
    Block block;
    block.columns.resize(columns_.size());
    const std::size_t rows = common_rows(wanted);
    const std::vector<TableRange> blocks = blocks_of(rows, block_rows(wanted));
    for (const auto [first, last] : blocks) block.total_rows += last - first;
    const h5::Object* checked = nullptr;
    for (std::size_t i = 0; i < wanted.size() && rows > 0; ++i) {
      const h5::Object* const dataset = columns_[wanted[i]].dataset.get();
      if (std::exchange(checked, dataset) != dataset) refuse_missing_cells(*dataset);
    }
    for (const auto [first, last] : blocks) {
      block.first_place = first;
      block.places.clear();
      block.size = last - first;
      for (std::size_t i = 0; i < wanted.size(); ++i) {
        readers[i].read(first, block.size, block.columns[wanted[i]]);
        add_utc_offsets(block.columns[wanted[i]]);
      }
      if (!visit(block)) break;
    }
    return {};
  }

  bool show_only(const std::vector<TableRange>& ranges) override {
    shown_ = ranges;
    surveys.clear();
    return true;
  }

  bool may_hold_numbers(std::size_t column) const override { return holds_numbers(columns_[column]); }

  bool can_scan(std::size_t column, std::size_t beside) const override {
    try {
      Hdf5ColumnReader reader(columns_[column]);
      Cells first;
      if (common_rows({beside, column}) > 0) reader.read(0, 1, first);
      return true;
    } catch (const InputError&) {
      return false;
    }
  }

 private:
  // pandas stores dates in UTC and their zone beside them. On a network without a zone, it says what local
  // means.
  void add_utc_offsets(Cells& cells) const {
    if (cells.ticks != Ticks::utc_date || zone.empty()) return;
    const std::optional<TimeZone> rules = TimeZone::find(zone);
    if (!rules)
      refuse(fmt::format("its time zone {} is unknown here; install the package tzdata", in_quotes(zone)));
    cells.utc_offsets.clear();
    for (const std::int64_t ticks : cells.integers) {
      const double seconds = static_cast<double>(ticks) * static_cast<double>(cells.tick_nanoseconds) / 1e9;
      cells.utc_offsets.push_back(static_cast<std::int32_t>(rules->offset_at(seconds)));
    }
  }

  void read_directed(const h5::Object& object) {
    if (!h5::has_attribute(object, "directed")) return;
    Value flag = parse_value(h5::text_attribute(object, "directed").value_or(""));
    if (const auto number = h5::number_attribute(object, "directed")) flag = {Value::Form::flag, *number};
    if ((flag.form != Value::Form::flag && flag.form != Value::Form::number) ||
        (flag.number != 0 && flag.number != 1)) {
      refuse("the attribute 'directed' is neither 0 nor 1; set it to one of them");
    }
    directed = flag.number != 0;
  }

  std::size_t common_rows(const std::vector<std::size_t>& wanted) const {
    if (wanted.empty() || columns_[wanted[0]].is_empty) return 0;
    const std::size_t rows = columns_[wanted[0]].rows();
    std::size_t bytes = 0;
    for (const std::size_t column : wanted) {
      if (columns_[column].rows() != rows) {
        refuse(fmt::format(
            "the columns differ in length: {} has {} rows and {} has {}; write them all with the "
            "same rows",
            in_quotes(names[wanted[0]]), rows, in_quotes(names[column]), columns_[column].rows()));
      }
      if (rows <= max_table_rows) bytes += stored_bytes(columns_[column]);
    }
    if (rows > max_table_rows) {
      refuse(fmt::format("it claims {} rows, and the limit is {}; split the table", rows, max_table_rows));
    }
    // Not even a gzipped column of zeros is this small.
    if (rows > 0 && (bytes == 0 || rows / 2000 > bytes)) {
      refuse(fmt::format(
          "it claims {} rows but stores only {} bytes; fill its datasets and write the file again", rows,
          bytes));
    }
    return rows;
  }

  // Whole chunks, so that none is unpacked twice, and few enough rows to stay in the cache.
  std::size_t block_rows(const std::vector<std::size_t>& wanted) const {
    constexpr std::size_t usual_rows = 1 << 15;
    std::size_t chunk = 1;
    for (const std::size_t column : wanted) chunk = std::max(chunk, chunk_rows(columns_[column]));
    return (usual_rows + chunk - 1) / chunk * chunk;
  }

  std::vector<TableRange> blocks_of(std::size_t rows, std::size_t step) const {
    std::vector<TableRange> blocks;
    for (const TableRange range : shown_.empty() ? std::vector{TableRange{0, rows}} : shown_) {
      const std::size_t end = std::min(range.last, rows);
      for (std::size_t first = range.first; first < end; first += step)
        blocks.push_back({first, std::min(first + step, end)});
    }
    return blocks;
  }

  std::vector<Hdf5Column> columns_;
  std::vector<TableRange> shown_;
  bool is_matrix_ = false;
};

}  // namespace

std::unique_ptr<Table> open_hdf5_table(const h5::Object& file, const std::string& path,
                                       const TableHints& hints) {
  if (path != "/" && !file.has(path.substr(1))) {
    throw InputError(fmt::format("{}: there is no {} in it; its root holds {}", file.file_name(), path,
                                 listed(file.children())));
  }
  TableHints own_hints = hints;
  // The names are for the table that a stored network came from, or for another table beside it.
  if (h5::text_attribute(file, "format").value_or("").starts_with("pathmill")) own_hints.columns.clear();
  return std::make_unique<Hdf5Table>(open_shared(file, path == "/" ? path : path.substr(1)), own_hints);
}

std::optional<std::string> find_hdf5_table(const h5::Object& file, std::string_view names) {
  const std::vector<std::string> children = file.children();
  for (const std::string& name : split_list(names, ' ')) {
    for (const std::string& child : children) {
      if (lower_case(child) == name) return "/" + child;
    }
  }
  return std::nullopt;
}

std::string only_hdf5_table(const h5::Object& file, std::string_view wanted) {
  const std::vector<std::string> children = file.children();
  const auto is_column = [&](const std::string& name) {
    return is_usual_name(name) && file.open(name).is_dataset();
  };
  if (std::any_of(children.begin(), children.end(), is_column)) return "/";
  const bool is_other_table =
      children.size() == 1 && is_one_of(children[0], "edges contacts queries answers");
  if (children.size() == 1 && !is_other_table) return "/" + children[0];
  throw InputError(
      fmt::format("{0}: it has no {1}, but {2}; check the order of the files, or point at the table "
                  "as {0}:/PATH",
                  file.file_name(), wanted, children.empty() ? "is empty" : "holds " + listed(children)));
}

}  // namespace pathmill
