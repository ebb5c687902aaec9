// The index: a network's prepared arrays, each as its bytes in memory.
#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <future>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/files/hdf5/object.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/networks/named_network.hpp"
#include "kernels/model/support/array_store.hpp"

namespace pathmill {

inline constexpr std::string_view index_format = "pathmill-index";
// Raise this whenever a stored array changes its meaning. An index of another layout is rebuilt.
inline constexpr int index_layout_version = 4;

struct IndexHeader {
  std::string version;  // of the pathmill that wrote it
  std::string network_hash;
  std::string shape_hash;
  bool has_current_layout = false;
  std::vector<std::pair<std::string, std::uint64_t>> array_bytes;
};

struct LoadedIndex {
  ArrayStore store;
  std::string why_unusable;  // if not empty, the store is, and the structures must be built again
};

// Writes arrays in the background while the next ones are built. The index appears only when it is published.
class IndexWriter {
 public:
  IndexWriter(const std::filesystem::path& path, const NamedNetwork& named, const std::string& version);

  const std::filesystem::path& temporary() const { return pending_.temporary(); }
  void add(const std::string& name, const SharedBytes& array);  // replaces an array of that name
  void publish();                                               // throws IoError if any write failed

 private:
  void write(const std::string& name, std::span<const std::byte> bytes);

  PendingFile pending_;
  h5::Object file_;
  h5::Object arrays_;
  std::atomic<std::size_t> queued_arrays_{0};
  std::size_t unsynced_bytes_ = 0;
  std::future<void> last_write_;  // each waits for the one before; last, so that it ends first
};

// All three throw InputError for a file that is no index, or is from a newer pathmill.
IndexHeader read_index_header(const std::filesystem::path& path);
// Also throws InputError if the index was made for another network.
LoadedIndex load_index(const std::filesystem::path& path, const NamedNetwork& named);
// Only the arrays that still hold for this network: all of them, those of its shape, or none.
LoadedIndex load_reusable_arrays(const std::filesystem::path& path, const NamedNetwork& named);

}  // namespace pathmill
