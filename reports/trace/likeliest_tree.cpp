// A row for each case, which hangs from its likeliest source by a line that is as firm as that source is
// likely.
//
// Positions along the time are percentages, so the chart fits any width and its text keeps its size.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "io/tables/counts.hpp"
#include "reports/trace/parts.hpp"

namespace pathmill::report {
namespace {

constexpr std::size_t most_tree_rows = 2000;
constexpr double least_rival = 0.1;

// For each case, its source in the tree. Two cases may be each other's likeliest, so the likeliest links are
// taken first, and one that would close a ring gives way to its case's next. Null if none is left.
IdVector<CaseId, const Infector*> sources_in_tree(const InfectorRanking& ranking) {
  std::vector<std::pair<CaseId, const Infector*>> links;
  for (const CaseId id : ranking.of_case.ids()) {
    for (const Infector& each : ranking.of_case[id]) links.emplace_back(id, &each);
  }
  std::ranges::stable_sort(links, std::greater(), [](const auto& link) { return link.second->probability; });
  IdVector<CaseId, const Infector*> source_of(ranking.of_case.size(), nullptr);
  IdVector<CaseId, CaseId> above(ranking.of_case.size(), no_id<CaseId>);  // some ancestor
  for (const auto& [id, infector] : links) {
    if (source_of[id] != nullptr) continue;
    if (infector->kind == InfectorKind::listed_case) {
      CaseId root = infector->source;
      while (above[root] != no_id<CaseId>) root = above[root];
      if (root == id) continue;
      above[id] = root;
    }
    source_of[id] = infector;
  }
  return source_of;
}

std::string_view firmness_of(double probability) {
  return probability >= 0.8 ? "sure" : probability > 0.5 ? "likely" : "doubtful";
}

std::string stroke(std::string_view style, double x1, double y1, double x2, double y2) {
  return fmt::format(R"(<line class="{}" x1="{:.2f}%" y1="{}" x2="{:.2f}%" y2="{}"/>)", style, x1, y1, x2,
                     y2);
}

std::string disc(std::string_view style, double x, double y) {
  return fmt::format(R"(<circle class="{}" cx="{:.2f}%" cy="{}" r="4"/>)", style, x, y);
}

class LikeliestTree {
 public:
  explicit LikeliestTree(const Casebook& book)
      : book_(book), source_of_(sources_in_tree(book.findings.ranking)), y_of_(source_of_.size(), NAN) {
    order_rows();
    if (rows_.size() <= 16) row_height_ = 30;
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      y_of_[id_of(*rows_[row])] = (static_cast<double>(row) + 0.5) * row_height_;
      for (const double position : {onset_of(*rows_[row]), infection_of(id_of(*rows_[row]))}) {
        least = std::fmin(least, position);
        most = std::fmax(most, position);
      }
    }
    const double margin = most > least ? (most - least) / 30 : 1;
    if (least <= most) x_ = Axis(least - margin, most + margin, 0, 100);
  }

  std::string html() const {
    const double height = row_height_ * static_cast<double>(rows_.size());
    std::string head;
    std::string body;
    for (const auto& [x, label] : book_.calendar.ticks(x_, 10)) {
      head += fmt::format(R"(<text x="{:.2f}%" y="16" text-anchor="middle">{}</text>)", x, label);
      body += stroke("grid", x, 0, x, height);
    }
    for (const CaseFile* file : rows_) body += row_of(*file);
    for (const CaseFile* file : rows_) {
      if (const double onset = onset_of(*file); !std::isnan(onset))
        body += disc("onset", x_at(onset), y_of_[id_of(*file)]);
    }
    const std::size_t left_out = book_.files.size() - rows_.size();
    return fmt::format(
        R"(<div class=legend>{}</div><div class=sheet><div class="tree axis"><svg height="22" aria-hidden="true"><g class="ticks">{}</g></svg></div>)"
        R"(<div class=tree><svg height="{}" role="img" aria-label="each case below its likeliest source">{}</svg></div></div>{})",
        legend(), head, height, body,
        remark(fmt::format(
            "{}A line leaves the source at the mean time of the infection, and ends at the case's onset. Its "
            "probability stands on the right. Point at a row for its other sources. The largest trees come "
            "first.{}",
            rows_.size() > 30 ? fmt::format("Scroll the chart for its {} rows. ", with_commas(rows_.size()))
                              : "",
            left_out == 0 ? "" : fmt::format(" It leaves out {}.", counted(left_out, "case")))));
  }

 private:
  static CaseId id_of(const CaseFile& file) { return id_at<CaseId>(file.row); }

