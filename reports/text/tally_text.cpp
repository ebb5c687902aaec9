#include "reports/text/tally_text.hpp"

#include <fmt/format.h>

#include <map>

#include "io/tables/counts.hpp"
#include "io/tables/words.hpp"

namespace pathmill {

std::string_view advice_for(Reason reason) {
  switch (reason) {
    case Reason::out_of_effort:
      return "raise --effort, or loosen or narrow the query";
    case Reason::out_of_memory:
      return "raise --memory, or loosen or narrow the query";
    case Reason::out_of_time:
      return "give the same command again to go on, or raise --time-limit";
    case Reason::unknown_source:
    case Reason::unknown_target:
      return "the network has no vertex with this id";
    case Reason::bad_value:
      return "a cell cannot be read, or is out of range";
    case Reason::missing_value:
      return "a cell that the row's kind needs is empty";
    case Reason::unused_value:
      return "a cell is filled that the row's kind does not use";
    case Reason::unknown_kind:
    case Reason::unknown_kernel:
      return "see 'pathmill run --help' for the names";
    case Reason::no_edges:
      return "the row's kind needs edges, and the network has none";
    case Reason::no_contacts:
      return "the row's kind needs contacts, and the network has none";
    case Reason::too_far_to_snap:
      return "no road lies within --max-snap";
    case Reason::needs_epsilon:
      return "the forced kernel needs an epsilon above 0";
    default:
      return "the forced kernel cannot answer this row";
  }
}

std::vector<std::string> tally_lines(const Tally& tally) {
  std::map<std::int64_t, std::uint64_t> rows_by_status;
  std::map<std::int64_t, std::vector<std::string>> reasons_by_status;
  for (const auto& [codes, count] : tally.by_status_and_reason) {
    rows_by_status[codes.first] += count.rows;
    if (codes.second == static_cast<std::int64_t>(Reason::none)) continue;
    reasons_by_status[codes.first].push_back(with_commas(count.rows) + " " +
                                             name_of_code<Reason>(codes.second));
  }
  std::vector<std::string> statuses;
  for (const auto& [status, rows] : rows_by_status) {
    statuses.push_back(with_commas(rows) + " " + name_of_code<Status>(status));
    if (reasons_by_status.contains(status))
      statuses.back() += fmt::format(" ({})", listed(reasons_by_status[status]));
  }
  std::vector<std::string> kernels;
  for (const auto& [kernel, rows] : tally.by_kernel) {
    if (kernel == static_cast<std::int64_t>(Kernel::none)) continue;
    kernels.push_back(with_commas(rows) + " " + name_of_code<Kernel>(kernel));
  }
  std::vector<std::string> lines;
  if (!statuses.empty()) lines.push_back("status: " + listed(statuses));
  if (!kernels.empty()) lines.push_back("kernels: " + listed(kernels));
  return lines;
}

std::vector<std::string> matrix_lines(const MatrixLayout& layout, const Tally& tally) {
  const auto [origins, destinations] = layout.shape_of(tally.row_count);
  return {fmt::format("{} by {} ({})", counted(origins, "origin"), counted(destinations, "destination"),
                      listed(layout.layers)),
          tally.unreachable_count == 0
              ? "every pair has a route"
              : fmt::format("{} no route, shown as {}",
                            counted(tally.unreachable_count, "pair has", "pairs have"), layout.unreachable)};
}

}  // namespace pathmill
