// Draws answers: a line for each row, but one area for all rows of a `reach` on roads.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/answers/answer_view.hpp"
#include "io/answers/answer_writer.hpp"
#include "kernels/roads/geometry/isochrone.hpp"
#include "reports/export/exports.hpp"

namespace pathmill {

class AnswerMap {
 public:
  // Borrows the network, which must have coordinates, and a writer of the answers' columns. Messages call
  // the answers `label`.
  AnswerMap(const NamedNetwork& named, const AnswerLayout& layout, TableWriter& writer, std::string label);

  void append(const AnswerRows& rows);
  Exported finish();

 private:
  void add_to_area(const AnswerView& view, std::size_t row, const Answer& route);
  void add_parts(const ListView& fringe, std::size_t row);
  void write_area_cell(const Column& column);
  void end_area();

  const NamedNetwork& named_;
  std::vector<std::string> names_;
  TableWriter& writer_;
  std::string label_;
  LineDrawer lines_;
  QueryId area_query_{};
  TableWriter area_rows_;
  std::vector<VertexId> reached_;
  std::vector<DrivenPart> parts_;
  std::optional<IsochroneDrawer> drawer_;
};

// Writes to `path` the map that will be published as `destination`.
std::unique_ptr<AnswerWriter> make_map_answer_writer(const std::filesystem::path& path,
                                                     const std::filesystem::path& destination,
                                                     const AnswerLayout& layout, const NamedNetwork& named);

}  // namespace pathmill