  void order_rows() {
    IdVector<CaseId, std::vector<const CaseFile*>> infected_by(source_of_.size());
    std::vector<std::vector<const CaseFile*>> trees;
    for (const CaseFile& file : book_.files) {
      if (const Infector* const source = source_of_[id_of(file)];
          source != nullptr && source->kind == InfectorKind::listed_case) {
        infected_by[source->source].push_back(&file);
      } else {
        trees.push_back({&file});
      }
    }
    for (std::vector<const CaseFile*>& tree : trees) {
      for (std::vector<const CaseFile*> waiting = std::exchange(tree, {}); !waiting.empty();) {
        tree.push_back(waiting.back());
        waiting.pop_back();
        // The latest infection is drawn nearest, so that no line crosses another.
        std::vector<const CaseFile*>& below = infected_by[id_of(*tree.back())];
        std::ranges::stable_sort(below, {}, [&](const CaseFile* file) { return infection_of(id_of(*file)); });
        waiting.insert(waiting.end(), below.begin(), below.end());
      }
    }
    std::ranges::stable_sort(trees, std::greater(), [](const auto& tree) { return tree.size(); });
    for (const auto& tree : trees) rows_.insert(rows_.end(), tree.begin(), tree.end());
    rows_.resize(std::min(rows_.size(), most_tree_rows));
  }

  // Positions on the calendar, or NaN.
  double onset_of(const CaseFile& file) const {
    const double to_noon = file.listed->onset_is_date && book_.calendar.has_dates() ? 0.5 : 0;
    return std::isfinite(file.listed->onset.value) ? book_.calendar.position(file.listed->onset) + to_noon
                                                   : NAN;
  }
  double infection_of(CaseId id) const {
    const Infector* const source = source_of_[id];
    return book_.calendar.position(
        (source != nullptr ? *source : book_.findings.ranking.of_case[id].front()).infected);
  }
  double x_at(double position) const { return std::clamp(x_.at(position), 0.0, 100.0); }

  // From the source's onset along its row, and down to the case's.
  std::string line_from(const Infector& infector, std::string_view style, double y) const {
    const double from_y = y_of_[infector.source];
    if (std::isnan(from_y)) return "";
    const double x = x_at(book_.calendar.position(infector.infected));
    const double from = onset_of(*book_.file_of(book_.findings.list.cases[index_of(infector.source)].person));
    const double start = std::isnan(from) ? infection_of(infector.source) : from;
    return stroke(style, x_at(start), from_y, x, from_y) + stroke(style, x, from_y, x, y);
  }

  std::string row_of(const CaseFile& file) const {
    const CaseId id = id_of(file);
    const double y = y_of_[id];
    const Infector* const source = source_of_[id];
    const double probability = source != nullptr ? source->probability : 0;
    const double infection = infection_of(id);
    const double onset = onset_of(file);
    const std::string style = fmt::format("branch {}", firmness_of(probability));
    std::string marks;
    std::string title = short_text(file.listed->id) + " was infected from";
    for (const Infector& each : book_.infectors_of(file)) {
      if (each.probability < least_rival && &each != source) continue;
      title += fmt::format("\n{}: {}", book_.format(each), format_probability(each.probability));
      if (each.kind == InfectorKind::listed_case)
        marks += line_from(each, &each == source ? style : "rival likely", y);
    }
    if (!std::isnan(infection)) {
      if (!std::isnan(onset)) marks += stroke(style, x_at(infection), y, x_at(onset), y);
      if (source != nullptr && source->kind != InfectorKind::listed_case)
        marks += disc(source->kind == InfectorKind::outside ? "imported" : "hidden", x_at(infection), y);
    }
    return fmt::format(
        R"(<g class="case"><title>{}</title><rect class="row" x="-50%" y="{}" width="150%" height="{}"/>{})"
        R"(<text class="strong" x="-8" y="{}" text-anchor="end"{}>{}</text><text class="{}" x="100%" dx="40" y="{}" text-anchor="end">{}</text></g>)"
        "\n",
        title, y - row_height_ / 2, row_height_, marks, y + 4,
        file.listed->id.size() > 11 ? R"( textLength="80" lengthAdjust="spacingAndGlyphs")" : "",
        short_text(file.listed->id), probability > 0.5 ? "" : "low", y + 4,
        source != nullptr ? format_probability(probability) : "");
  }

  static std::string legend() {
    const auto line = [](std::string_view firmness) {
      return stroke(fmt::format("branch {}", firmness), 8, 7, 92, 7);
    };
    return legend_entry(line("sure"), "80% or more") + legend_entry(line("likely"), "over 50%") +
           legend_entry(line("doubtful"), "more likely wrong than right") +
           legend_entry(disc("onset", 70, 7), "onset") +
           legend_entry(disc("hidden", 70, 7), "from somebody unreported") +
           legend_entry(disc("imported", 70, 7), "from outside");
  }

  const Casebook& book_;
  IdVector<CaseId, const Infector*> source_of_;
  IdVector<CaseId, double> y_of_;  // NaN if the case is not drawn
  std::vector<const CaseFile*> rows_;
  double row_height_ = 20;
  Axis x_{0, 1, 0, 100};
};

}  // namespace

std::string likeliest_tree(const Casebook& book) { return LikeliestTree(book).html(); }

}  // namespace pathmill::report
