#include "io/files/hdf5/object.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <hdf5.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>

#include "io/files/errors.hpp"

namespace pathmill::h5 {
namespace {

Handle file_access() {
  Handle list(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
  // A file that the host program has open would be refused under another setting.
  if (!is_library_shared()) H5Pset_file_locking(list.id(), false, true);
#endif
  return list;
}

// A program that writes an HDF5 file holds a lock on it. HDF5's own test of that lock fails on file systems
// that have no locks, so it is switched off above, and only a lock that is really held counts here.
void refuse_if_being_written(const std::filesystem::path& path) {
  const char* const setting = std::getenv("HDF5_USE_FILE_LOCKING");
  if (is_library_shared() || (setting != nullptr && (setting[0] == 'F' || setting[0] == '0'))) return;
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file < 0) return;
  const bool is_locked = flock(file, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  close(file);
  if (!is_locked) return;
  throw InputError(fmt::format(
      "{}: a program has it open for writing, so it may be incomplete; wait until that has closed it",
      path.string()));
}

Handle creating_parents() {
  Handle list(H5Pcreate(H5P_LINK_CREATE));
  H5Pset_create_intermediate_group(list.id(), 1);
  return list;
}

// The same rows in the file and in memory.
struct RowSelection {
  RowSelection(const Object& dataset, hsize_t first, hsize_t count, std::string_view verb)
      : file(dataset.own(H5Dget_space(dataset.id()), verb)), memory(H5Screate_simple(1, &count, nullptr)) {
    if (H5Sget_simple_extent_ndims(file.id()) != 1) {
      throw InputError(fmt::format("{}: {} is not a column", dataset.file_name(), dataset.path()));
    }
    dataset.check(H5Sselect_hyperslab(file.id(), H5S_SELECT_SET, &first, nullptr, &count, nullptr), verb);
  }

  Handle file;
  Handle memory;
};

herr_t collect_link_name(hid_t /*group*/, const char* name, const H5L_info_t* /*info*/, void* names) {
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

}  // namespace

Object Object::open_file(const std::filesystem::path& path) {
  const Lock lock;
  refuse_if_being_written(path);
  const Handle access = file_access();
  Object file;
  file.file_name_ = path.string();
  file.handle_ = file.own(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access.id()), "open as HDF5");
  return file;
}

Object Object::create_file(const std::filesystem::path& path, const std::filesystem::path& shown_as) {
  const Lock lock;
  const Handle access = file_access();
  H5Pset_libver_bounds(access.id(), H5F_LIBVER_V18, H5F_LIBVER_V18);  // the oldest to checksum its metadata
  H5Pset_fclose_degree(access.id(), H5F_CLOSE_STRONG);
  H5Pset_cache(access.id(), 0, 0, 0, 1);  // writers buffer for themselves
  Object file;
  file.file_name_ = (shown_as.empty() ? path : shown_as).string();
  file.is_written_ = true;
  file.handle_ = file.own(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access.id()), "create");
  return file;
}

void Object::close() {
  const Lock lock;
  if (!handle_.close()) fail("write");
}

void Object::fail(std::string_view verb) const {
  const std::string cause = last_error();
  const std::string place = path_.empty() ? "" : " " + path_;
  const std::string what = fmt::format("{}: cannot {}{}: {}", file_name_, verb, place, cause);
  if (is_written_) throw IoError(what + ". Check the folder's free space, quota and permissions.");
  throw InputError(what + ". Check that the file is whole and is the right one.");
}

bool Object::is_group() const {
  const Lock lock;
  const H5I_type_t sort = H5Iget_type(id());
  return sort == H5I_GROUP || sort == H5I_FILE;
}

bool Object::is_dataset() const {
  const Lock lock;
  return H5Iget_type(id()) == H5I_DATASET;
}

bool Object::has(const std::string& name) const {
  const Lock lock;
  return H5Lexists(id(), name.c_str(), H5P_DEFAULT) > 0;
}

std::vector<std::string> Object::children() const {
  const Lock lock;
  std::vector<std::string> names;
  // HDF5 1.10 frees stray pointers if it meets damage while it sorts.
  check(H5Literate(id(), H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, collect_link_name, &names), "list");
  std::sort(names.begin(), names.end());
  return names;
}

Object Object::child(Id result, const std::string& name, std::string_view verb) const {
  Object object;
  object.file_name_ = file_name_;
  object.path_ = name.starts_with('/') ? name : path_ + "/" + name;
  object.is_written_ = is_written_;
  object.handle_ = object.own(result, verb);
  return object;
}

Object Object::open(const std::string& name) const {
  const Lock lock;
  return child(H5Oopen(id(), name.c_str(), H5P_DEFAULT), name, "open");
}

Object Object::open_uncached(const std::string& name) const {
  const Lock lock;
  const Handle access(H5Pcreate(H5P_DATASET_ACCESS));
  H5Pset_chunk_cache(access.id(), 0, 0, 1);
  return child(H5Dopen2(id(), name.c_str(), access.id()), name, "open");
}

Object Object::create_group(const std::string& name) const {
  const Lock lock;
  const Handle links = creating_parents();
  return child(H5Gcreate2(id(), name.c_str(), links.id(), H5P_DEFAULT, H5P_DEFAULT), name, "create");
}

Object Object::create_dataset(const std::string& name, const Handle& type, std::size_t rows,
                              std::size_t chunk_rows, bool is_compressed) const {
  const Lock lock;
  const hsize_t size = rows;
  const hsize_t chunk = chunk_rows;
  const hsize_t most = chunk == 0 ? size : H5S_UNLIMITED;
  const Handle space(H5Screate_simple(1, &size, &most));
  const Handle links = creating_parents();
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE));
  H5Pset_obj_track_times(layout.id(), false);
  if (H5Tis_variable_str(type.id()) <= 0) H5Pset_fill_time(layout.id(), H5D_FILL_TIME_NEVER);
  if (chunk != 0) H5Pset_chunk(layout.id(), 1, &chunk);
  if (is_compressed) H5Pset_deflate(layout.id(), 1);
  return child(H5Dcreate2(id(), name.c_str(), type.id(), space.id(), links.id(), layout.id(), H5P_DEFAULT),
               name, "create");
}

