// The index: a network's prepared arrays, laid out so that they are mapped and not copied.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/network/named_network.hpp"
#include "kernels/core/array_store.hpp"

namespace pathmill {

inline constexpr std::string_view index_format = "pathmill-index";
inline constexpr int index_format_version = 1;
// Raise this whenever a stored array changes its meaning. An index of another layout is rebuilt.
inline constexpr int index_layout_version = 1;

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

void write_index(const std::filesystem::path& path, const NamedNetwork& named, const ArrayStore& store,
                 const std::string& version);

// All three throw InputError for a file that is no index, or is from a newer pathmill.
IndexHeader read_index_header(const std::filesystem::path& path);
// Also throws InputError if the index was made for another network.
LoadedIndex load_index(const std::filesystem::path& path, const NamedNetwork& named);
// Only the arrays that still hold for this network: all of them, those of its shape, or none.
LoadedIndex load_reusable_arrays(const std::filesystem::path& path, const NamedNetwork& named);

}  // namespace pathmill
