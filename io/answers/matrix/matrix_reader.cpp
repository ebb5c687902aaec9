#include "io/answers/matrix/matrix_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "io/answers/answer_format.hpp"
#include "io/files/hdf5/attributes.hpp"
#include "io/files/hdf5/matrix_slab.hpp"

namespace pathmill {

MatrixReader::MatrixReader(const std::filesystem::path& path) try
    : file_(open_own_file(path)), provenance_(read_provenance(file_)) {
  h5::refuse_newer_format(file_);
  layout_.origin_count = file_.open("lookup/origin").row_count();
  layout_.destination_count = file_.open("lookup/destination").row_count();
  layout_.unplaced_count = count_named("unplaced_count");
  layout_.time_unit = h5::text_attribute(file_, "time_unit").value_or("");
  layout_.is_by_columns = h5::number_attribute(file_, "first_column").has_value();
  rows_.first = count_named(layout_.is_by_columns ? "first_column" : "first_row");
  unreachable_count_ = count_named("unreachable_count");
  open_layers();
  if (rows_.end() > layout_.line_count()) fail_as_damaged("it has more rows or columns than places");
  read_labels();
} catch (const InputError& error) {
  throw DamagedFile(path, error.what());
}

// A layer without a position is one that the user added.
void MatrixReader::open_layers() {
  const h5::Object data = file_.open("data");
  std::map<double, std::string> by_position;
  for (const std::string& name : data.children()) {
    if (const auto position = h5::number_attribute(data.open(name), "position"))
      by_position[*position] = name;
  }
  for (const auto& [position, name] : by_position) {
    layout_.layers.push_back(name);
    layers_.push_back(data.open_uncached(name));
    const std::vector<std::size_t> shape = layers_.back().shape();
    if (layers_.size() == 1 && shape.size() == 2) rows_.count = shape[layout_.is_by_columns ? 1 : 0];
    if (!std::ranges::equal(shape, layout_.shape_of(rows_.count)))
      fail_as_damaged(layers_.back().path() + " has the wrong shape");
    layout_.unreachable = h5::number_attribute(layers_.back(), "NA").value_or(0);
  }
  if (layers_.empty()) fail_as_damaged("/data holds no matrix");
}

void MatrixReader::read_labels() {
  for (const char* path : {"lookup/origin", "snap/origin_vertex", "snap/origin_distance",
                           "lookup/destination", "snap/destination_vertex", "snap/destination_distance"}) {
    if (!file_.has(path)) continue;
    const h5::Object dataset = file_.open(path);
    MatrixLabel label{describe_answer_column(dataset, path), {}};
    label.cells.resize(dataset.row_count() * label.column.width);
    dataset.read_rows(type_of_column(label.column), 0, dataset.row_count(), label.cells.data());
    layout_.labels.push_back(std::move(label));
  }
}

bool MatrixReader::read(const TakeRows& take) const {
  MatrixChecksum checksum(layout_);
  std::vector<std::vector<double>> cells(layers_.size());
  std::vector<double> transposed;
  for (std::size_t first = 0; first < rows_.count; first += layout_.block_rows()) {
    const std::size_t count = std::min(layout_.block_rows(), rows_.count - first);
    for (std::size_t index = 0; index < layers_.size(); ++index) {
      cells[index].resize(count * layout_.line_length());
      const h5::Lock lock;
      const MatrixSlab slab = layout_.is_by_columns
                                  ? MatrixSlab(layers_[index], 0, layout_.origin_count, count, first)
                                  : MatrixSlab(layers_[index], first, count, layout_.destination_count);
      if (H5Dread(layers_[index].id(), H5T_NATIVE_DOUBLE, slab.memory.id(), slab.file.id(), H5P_DEFAULT,
                  cells[index].data()) < 0) {
        fail_as_damaged(h5::last_error());
      }
      if (layout_.is_by_columns) {
        transposed.resize(cells[index].size());
        transpose(cells[index], count, transposed.data(), layout_.origin_count);
        cells[index].swap(transposed);
      }
      checksum.add(index, cells[index]);
    }
    if (!take(std::vector<std::span<const double>>(cells.begin(), cells.end()))) return false;
  }
  if (h5::text_attribute(file_, "checksum") != checksum.text()) fail_as_damaged("its checksum is wrong");
  return true;
}

std::uint64_t MatrixReader::count_named(const char* attribute) const {
  const double count = h5::number_attribute(file_, attribute).value_or(-1);
  if (!(count >= 0 && count < 0x1p62)) fail_as_damaged(fmt::format("its {} is missing", attribute));
  return static_cast<std::uint64_t>(count);
}

void MatrixReader::fail_as_damaged(const std::string& cause) const {
  const std::string& name = file_.file_name();
  throw DamagedFile(name, fmt::format("{} is damaged: {}. Compute it again.", name, cause));
}

}  // namespace pathmill
