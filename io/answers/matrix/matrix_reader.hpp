// Reads origin-destination matrices back from OMX files.
#pragma once

#include <functional>

#include "io/answers/matrix/matrix_file.hpp"

namespace pathmill {

// Reads a matrix, shard or checkpoint that pathmill wrote, in little memory. Failures throw DamagedFile.
class MatrixReader {
 public:
  using TakeRows = std::function<bool(std::span<const std::span<const double>> layers)>;

  explicit MatrixReader(const std::filesystem::path& path);

  const MatrixLayout& layout() const { return layout_; }
  const Provenance& provenance() const { return provenance_; }
  RowRange rows() const { return rows_; }
  std::uint64_t unreachable_count() const { return unreachable_count_; }

  // Hands over block after block of lines, and at the end checks that all is as it was written.
  // Returns false as soon as `take` does.
  bool read(const TakeRows& take) const;

 private:
  void open_layers();
  void read_labels();
  std::uint64_t count_named(const char* attribute) const;
  [[noreturn]] void fail_as_damaged(const std::string& cause) const;

  h5::Object file_;
  Provenance provenance_;
  MatrixLayout layout_;
  RowRange rows_;
  std::uint64_t unreachable_count_ = 0;
  std::vector<h5::Object> layers_;
};

}  // namespace pathmill
