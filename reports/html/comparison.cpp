#include "reports/html/comparison.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pathmill::report {
namespace {

constexpr std::size_t rows_named_for_a_change = 5;

bool has_id_column(const AnswerLayout& layout) { return AnswerRows(layout).find("id").has_value(); }

double size_in(const AnswerView& view, std::size_t row) {
  const bool has_size = view.has_kind(row, Kind::size) || view.has_kind(row, Kind::outbreak);
  const std::optional<AnswerCells> sizes = has_size ? view.rows.find("size") : std::nullopt;
  return sizes ? sizes->number(row) : NAN;
}

// Sums in another order are no change.
bool differs(double before, double after) {
  return std::abs(after - before) > 1e-9 * std::max(std::abs(before), std::abs(after));
}

}  // namespace

void ColumnChanges::add(const AnswerView& view, std::size_t row, double before, double after) {
  if (std::isnan(before) || std::isnan(after)) return;
  total_before += before;
  total_after += after;
  if (!differs(before, after)) return;
  ++(after > before ? rises : falls);
  if (std::abs(after - before) > large_share * before) ++large_count;
  greatest.offer(std::abs(after - before) / before, [&] { return Change{{view, row}, before, after}; });
}

Comparison::Comparison(AnswerReader& earlier, const AnswerLayout& later)
    : earlier_name(earlier.file_name()),
      is_by_id(has_id_column(earlier.layout()) && has_id_column(later)),
      earlier_statuses_(earlier.rows().cells("status").column().names) {
  earlier_statuses_.resize(256);
  while (earlier.next()) {
    const AnswerView view(earlier.rows());
    for (std::size_t row = 0; row < view.rows.size(); ++row) {
      const std::optional<std::uint64_t> key = key_of(view, row);
      if (!key) continue;
      earlier_rows_.push_back({*key, view.cost.number(row), view.time.number(row), size_in(view, row), 0,
                               static_cast<std::uint8_t>(view.status.integer(row))});
    }
  }
  last_query_.reset();
  std::stable_sort(earlier_rows_.begin(), earlier_rows_.end(),
                   [](const EarlierRow& a, const EarlierRow& b) { return a.key < b.key; });
}

// Nothing for the later rows of a front.
std::optional<std::uint64_t> Comparison::key_of(const AnswerView& view, std::size_t row) {
  const bool is_first_row = std::exchange(last_query_, view.rows.query(row)) != view.rows.query(row);
  if (!is_first_row && view.has_kind(row, Kind::front)) return std::nullopt;
  std::string key = is_by_id && view.id ? view.id->text(row) : "";
  if (key.empty() || view.has_kind(row, Kind::reach))
    key += '\0' + view.source.text(row) + '\0' + view.target.text(row);
  return std::hash<std::string>{}(key);
}

const Comparison::EarlierRow* Comparison::take_match(std::uint64_t key) {
  const auto first = std::partition_point(earlier_rows_.begin(), earlier_rows_.end(),
                                          [key](const EarlierRow& row) { return row.key < key; });
  if (first == earlier_rows_.end() || first->key != key) return nullptr;
  const auto match = first + first->taken;
  if (match == earlier_rows_.end() || match->key != key) return nullptr;
  ++first->taken;
  return &*match;
}

void Comparison::add(const AnswerView& view) {
  for (std::size_t row = 0; row < view.rows.size(); ++row) {
    const std::optional<std::uint64_t> key = key_of(view, row);
    if (!key) continue;
    const EarlierRow* before = take_match(*key);
    ++(before == nullptr ? new_count : matched_count);
    if (before == nullptr) continue;
    costs.add(view, row, before->cost, view.cost.number(row));
    times.add(view, row, before->time, view.time.number(row));
    sizes.add(view, row, before->size, size_in(view, row));
    const std::pair statuses{earlier_statuses_[before->status], view.status.text(row)};
    if (statuses.first != statuses.second) {
      StatusChange& change = status_changes[statuses];
      if (++change.count <= rows_named_for_a_change) change.first_rows.emplace_back(view, row);
    } else if (!differs(before->cost, view.cost.number(row)) &&
               !differs(before->time, view.time.number(row)) && !differs(before->size, size_in(view, row))) {
      ++unchanged_count;
    }
  }
}

}  // namespace pathmill::report
