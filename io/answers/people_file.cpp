#include "io/answers/people_file.hpp"

#include <string>

#include "io/tables/cells/csv_cell.hpp"

namespace pathmill {

PeopleFile::PeopleFile(const std::filesystem::path& path)
    : pending_(path), file_(pending_.temporary(), path) {
  file_.write("query,id,probability\n");
}

void PeopleFile::append(const AnswerRows& rows) {
  const std::optional<ListView> people = rows.find_list(List::people);
  if (!people) return;
  const AnswerCells ids = people->cells("id");
  const AnswerCells probabilities = people->cells("probability");
  std::string lines;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t entry = people->first(row); entry < people->first(row + 1); ++entry) {
      lines += std::to_string(rows.query(row)) + ',';
      ids.column().type == AnswerType::text ? append_csv_text(lines, ids.text(entry))
                                            : void(lines += ids.text(entry));
      lines += ',' + probabilities.text(entry) + '\n';
    }
  }
  file_.write(lines);
}

void PeopleFile::publish() {
  file_.close();
  pending_.publish();
}

}  // namespace pathmill
