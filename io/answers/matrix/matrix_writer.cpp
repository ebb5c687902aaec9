#include "io/answers/matrix/matrix_writer.hpp"

#include <algorithm>

#include "io/answers/answer_format.hpp"
#include "io/files/hdf5/attributes.hpp"
#include "io/files/hdf5/matrix_slab.hpp"

namespace pathmill {
namespace {

// OMX asks for chunks. These are one block high, so that each is written once, and fit a reader's usual
// cache.
h5::Object create_layer(const h5::Object& data, const std::string& name, const MatrixLayout& layout,
                        std::size_t most_rows) {
  constexpr std::size_t most_chunk_cells = 65536;
  const std::size_t columns = layout.destination_count;
  const std::array<hsize_t, 2> size{std::max<std::size_t>(most_rows, 1), columns};
  const std::size_t chunk_rows = std::min<std::size_t>(layout.block_rows(), size[0]);
  const std::size_t chunks_across = (chunk_rows * columns + most_chunk_cells - 1) / most_chunk_cells;
  const std::array<hsize_t, 2> chunk{chunk_rows, (columns + chunks_across - 1) / chunks_across};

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
  const std::size_t count = layers.front().size() / layout_.destination_count;
  for (std::size_t index = 0; index < layers.size(); ++index) {
    checksum_.add(index, layers[index]);
    const h5::Lock lock;
    const h5::Object& layer = layers_[index];
    const MatrixSlab slab(layer, rows_.count, count, layout_.destination_count);
    layer.check(H5Dwrite(layer.id(), H5T_NATIVE_DOUBLE, slab.memory.id(), slab.file.id(), H5P_DEFAULT,
                         layers[index].data()),
                "write");
  }
  rows_.count += count;
}

void MatrixWriter::close(std::string_view format, const Provenance& provenance,
                         std::uint64_t unreachable_count) {
  const std::array<hsize_t, 2> size{rows_.count, layout_.destination_count};
  for (h5::Object& layer : layers_) {
    const h5::Lock lock;
    layer.check(H5Dset_extent(layer.id(), size.data()), "write");
    layer.close();
  }
  stamp_as_omx(file_, rows_.count, layout_.destination_count);
  h5::stamp_format(file_, std::string(format));
  if (!layout_.time_unit.empty()) h5::set_text(file_, "time_unit", layout_.time_unit);
  write_provenance(file_, provenance);
  h5::set_integer(file_, "first_row", static_cast<std::int64_t>(rows_.first));
  h5::set_integer(file_, "unreachable_count", static_cast<std::int64_t>(unreachable_count));
  h5::set_integer(file_, "unplaced_count", static_cast<std::int64_t>(layout_.unplaced_count));
  h5::set_text(file_, "checksum", checksum_.text());
  file_.close();
}

}  // namespace pathmill
