// One column somewhere in an HDF5 dataset.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/files/hdf5/object.hpp"
#include "io/tables/table.hpp"
#include "io/tables/text_column.hpp"

namespace pathmill {

struct Hdf5Column {
  std::string name;
  std::shared_ptr<const h5::Object> dataset;
  std::string member;       // of a compound type
  std::size_t element = 0;  // of the member's array, or along a matrix's other axis
  std::size_t row_axis = 0;

  std::string tick_type;  // numpy's name for it, as in "datetime64[ns]"
  bool is_utc = false;
  bool is_empty = false;                   // whatever the dataset holds
  std::string missing_text;                // stands for an empty cell
  std::shared_ptr<Hdf5Column> categories;  // if set, the cells are row numbers of this column
  std::string encoding;                    // of strings that are not declared as UTF-8
  std::string refusal;                     // why it cannot be read, with the remedy

  std::size_t rows() const { return dataset->shape().at(row_axis); }
  std::string label() const { return dataset->file_name() + ":" + dataset->path(); }
};

class Hdf5ColumnReader {
 public:
  explicit Hdf5ColumnReader(const Hdf5Column& column);

  // Texts stay valid until the next call.
  void read(std::size_t first, std::size_t count, Cells& cells);

 private:
  std::string decoded(std::string_view bytes) const;
  void read_raw(const h5::Handle& type, std::size_t first, std::size_t count, void* values) const;
  void read_integers(std::size_t first, std::size_t count, Cells& cells);
  void read_reals(std::size_t first, std::size_t count, Cells& cells);
  void read_texts(std::size_t first, std::size_t count, Cells& cells);
  void apply_categories(Cells& cells) const;

  const Hdf5Column* column_;
  h5::Handle type_;        // of one cell
  h5::Handle array_type_;  // of the member, if that is an array
  std::string tick_type_;
  std::optional<double> fill_value_;                // stands for an empty cell, as netCDF has it
  std::map<std::int64_t, std::string> enum_names_;  // empty for booleans
  TextColumn texts_;
  std::unique_ptr<Hdf5ColumnReader> category_reader_;
  Cells categories_;
};

bool holds_numbers(const Hdf5Column& column);
std::size_t chunk_rows(const Hdf5Column& column);  // 1 if it is not chunked
std::size_t stored_bytes(const Hdf5Column& column);

// The strings of a small dataset. Numbers are spelled out.
std::vector<std::string> read_names(const std::shared_ptr<const h5::Object>& dataset);

}  // namespace pathmill
