#include "io/files/hdf5/column_writer.hpp"

#include <algorithm>
#include <utility>

namespace pathmill::h5 {
namespace {

// Fits the 1 MiB chunk cache that readers get by default.
constexpr std::size_t usual_chunk_bytes = std::size_t{512} << 10;

// Text has the width of its longest cell. Where that makes it mostly padding, gzip takes the padding out.
bool is_mostly_padding(std::span<const std::byte> values, std::size_t width) {
  constexpr std::size_t widest_plain = 32;
  return width > widest_plain &&
         4 * std::count(values.begin(), values.end(), std::byte{0}) > 3 * std::ssize(values);
}

}  // namespace

ColumnWriter::ColumnWriter(const Object& parent, std::string name, Handle type)
    : parent_(&parent),
      name_(std::move(name)),
      type_(std::move(type)),
      value_bytes_(size_of(type_)),
      chunk_bytes_(std::max<std::size_t>(usual_chunk_bytes / value_bytes_, 1) * value_bytes_) {}

void ColumnWriter::append_bytes(std::span<const std::byte> values) {
  while (!values.empty()) {
    const auto part = values.first(std::min(values.size(), chunk_bytes_ - buffer_.size()));
    buffer_.insert(buffer_.end(), part.begin(), part.end());
    values = values.subspan(part.size());
    if (buffer_.size() < chunk_bytes_) return;
    write_out(buffer_);
    buffer_.clear();
    texts_.clear();
  }
}

void ColumnWriter::append_text(std::string_view text) { append_one(texts_.emplace_back(text).c_str()); }

void ColumnWriter::write_out(std::span<const std::byte> values) {
  if (!dataset_)
    dataset_ = parent_->create_dataset(name_, type_, 0, values.size() / value_bytes_,
                                       is_mostly_padding(values, value_bytes_));
  const std::size_t rows = values.size() / value_bytes_;
  dataset_->resize(rows_written_ + rows);
  dataset_->write_rows(type_, rows_written_, rows, values.data());
  rows_written_ += rows;
}

void ColumnWriter::finish() {
  if (dataset_ || is_mostly_padding(buffer_, value_bytes_)) {
    write_out(buffer_);
    dataset_.value().close();
  } else {
    parent_->write_dataset(name_, type_, buffer_.data(), buffer_.size() / value_bytes_);
  }
  buffer_ = {};
}

}  // namespace pathmill::h5
