// A row for each case, with its periods and onset, and the links that arrive at it.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

#include "io/tables/counts.hpp"
#include "reports/html/html.hpp"
#include "reports/trace/parts.hpp"

namespace pathmill::report {
namespace {

constexpr std::size_t most_rows = 2000;
constexpr std::size_t most_links_to_a_row = 6;
constexpr std::size_t most_links_at_once = 40;
constexpr double chart_width = 1100;

// Each case follows its nearest source, which keeps the lines short. Trees come by the onset of their root.
std::vector<const CaseFile*> rows_in_tree_order(const Casebook& book) {
  const auto index = [&](const CaseFile* file) { return static_cast<std::size_t>(file - book.files.data()); };
  std::vector<std::vector<const CaseFile*>> followers(book.files.size());
  for (const CaseFile& file : book.files) {
    if (!file.sources.empty()) followers[index(book.file_of(file.sources[0]->source))].push_back(&file);
  }
  std::vector<const CaseFile*> rows;
  std::vector<bool> is_placed(book.files.size());
  for (const CaseFile& start : book.files) {
    if (start.explanation() == Explanation::absent || is_placed[index(&start)]) continue;
    // Cases may be each other's nearest source. Such a ring is entered at its earliest onset.
    std::vector<const CaseFile*> above{&start};
    auto ring = above.end();
    while (!above.back()->sources.empty() && ring == above.end()) {
      const CaseFile* source = book.file_of(above.back()->sources[0]->source);
      ring = std::find(above.begin(), above.end(), source);
      if (ring != above.end()) break;
      above.push_back(source);
      ring = above.end();
    }
    std::vector<const CaseFile*> waiting{ring == above.end() ? above.back()
                                                             : *std::min_element(ring, above.end())};
    while (!waiting.empty()) {
      const CaseFile* file = waiting.back();
      waiting.pop_back();
      if (is_placed[index(file)]) continue;
      is_placed[index(file)] = true;
      rows.push_back(file);
      waiting.insert(waiting.end(), followers[index(file)].rbegin(), followers[index(file)].rend());
    }
  }
  return rows;
}

std::string onset_mark(double x, double y) {
  return fmt::format(R"(<path class="onset" d="M{:.1f} {:.1f}l5 5-5 5-5-5z"/>)", x, y - 5);
}

class TimeLine {
 public:
  explicit TimeLine(const Casebook& book)
      : book_(book),
        people_(book.findings.named->network.vertices),
        rows_(rows_in_tree_order(book)),
        y_of_file_(book.files.size(), NAN) {
    left_out_ = rows_.size() - std::min(rows_.size(), most_rows);
    rows_.resize(rows_.size() - left_out_);
    if (rows_.size() <= 16) row_height_ = 34;
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    const auto include = [&](Instant time) {
      if (!std::isfinite(time.value)) return;
      least = std::min(least, book.calendar.position(time));
      most = std::max(most, book.calendar.position(time));
    };
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const CaseFile& file = *rows_[row];
      y_of_file_[file.row] = (static_cast<double>(row) + 0.5) * row_height_;
      include(file.listed->onset);
      for (const auto* column : {&people_.infected_from, &people_.infected_by, &people_.infectious_from,
                                 &people_.infectious_until})
        include(cell(*column, file));
      for (const Answer* link : shown_links(file)) {
        include(link->depart);
        include(link->arrive);
      }
    }
    const double margin = most > least ? (most - least) / 40 : 1;
    if (least <= most) x_.emplace(least - margin, most + margin, 130, chart_width - 40);
  }

  std::string html() const {
    if (!x_) return remark("There is no link and no time to draw.");
    const double height = row_height_ * static_cast<double>(rows_.size());
    std::string head;
    std::string body;
    for (const auto& [pixel, label] : book_.calendar.ticks(*x_, 12)) {
      head += svg_text(pixel, 20, "middle", label);
      body += grid_line(pixel, 0, 'V', height);
    }
    for (const CaseFile* file : rows_) body += periods(*file);
    for (const CaseFile* file : rows_) body += links_to(*file);
    const bool are_many = book_.joined_pairs > most_links_at_once;
    return fmt::format(
        "<div class=legend>{}</div><div class=\"sheet{}\">{}{}</div>{}", legend(), are_many ? " many" : "",
        svg(chart_width, 26, "time", "<g class=\"ticks\">" + head + "</g>"),
        svg(chart_width, height, "cases and their links on a time line", body),
        remark(fmt::format(
            "{}A line runs from a chain's first contact to its last, and shows one possible timing. The "
            "strong one comes from a case's nearest possible source: the one with the fewest contacts in "
            "between, which need not be the true one. {}{}",
            rows_.size() > 28 ? fmt::format("Scroll the chart for its {} rows. ", with_commas(rows_.size()))
                              : "",
            are_many ? "Point at a row for some of its other sources; links.csv has them all."
                     : "Its other sources are drawn fainter. Point at a line for its chain.",
            left_out_ == 0 ? "" : fmt::format(" {} more cases are not drawn.", with_commas(left_out_)))));
  }

