#include "io/networks/index_file.hpp"

#include <fmt/format.h>
#include <hdf5.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <optional>

#include "io/files/checksum.hpp"
#include "io/files/hdf5/attributes.hpp"
#include "io/files/hdf5/provenance.hpp"
#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

constexpr std::string_view arrays_group = "/arrays/";
constexpr std::size_t large_array = std::size_t{2} << 20;
constexpr std::size_t bytes_worth_a_sync = std::size_t{16} << 20;

// The arrays are raw memory, so they suit only machines that lay it out alike.
std::string this_architecture() {
  return fmt::format("{}-bit {}-endian", 8 * sizeof(std::size_t),
                     std::endian::native == std::endian::little ? "little" : "big");
}

std::string checksum_of(const std::string& name, std::span<const std::byte> bytes) {
  Checksum sum;
  sum.add(name);
  sum.add(bytes);
  return hash_text(sum.value());
}

void list_arrays(const h5::Object& group, IndexHeader& header) {
  for (const std::string& name : group.children()) {
    const h5::Object child = group.open(name);
    if (child.is_group()) {
      list_arrays(child, header);
    } else {
      header.array_bytes.emplace_back(child.path().substr(arrays_group.size()), child.row_count());
    }
  }
}

IndexHeader header_of(const h5::Object& file) {
  if (format_of(file) != index_format) {
    throw InputError(file.file_name() + ": this is not an index. Make one with 'pathmill prepare'.");
  }
  h5::refuse_newer_format(file);
  IndexHeader header;
  header.version = h5::text_attribute(file, "pathmill_version").value_or("");
  header.network_hash = h5::text_attribute(file, "network_hash").value_or("");
  header.shape_hash = h5::text_attribute(file, "shape_hash").value_or("");
  header.has_current_layout = h5::number_attribute(file, "layout_version") == index_layout_version &&
                              h5::text_attribute(file, "architecture") == this_architecture();
  list_arrays(file.open("arrays"), header);
  return header;
}

struct StoredArray {
  std::string name;
  std::size_t offset = 0;
  std::size_t size = 0;
  std::string checksum;
  std::optional<SharedBytes> bytes{};  // once they are read, if they are as they were written
};

// HDF5's own, since the name may by now belong to a newer index.
int descriptor_of(const h5::Object& file) {
  const h5::Lock lock;
  void* handle = nullptr;
  file.check(H5Fget_vfd_handle(file.id(), H5P_DEFAULT, &handle), "read");
  return *static_cast<const int*>(handle);
}

StoredArray locate_array(const h5::Object& file, const std::string& name, std::size_t size) {
  const h5::Object dataset = file.open(std::string(arrays_group) + name);
  const h5::Lock lock;
  return {name, H5Dget_offset(dataset.id()), size, h5::text_attribute(dataset, "checksum").value_or("")};
}

// A copy, since a mapped file would change under the searches if someone overwrote it.
void read_array(int descriptor, StoredArray& array) {
  constexpr std::size_t cached_bytes = std::size_t{256} << 10;
  Buffer<std::byte> bytes(array.size);
  Checksum sum;
  sum.add(array.name);
  for (std::size_t done = 0; done < array.size;) {
    const ssize_t count = ::pread(descriptor, bytes.data() + done, std::min(cached_bytes, array.size - done),
                                  static_cast<off_t>(array.offset + done));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return;
    sum.add(std::span(bytes).subspan(done, static_cast<std::size_t>(count)));
    done += static_cast<std::size_t>(count);
  }
  if (hash_text(sum.value()) == array.checksum)
    array.bytes = Frozen<std::size_t, std::byte>(std::move(bytes)).shared();
}

