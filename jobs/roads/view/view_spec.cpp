#include "jobs/roads/view/view_spec.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace pathmill {
namespace {

constexpr std::size_t most_known_specs = 4096;

std::string text_of(const ColumnSum& sum) {
  std::string text = "0";
  for (const SumTerm& term : sum.terms) {
    const char quote = term.column.find('"') == std::string::npos ? '"' : '\'';
    text += fmt::format(" + {}", term.factor);
    if (!term.column.empty()) text += fmt::format(" * {0}{1}{0}", quote, term.column);
    text += fmt::format(" / {}", term.divisor);
  }
  return text;
}

}  // namespace

ViewSpec view_spec(std::string_view avoid, std::string_view minimise, Clock clock) {
  ViewSpec spec;
  spec.avoid = avoid;
  if (!avoid.empty()) spec.key.filter = parse_test(avoid).canonical();
  if (minimise.empty()) return spec;
  const ColumnSum sum = parse_sum(minimise);
  const bool is_timed = clock == Clock::followed;
  const ColumnSum on_edges = is_timed ? sum.without("time") : sum;
  spec.toll_factor = sum.factor_of("cost");
  spec.value_of_time = is_timed ? sum.factor_of("time") : 0;
  if (on_edges.terms.size() == 1 && spec.toll_factor == 1) return spec;
  spec.weights = is_timed ? text_of(on_edges) : std::string(minimise);
  spec.key.weights = is_timed ? spec.weights : sum.canonical();
  return spec;
}

std::shared_ptr<const ViewSpec> ViewSpecs::of(const Query& query) const {
  if (has_no_view(query)) return plain_;
  std::pair<std::string, std::string> texts(query.text(Field::avoid), query.text(Field::minimise));
  {
    const std::scoped_lock lock(mutex_);
    if (const auto found = known_.find(texts); found != known_.end()) return found->second;
  }
  auto spec = std::make_shared<const ViewSpec>(view_spec(texts.first, texts.second, clock_));
  const std::scoped_lock lock(mutex_);
  if (known_.size() >= most_known_specs) known_.clear();
  known_.emplace(std::move(texts), spec);
  return spec;
}

EdgeFilter::EdgeFilter(const Network& network, const ViewSpec& spec) : network_(network) {
  if (!spec.avoid.empty()) avoid_.emplace(parse_test(spec.avoid), network.plain().edges.value());
}

double EdgeFilter::closed_share() const {
  const std::size_t row_count = network_.edges.value().size();
  const std::size_t samples = std::min<std::size_t>(row_count, 4096);
  std::size_t closed = 0;
  for (std::size_t sample = 0; sample < samples; ++sample)
    closed += closes(id_at<RowId>(sample * row_count / samples)) ? 1U : 0U;
  return closed == 0 ? 0 : static_cast<double>(closed) / static_cast<double>(samples);
}

}  // namespace pathmill
