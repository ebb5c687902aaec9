// Writes one of the answers' lists as a table of its own, as --people and --incidence ask.
#pragma once

#include <filesystem>
#include <map>

#include "io/answers/answer_rows.hpp"
#include "io/tables/writing/table_writer.hpp"

namespace pathmill {

// The option of each has the list's name.
using ListFiles = std::map<List, std::filesystem::path>;

// Its columns are `query`, the query's `id` unless the list has such a column itself, and those of the list.
class ListFile {
 public:
  ListFile(List list, const std::filesystem::path& path, const AnswerLayout& layout);

  void append(const AnswerRows& rows);
  void publish() { file_.publish(); }

 private:
  List list_;
  bool repeats_id_;
  TableFile file_;
};

}  // namespace pathmill
