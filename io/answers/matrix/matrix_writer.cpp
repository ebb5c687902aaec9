#include "io/answers/matrix/matrix_writer.hpp"

#include <algorithm>
#include <utility>

#include "io/answers/answer_format.hpp"
#include "io/files/hdf5/attributes.hpp"
#include "io/files/hdf5/matrix_slab.hpp"

namespace pathmill {
namespace {

// OMX asks for chunks. These are one block thick, so that each is written once, and fit a reader's usual
// cache. Those of columns are short, since readers mostly ask for rows.
h5::Object create_layer(const h5::Object& data, const std::string& name, const MatrixLayout& layout,
                        std::size_t most_lines) {
  const std::size_t most_chunk_cells = layout.is_by_columns ? 2048 : 65536;
  const std::size_t lines = std::max<std::size_t>(most_lines, 1);
  const std::size_t length = layout.line_length();
  const std::size_t chunk_lines = std::min(layout.block_rows(), lines);
  const std::size_t chunks_along = (chunk_lines * length + most_chunk_cells - 1) / most_chunk_cells;
  const std::array<hsize_t, 2> size{layout.shape_of(lines)[0], layout.shape_of(lines)[1]};
  std::array<hsize_t, 2> chunk{chunk_lines, (length + chunks_along - 1) / chunks_along};
  if (layout.is_by_columns) std::swap(chunk[0], chunk[1]);

  const h5::Lock lock;
  const h5::Handle space(H5Screate_simple(2, size.data(), nullptr));
  const h5::Handle creation(H5Pcreate(H5P_DATASET_CREATE));
  H5Pset_obj_track_times(creation.id(), false);
  H5Pset_fill_time(creation.id(), H5D_FILL_TIME_NEVER);
  H5Pset_chunk(creation.id(), 2, chunk.data());
  const h5::Handle created = data.own(H5Dcreate2(data.id(), name.c_str(), H5T_IEEE_F64LE, space.id(),
                                                 H5P_DEFAULT, creation.id(), H5P_DEFAULT),
                                      "create a matrix in");
  return data.open(name);
}

void write_omx_attribute(const h5::Object& file, const char* name, const h5::Handle& type,
                         const h5::Handle& space, const void* value) {
  const h5::Handle attribute =
      file.own(H5Acreate2(file.id(), name, type.id(), space.id(), H5P_DEFAULT, H5P_DEFAULT), "write");
  file.check(H5Awrite(attribute.id(), type.id(), value), "write");
}

// Other programs expect exactly these types: ASCII of a fixed length, and 32-bit integers.
void stamp_as_omx(const h5::Object& file, std::size_t rows, std::size_t columns) {
  const h5::Lock lock;
  constexpr std::string_view version = "0.2";
  const h5::Handle text(H5Tcopy(H5T_C_S1));
  H5Tset_size(text.id(), version.size());
  write_omx_attribute(file, "OMX_VERSION", text, h5::Handle(H5Screate(H5S_SCALAR)), version.data());
  const std::array<std::int32_t, 2> shape{static_cast<std::int32_t>(rows),
                                          static_cast<std::int32_t>(columns)};
  const hsize_t length = shape.size();
  write_omx_attribute(file, "SHAPE", h5::type_of<std::int32_t>(),
                      h5::Handle(H5Screate_simple(1, &length, nullptr)), shape.data());
}

}  // namespace

MatrixWriter::MatrixWriter(const std::filesystem::path& path, const std::filesystem::path& shown_as,
                           const MatrixLayout& layout, RowRange room)
    : layout_(layout),
      rows_{room.first, 0},
      file_(h5::Object::create_file(path, shown_as)),
      checksum_(layout) {
  const h5::Object data = file_.create_group("data");
  for (const std::string& name : layout.layers) {
    const h5::Object& layer = layers_.emplace_back(create_layer(data, name, layout, room.count));
    h5::set_integer(layer, "position", static_cast<std::int64_t>(layers_.size() - 1));
    h5::set_number(layer, "NA", layout.unreachable);
  }
  for (const MatrixLabel& label : layout.labels) {
    file_.write_dataset(label.column.name, type_of_column(label.column), label.cells.data(),
                        label.cells.size() / label.column.width);
  }
}

void MatrixWriter::append(std::span<const std::span<const double>> layers) {
  const std::size_t count = layers.front().size() / layout_.line_length();
  for (std::size_t index = 0; index < layers.size(); ++index) {
    checksum_.add(index, layers[index]);
    const double* cells = layers[index].data();
    if (layout_.is_by_columns) {
      transposed_.resize(layers[index].size());
      transpose(layers[index], layout_.origin_count, transposed_.data(), count);
      cells = transposed_.data();
    }
    const h5::Lock lock;
    const h5::Object& layer = layers_[index];
    const MatrixSlab slab = layout_.is_by_columns
                                ? MatrixSlab(layer, 0, layout_.origin_count, count, rows_.count)
                                : MatrixSlab(layer, rows_.count, count, layout_.destination_count);
    layer.check(H5Dwrite(layer.id(), H5T_NATIVE_DOUBLE, slab.memory.id(), slab.file.id(), H5P_DEFAULT, cells),
                "write");
  }
  rows_.count += count;
}

void MatrixWriter::close(std::string_view format, const Provenance& provenance,
                         std::uint64_t unreachable_count) {
  const auto [rows, columns] = layout_.shape_of(rows_.count);
  const std::array<hsize_t, 2> size{rows, columns};
  for (h5::Object& layer : layers_) {
    const h5::Lock lock;
    layer.check(H5Dset_extent(layer.id(), size.data()), "write");
    layer.close();
  }
  stamp_as_omx(file_, rows, columns);
  h5::stamp_format(file_, std::string(format));
  if (!layout_.time_unit.empty()) h5::set_text(file_, "time_unit", layout_.time_unit);
  write_provenance(file_, provenance);
  h5::set_integer(file_, layout_.is_by_columns ? "first_column" : "first_row",
                  static_cast<std::int64_t>(rows_.first));
  h5::set_integer(file_, "unreachable_count", static_cast<std::int64_t>(unreachable_count));
  h5::set_integer(file_, "unplaced_count", static_cast<std::int64_t>(layout_.unplaced_count));
  h5::set_text(file_, "checksum", checksum_.text());
  file_.close();
}

}  // namespace pathmill
