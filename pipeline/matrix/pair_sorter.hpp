// Puts the pairs that backward searches give, destination by destination, into the order of their origins.
//
// It is an external merge sort: runs of a fixed size are sorted and go to one nameless file, so memory does
// not follow the number of pairs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <functional>
#include <span>
#include <vector>

#include "io/answers/answer_rows.hpp"

namespace pathmill {

class PairSorter {
 public:
  // The layout must outlive it. Without a `scratch` path all pairs stay in memory. Failures throw IoError,
  // and call the file `shown_as`.
  explicit PairSorter(const AnswerLayout& layout, std::filesystem::path scratch = {},
                      std::filesystem::path shown_as = {});

  // `origins` has the position of each row's origin.
  void append(const AnswerRows& rows, std::span<const std::uint32_t> origins);
  // Gives all rows by rising origin. Those of one origin keep their order.
  void finish(const std::function<void(const AnswerRows&)>& take);

 private:
  // Sorted records, each an origin's position and the cells of a row.
  struct Run {
    CellBytes loaded;
    std::size_t next = 0;     // in `loaded`
    std::size_t in_file = 0;  // where the rest lies
    std::size_t end_in_file = 0;
  };

  CellBytes take_sorted();
  void spill();
  bool has_record(Run& run);

  const AnswerLayout& layout_;
  std::size_t record_bytes_;
  std::uint32_t origin_count_ = 0;
  CellBytes unsorted_;
  std::vector<Run> runs_;
  std::filesystem::path scratch_;
  std::filesystem::path shown_as_;
  std::fstream file_;
};

}  // namespace pathmill