 private:
  static Instant cell(const IdVector<VertexId, Instant>& column, const CaseFile& file) {
    return column.empty() ? Instant{NAN} : column[file.listed->person];
  }
  static std::span<const Answer* const> shown_links(const CaseFile& file) {
    return {file.sources.data(), std::min(file.sources.size(), most_links_to_a_row)};
  }
  double pixel(Instant time) const {
    return std::clamp(x_->at(book_.calendar.position(time)), x_->start, x_->end);
  }

  std::string period(std::string_view style, Instant from, Instant until, double top) const {
    if (std::isnan(from.value) && std::isnan(until.value)) return "";
    const double left = std::isnan(from.value) ? x_->start : pixel(from);
    const double right = std::isnan(until.value) ? x_->end : pixel(until);
    return right < left ? "" : rectangle(style, left, top, std::max(1.5, right - left), 7);
  }

  std::string periods(const CaseFile& file) const {
    const double y = y_of_file_[file.row];
    const Instant until{
        std::fmin(cell(people_.infectious_until, file).value, cell(people_.isolated_from, file).value)};
    std::string marks =
        period("exposed", cell(people_.infected_from, file), cell(people_.infected_by, file), y - 7) +
        period("infectious", cell(people_.infectious_from, file), until, y);
    if (const Instant onset = file.listed->onset; std::isfinite(onset.value)) {
      const double to_noon = file.listed->onset_is_date && book_.calendar.has_dates() ? 0.5 : 0;
      marks += onset_mark(std::min(x_->end, x_->at(book_.calendar.position(onset) + to_noon)), y);
    }
    return marks;
  }

  std::string links_to(const CaseFile& file) const {
    const double y = y_of_file_[file.row];
    std::string group =
        "<g class=\"case\">" + rectangle("row", 0, y - row_height_ / 2, chart_width, row_height_);
    const std::string name = book_.name(file.listed->person);
    group += fmt::format(
        R"(<text class="{}" x="120" y="{:.1f}" text-anchor="end"{}>{}</text>)",
        file.explanation() == Explanation::unexplained ? "unexplained" : "strong", y + 4,
        file.listed->id.size() > 17 ? R"( textLength="118" lengthAdjust="spacingAndGlyphs")" : "", name);
    for (const Answer* link : shown_links(file)) {
      const double from_y = y_of_file_[book_.file_of(link->source)->row];
      if (std::isnan(from_y)) continue;
      const double from_x = pixel(link->depart);
      const double to_x = pixel(link->arrive);
      const double bend = std::min(26.0, 6 + std::abs(y - from_y) / 12);
      group += fmt::format(
          R"(<g{}><title>{}, arriving {}</title><path class="link{}" d="M{:.1f} {:.1f}Q{:.1f} {:.1f} {:.1f} {:.1f}"/>{}</g>)",
          link == file.sources[0] ? "" : " class=\"other\"", book_.chain(*link),
          book_.calendar.format(link->arrive), link->hops > 1 ? " indirect" : "", from_x, from_y,
          from_x - bend, (from_y + y) / 2, to_x, y, dot(to_x, y, 3.5));
    }
    return group + "</g>\n";
  }

  static std::string legend() {
    return legend_entry(rectangle("exposed", 0, 3, 26, 7), "could have been infected") +
           legend_entry(rectangle("infectious", 0, 3, 26, 7), "infectious") +
           legend_entry(onset_mark(19, 7), "onset") +
           legend_entry(R"(<path class="link" d="M0 7H20"/>)" + dot(21, 7, 3.5),
                        "direct contact, to the dot") +
           legend_entry(R"(<path class="link indirect" d="M0 7H20"/>)" + dot(21, 7, 3.5), "through others") +
           "<span><span class=\"badge unexplained\">id</span> no case is a possible source</span>";
  }

  const Casebook& book_;
  const VertexTable& people_;
  std::vector<const CaseFile*> rows_;
  std::vector<double> y_of_file_;  // by the row of the line list; NaN if it is not drawn
  double row_height_ = 22;
  std::size_t left_out_ = 0;
  std::optional<Axis> x_;
};

}  // namespace

std::string case_time_line(const Casebook& book) { return TimeLine(book).html(); }

}  // namespace pathmill::report