void Object::write_dataset(const std::string& name, const Handle& type, const void* values,
                           std::size_t rows) const {
  Object dataset = create_dataset(name, type, rows);
  dataset.write_rows(type, 0, rows, values);
  dataset.close();
}

Handle Object::type() const {
  const Lock lock;
  return own(H5Dget_type(id()), "read");
}

std::vector<std::size_t> Object::shape() const {
  const Lock lock;
  const Handle space = own(H5Dget_space(id()), "read");
  if (H5Sget_simple_extent_type(space.id()) == H5S_NULL) return {0};
  std::vector<hsize_t> sizes(static_cast<std::size_t>(check(H5Sget_simple_extent_ndims(space.id()), "read")));
  H5Sget_simple_extent_dims(space.id(), sizes.data(), nullptr);
  return {sizes.begin(), sizes.end()};
}

std::size_t Object::row_count() const {
  const std::vector<std::size_t> sizes = shape();
  return sizes.empty() ? 1 : sizes.front();
}

void Object::resize(std::size_t rows) const {
  const Lock lock;
  const hsize_t size = rows;
  check(H5Dset_extent(id(), &size), "write");
}

void Object::write_rows(const Handle& type, std::size_t first, std::size_t count, const void* values) const {
  if (count == 0) return;
  const Lock lock;
  const RowSelection rows(*this, first, count, "write");
  check(H5Dwrite(id(), type.id(), rows.memory.id(), rows.file.id(), H5P_DEFAULT, values), "write");
}

void Object::read_rows(const Handle& type, std::size_t first, std::size_t count, void* values) const {
  if (count == 0) return;
  const Lock lock;
  const RowSelection rows(*this, first, count, "read");
  check(H5Dread(id(), type.id(), rows.memory.id(), rows.file.id(), H5P_DEFAULT, values), "read");
}

bool is_hdf5(const std::filesystem::path& path) {
  // Opening a pipe to look at it would swallow its first bytes.
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  const Lock lock;
  return H5Fis_hdf5(path.c_str()) > 0;
}

}  // namespace pathmill::h5
