// Rows that may lie on a map, written as CSV or as GeoJSON.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "io/answers/answer_view.hpp"
#include "io/files/pending_file.hpp"
#include "io/files/text_file.hpp"
#include "io/tables/id_column.hpp"
#include "kernels/roads/geometry/isochrone.hpp"
#include "reports/export/line_geometry.hpp"

namespace pathmill {

struct ExportCell {
  std::string spelling;  // empty for a blank
  bool is_text = false;

  static ExportCell of_number(double value);
  static ExportCell of_count(std::uint64_t value) { return {std::to_string(value)}; }
  static ExportCell of_id(const IdColumn& ids, std::size_t row);
  static ExportCell of_answers(const AnswerCells& cells, std::size_t row);
  static ExportCell of_instant(const AnswerView& view, std::size_t row, double instant);
};

// The file appears, whole, with publish(). Failures throw IoError.
class FeatureWriter {
 public:
  // GeoJSON if there are `coordinates`, and else CSV.
  FeatureWriter(const std::filesystem::path& path, std::vector<std::string> names,
                const VertexTable* coordinates);

  // `line` is the row's geometry. Vertices without coordinates are left out of it.
  void add(std::span<const ExportCell> cells, std::span<const VertexId> line, LineTrim trim = {});
  void add_area(std::span<const ExportCell> cells, const std::vector<Polygon>& polygons);  // GeoJSON only
  void publish();

  std::uint64_t row_count() const { return row_count_; }
  std::uint64_t incomplete_line_count() const { return incomplete_line_count_; }

 private:
  void add_csv_row(std::span<const ExportCell> cells);
  void start_feature(std::span<const ExportCell> cells);
  void end_row();
  void add_geometry(std::span<const VertexId> line, LineTrim trim);

  PendingFile pending_;
  TextFile file_;
  std::vector<std::string> names_;
  const VertexTable* coordinates_;
  std::string text_;
  std::uint64_t row_count_ = 0;
  std::uint64_t incomplete_line_count_ = 0;
};

}  // namespace pathmill
