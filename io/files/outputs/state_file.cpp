#include "io/files/outputs/state_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>

#include "io/files/checksum.hpp"
#include "io/files/hdf5/attributes.hpp"
#include "io/files/outputs/pending_file.hpp"

namespace pathmill {
namespace {

constexpr std::size_t state_chunk_bytes = std::size_t{256} << 10;

// It covers the layout of memory, so that the state of another sort of machine does not pass.
Checksum state_checksum() {
  Checksum sum;
  sum.add(fmt::format("{} {} {}", sizeof(std::size_t), std::endian::native == std::endian::little,
                      std::numeric_limits<long double>::digits));
  return sum;
}

[[noreturn]] void refuse_damaged_state(const std::filesystem::path& path) {
  throw DamagedFile(path,
                    path.string() + " is damaged, or is from another sort of machine. Compute it again.");
}

class StateWriter final : public StateArchive {
 public:
  explicit StateWriter(const h5::Object& file)
      : dataset_(file.create_dataset("state", h5::type_of<std::byte>(), 0, state_chunk_bytes)) {}

  bool is_restoring() const override { return false; }

  std::string close() {
    flush();
    dataset_.close();
    return hash_text(sum_.value());
  }

 private:
  void transfer_bytes(std::span<std::byte> bytes) override {
    while (!bytes.empty()) {
      const std::span<std::byte> part =
          bytes.first(std::min(bytes.size(), state_chunk_bytes - buffer_.size()));
      buffer_.insert(buffer_.end(), part.begin(), part.end());
      bytes = bytes.subspan(part.size());
      if (buffer_.size() == state_chunk_bytes) flush();
    }
  }

  void flush() {
    dataset_.resize(written_ + buffer_.size());
    dataset_.write_rows(h5::type_of<std::byte>(), written_, buffer_.size(), buffer_.data());
    sum_.add(buffer_);
    written_ += buffer_.size();
    buffer_.clear();
  }

  h5::Object dataset_;
  Checksum sum_ = state_checksum();
  std::vector<std::byte> buffer_;
  std::size_t written_ = 0;
};

class StateReader final : public StateArchive {
 public:
  explicit StateReader(const h5::Object& file)
      : dataset_(file.open_uncached("state")), size_(dataset_.row_count()) {}

  bool is_restoring() const override { return true; }

  std::span<const std::byte> next_chunk() {
    buffer_.resize(std::min(state_chunk_bytes, size_ - read_));
    dataset_.read_rows(h5::type_of<std::byte>(), read_, buffer_.size(), buffer_.data());
    read_ += buffer_.size();
    return buffer_;
  }

 private:
  void transfer_bytes(std::span<std::byte> bytes) override {
    while (!bytes.empty()) {
      if (unread_.empty()) unread_ = next_chunk();
      if (unread_.empty()) refuse_damaged_state(dataset_.file_name());
      const std::size_t count = std::min(bytes.size(), unread_.size());
      std::memcpy(bytes.data(), unread_.data(), count);
      bytes = bytes.subspan(count);
      unread_ = unread_.subspan(count);
    }
  }

  h5::Object dataset_;
  std::size_t size_;
  std::size_t read_ = 0;
  std::vector<std::byte> buffer_;
  std::span<const std::byte> unread_;
};

h5::Object open_checked_state(const std::filesystem::path& path) {
  try {
    h5::Object file = open_own_file(path);
    Checksum sum = state_checksum();
    StateReader reader(file);
    for (auto chunk = reader.next_chunk(); !chunk.empty(); chunk = reader.next_chunk()) sum.add(chunk);
    if (h5::text_attribute(file, "state_checksum") == hash_text(sum.value())) return file;
  } catch (const InputError&) {
    refuse_damaged_state(path);
  }
  refuse_damaged_state(path);
}

}  // namespace

void write_state(const std::filesystem::path& path, std::string_view format, const Provenance& provenance,
                 const TransferState& transfer, const std::filesystem::path& scratch_folder) {
  PendingFile pending(path, {.format = any_format, .scratch_folder = scratch_folder});
  h5::Object file = h5::Object::create_file(pending.temporary(), path);
  h5::stamp_format(file, std::string(format));
  StateWriter writer(file);
  transfer(writer);
  h5::set_text(file, "state_checksum", writer.close());
  write_provenance(file, provenance);
  file.close();
  pending.publish();
}

void check_state(const std::filesystem::path& path) { open_checked_state(path); }

void read_state(const std::filesystem::path& path, const TransferState& transfer) {
  const h5::Object file = open_checked_state(path);
  StateReader reader(file);
  transfer(reader);
}

}  // namespace pathmill
