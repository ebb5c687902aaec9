// Writes columns of a table block by block, so that none is held twice.
#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "io/files/hdf5/object.hpp"
#include "io/tables/id_column.hpp"
#include "kernels/model/columns.hpp"

namespace pathmill {

template <class T, class ValueAt>
void write_computed(const h5::Object& group, const std::string& name, const h5::Handle& type,
                    std::size_t rows, ValueAt value_at) {
  constexpr std::size_t block_rows = 1 << 16;
  const h5::Object dataset = group.create_dataset(name, type, rows);
  std::vector<T> block(std::min(rows, block_rows));
  for (std::size_t first = 0; first < rows; first += block_rows) {
    const std::size_t count = std::min(block_rows, rows - first);
    for (std::size_t row = 0; row < count; ++row) block[row] = value_at(first + row);
    dataset.write_rows(type, first, count, block.data());
  }
}

// Writes the id at `index_at(row)` for each row. An index past the end of `ids` gives -1 or the empty text.
void write_ids(const h5::Object& group, const std::string& name, const IdColumn& ids, std::size_t rows,
               const std::function<std::size_t(std::size_t)>& index_at);

// Writes each column whose name the group does not hold yet.
void write_further_columns(const h5::Object& group, const Columns& columns);

}  // namespace pathmill
