#include "io/tables/formats/hdf5/missing_cells.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <array>
#include <climits>
#include <cstdlib>
#include <filesystem>
#include <functional>
#include <numeric>

#include "io/files/errors.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

namespace fs = std::filesystem;

constexpr int deepest_virtual_nesting = 16;

[[noreturn]] void refuse_dataset(const h5::Object& dataset, std::string_view problem) {
  throw InputError(fmt::format("{}:{}: {}", dataset.file_name(), dataset.path(), problem));
}

std::size_t cell_count(const std::vector<std::size_t>& shape) {
  return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies<>());
}

// Where the library looks for a source of a virtual dataset, in its order. Empty if it is in none of them.
fs::path find_source(const fs::path& own_file, fs::path name) {
  if (name == ".") return own_file;
  std::vector<fs::path> places;
  if (name.is_absolute()) places.push_back(std::exchange(name, name.filename()));
  const char* const prefixes = std::getenv("HDF5_VDS_PREFIX");
  for (const std::string& prefix : split_list(prefixes != nullptr ? prefixes : "", ':')) {
    const bool is_own_folder = prefix.starts_with("${ORIGIN}");
    places.push_back(
        (is_own_folder ? fs::absolute(own_file).parent_path().string() + prefix.substr(9) : prefix) / name);
  }
  std::error_code ignored;
  places.insert(places.end(),
                {own_file.parent_path() / name, name, fs::canonical(own_file, ignored).parent_path() / name});
  const auto found = std::find_if(places.begin(), places.end(), h5::is_hdf5);
  return found == places.end() ? fs::path() : *found;
}

// Libraries set 0 unasked. Whoever has chosen another fill value means the cells that they do not write.
bool has_chosen_fill_value(const h5::Handle& list) {
  double fill = 0;
  return H5Pget_fill_value(list.id(), H5T_NATIVE_DOUBLE, &fill) >= 0 && fill != 0;
}

bool is_written(const h5::Object& dataset, int depth);

bool are_sources_written(const h5::Object& dataset, const h5::Handle& list, int depth) {
  if (depth > deepest_virtual_nesting)
    refuse_dataset(dataset, "its virtual sources form a circle; map it again");
  std::array<char, PATH_MAX> text{};
  H5Fget_name(dataset.id(), text.data(), text.size());
  const fs::path own_file = text.data();
  std::size_t mappings = 0;
  std::size_t mapped_cells = 0;
  bool are_written = true;
  dataset.check(H5Pget_virtual_count(list.id(), &mappings), "read");
  for (std::size_t mapping = 0; mapping < mappings; ++mapping) {
    dataset.check(H5Pget_virtual_filename(list.id(), mapping, text.data(), text.size() - 1), "read");
    const std::string name = text.data();
    dataset.check(H5Pget_virtual_dsetname(list.id(), mapping, text.data(), text.size() - 1), "read");
    const std::string path = text.data();
    const hssize_t cells = H5Sget_select_npoints(h5::Handle(H5Pget_virtual_vspace(list.id(), mapping)).id());
    // An endless mapping grows with its sources, and does not say how many there should be.
    if (cells < 0)
      refuse_dataset(dataset,
                     "it is virtual and can grow, so a lost part would not show; copy it with h5repack");
    const fs::path file = find_source(own_file, name);
    const h5::Object source_file = file.empty() ? h5::Object() : h5::Object::open_file(file);
    if (file.empty() || !source_file.has(path)) {
      refuse_dataset(dataset,
                     fmt::format("it is virtual, and its part {}:{} is missing; put that beside it, or set "
                                 "HDF5_VDS_PREFIX",
                                 name, path));
    }
    const h5::Object source = source_file.open(path);
    const std::vector<std::size_t> shape = source.shape();
    const h5::Handle wanted(H5Pget_virtual_srcspace(list.id(), mapping));
    std::array<hsize_t, H5S_MAX_RANK> first{};
    std::array<hsize_t, H5S_MAX_RANK> last{};
    if (H5Sget_select_type(wanted.id()) == H5S_SEL_HYPERSLABS)
      H5Sget_select_bounds(wanted.id(), first.data(), last.data());
    if (cells > 0 && (cell_count(shape) < static_cast<std::size_t>(cells) ||
                      !std::equal(shape.begin(), shape.end(), last.begin(), std::greater<>()))) {
      refuse_dataset(
          dataset,
          fmt::format("it is virtual, and its part {}:{} is shorter than it was; map it again", name, path));
    }
    mapped_cells += static_cast<std::size_t>(cells);
    are_written &= is_written(source, depth + 1);
  }
  return are_written && (mapped_cells >= cell_count(dataset.shape()) || has_chosen_fill_value(list));
}

void check_external_files(const h5::Object& dataset, const h5::Handle& list) {
  hsize_t needed = cell_count(dataset.shape()) * h5::size_of(dataset.type());
  for (int index = 0; index < H5Pget_external_count(list.id()) && needed > 0; ++index) {
    std::array<char, PATH_MAX> name{};
    off_t offset = 0;
    hsize_t size = 0;
    H5Pget_external(list.id(), static_cast<unsigned>(index), name.size() - 1, name.data(), &offset, &size);
    size = std::min(size, needed);
    needed -= size;
    std::error_code unknown;  // the library itself fails on a file that is missing
    if (fs::file_size(name.data(), unknown) < static_cast<hsize_t>(offset) + size)
      refuse_dataset(dataset, fmt::format("its external file {} is cut short; copy it again", name.data()));
  }
}

bool has_all_chunks(const h5::Object& dataset, const h5::Handle& list) {
  std::vector<std::size_t> shape = dataset.shape();
  std::array<hsize_t, H5S_MAX_RANK> chunk{};
  dataset.check(H5Pget_chunk(list.id(), H5S_MAX_RANK, chunk.data()), "read");
  for (std::size_t axis = 0; axis < shape.size(); ++axis)
    shape[axis] = (shape[axis] + chunk[axis] - 1) / std::max<hsize_t>(1, chunk[axis]);
  hsize_t stored = 0;
  dataset.check(H5Dget_num_chunks(dataset.id(), h5::Handle(H5Dget_space(dataset.id())).id(), &stored),
                "read");
  return stored >= cell_count(shape);
}

bool is_written(const h5::Object& dataset, int depth) {
  if (cell_count(dataset.shape()) == 0) return true;
  const h5::Handle list = dataset.own(H5Dget_create_plist(dataset.id()), "read");
  const H5D_layout_t layout = H5Pget_layout(list.id());
  if (layout == H5D_VIRTUAL) return are_sources_written(dataset, list, depth);
  check_external_files(dataset, list);
  if (layout == H5D_CHUNKED ? has_all_chunks(dataset, list) : H5Dget_storage_size(dataset.id()) > 0)
    return true;
  H5D_fill_time_t time = H5D_FILL_TIME_IFSET;
  H5Pget_fill_time(list.id(), &time);
  return time != H5D_FILL_TIME_NEVER && has_chosen_fill_value(list);
}

}  // namespace

void refuse_missing_cells(const h5::Object& dataset) {
  const h5::Lock lock;
  if (is_written(dataset, 0)) return;
  refuse_dataset(
      dataset,
      "some of its cells were never written; check that the program that wrote it finished, and write "
      "every cell, or leave the column out with --ignore");
}

}  // namespace pathmill