template <class IsWanted>
LoadedIndex load_arrays(const h5::Object& file, const IndexHeader& header, IsWanted is_wanted) {
  if (!header.has_current_layout) return {{}, "it was made by another release or on another sort of machine"};
  std::vector<StoredArray> arrays;
  for (const auto& [name, size] : header.array_bytes) {
    if (is_wanted(name)) arrays.push_back(locate_array(file, name, size));
  }
  const int descriptor = descriptor_of(file);
  parallel_tasks(arrays.size(), [&](std::size_t index) { read_array(descriptor, arrays[index]); });
  LoadedIndex loaded;
  for (const StoredArray& array : arrays) {
    if (!array.bytes) return {{}, fmt::format("its array {} is damaged", array.name)};
    loaded.store.put(array.name, *array.bytes);
  }
  return loaded;
}

}  // namespace

IndexWriter::IndexWriter(const std::filesystem::path& path, const NamedNetwork& named,
                         const std::string& version)
    : pending_(path, {.format = index_format, .access = named.access}),
      file_(h5::Object::create_file(pending_.temporary(), path)) {
  h5::stamp_format(file_, std::string(index_format));
  h5::set_integer(file_, "layout_version", index_layout_version);
  h5::set_text(file_, "architecture", this_architecture());
  h5::set_text(file_, "pathmill_version", version);
  h5::set_text(file_, "network_hash", hash_text(named.hash));
  h5::set_text(file_, "shape_hash", hash_text(named.shape_hash));
  arrays_ = file_.create_group("arrays");
}

void IndexWriter::add(const std::string& name, const SharedBytes& array) {
  ++queued_arrays_;
  last_write_ = std::async([this, name, array, earlier = last_write_.share()] {
    if (earlier.valid()) earlier.get();
    write(name, array.bytes);
  });
}

void IndexWriter::write(const std::string& name, std::span<const std::byte> bytes) {
  if (arrays_.has(name)) {
    const h5::Lock lock;
    arrays_.check(H5Ldelete(arrays_.id(), name.c_str(), H5P_DEFAULT), "write");
  }
  arrays_.write_dataset(name, bytes);
  if (bytes.size() >= large_array) pending_.start_syncing();
  h5::set_text(arrays_.open(name), "checksum", checksum_of(name, bytes));
  unsynced_bytes_ += bytes.size();
  // A pause is the time to empty the disk's own cache, which publishing would otherwise wait for.
  if (--queued_arrays_ == 0 && unsynced_bytes_ >= bytes_worth_a_sync) {
    pending_.sync();
    unsynced_bytes_ = 0;
  }
}

void IndexWriter::publish() {
  if (last_write_.valid()) last_write_.get();
  file_.close();
  pending_.publish();
}

IndexHeader read_index_header(const std::filesystem::path& path) { return header_of(open_own_file(path)); }

LoadedIndex load_index(const std::filesystem::path& path, const NamedNetwork& named) {
  const h5::Object file = open_own_file(path);
  const IndexHeader header = header_of(file);
  if (header.has_current_layout && header.network_hash != hash_text(named.hash)) {
    throw InputError(fmt::format(
        "{}: this index was made for {}. Make a new one with 'pathmill prepare{}'.", path.string(),
        header.shape_hash == hash_text(named.shape_hash) ? "another network of the same shape"
                                                         : "another network",
        header.shape_hash == hash_text(named.shape_hash) ? " --reuse" : ""));
  }
  return load_arrays(file, header, [](const std::string& /*name*/) { return true; });
}

LoadedIndex load_reusable_arrays(const std::filesystem::path& path, const NamedNetwork& named) {
  const h5::Object file = open_own_file(path);
  const IndexHeader header = header_of(file);
  if (header.has_current_layout && header.shape_hash != hash_text(named.shape_hash)) {
    return {{}, "its network has other vertices or edges"};
  }
  const bool has_same_weights = header.network_hash == hash_text(named.hash);
  return load_arrays(file, header, [&](const std::string& name) {
    return has_same_weights ? !name.starts_with("batch/") : name.starts_with("shape/");
  });
}

}  // namespace pathmill
