// Appends to a one-dimensional HDF5 dataset.
#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/files/hdf5/object.hpp"

namespace pathmill::h5 {

// Writes a column whose length is not known beforehand. A short one ends up contiguous, a long one chunked.
class ColumnWriter {
 public:
  // Values have `type` both in memory and in the file. `parent` must outlive the writer.
  ColumnWriter(const Object& parent, std::string name, Handle type);

  void append_bytes(std::span<const std::byte> values);
  template <class T>
  void append(std::span<const T> values) {
    append_bytes(std::as_bytes(values));
  }
  template <class T>
  void append_one(const T& value) {
    append(std::span<const T>(&value, 1));
  }
  void append_text(std::string_view text);  // if the type is variable_text_type()

  // The column is whole only after this.
  void finish();

 private:
  void write_out(std::span<const std::byte> values);

  const Object* parent_;
  std::string name_;
  Handle type_;
  std::size_t value_bytes_;
  std::size_t chunk_bytes_;
  std::vector<std::byte> buffer_;
  std::deque<std::string> texts_;  // at which the buffer points
  std::optional<Object> dataset_;
  std::size_t rows_written_ = 0;
};

}  // namespace pathmill::h5
