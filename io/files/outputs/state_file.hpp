// The state of unfinished work, saved as it lies in memory and read back in the same order.
//
// Like an index, it suits only the release and the sort of machine that wrote it. Any other starts afresh.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "io/files/hdf5/provenance.hpp"

namespace pathmill {

// Saves values, or restores them, so that one function lists a state for both. A value is plain data, a
// vector of values, or has a member `transfer(archive)`.
class StateArchive {
 public:
  virtual ~StateArchive() = default;

  virtual bool is_restoring() const = 0;

  template <class... Values>
  void operator()(Values&... values) {
    (transfer_value(values), ...);
  }

 private:
  virtual void transfer_bytes(std::span<std::byte> bytes) = 0;

  template <class Value>
  void transfer_value(Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      transfer_bytes(std::as_writable_bytes(std::span(&value, 1)));
    } else if constexpr (requires { value.transfer(*this); }) {
      value.transfer(*this);
    } else {
      std::size_t size = value.size();
      transfer_value(size);
      value.resize(size);
      if constexpr (std::is_trivially_copyable_v<typename Value::value_type>) {
        transfer_bytes(std::as_writable_bytes(std::span(value.data(), size)));
      } else {
        for (auto& element : value) transfer_value(element);
      }
    }
  }
};

using TransferState = std::function<void(StateArchive&)>;

// The file appears whole or not at all, and replaces any other of that name.
void write_state(const std::filesystem::path& path, std::string_view format, const Provenance& provenance,
                 const TransferState& transfer, const std::filesystem::path& scratch_folder = {});

// Throws DamagedFile unless the state is as it was written, on this sort of machine.
void check_state(const std::filesystem::path& path);
// Checks all of it before it calls `transfer`.
void read_state(const std::filesystem::path& path, const TransferState& transfer);

}  // namespace pathmill
