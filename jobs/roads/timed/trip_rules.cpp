#include "jobs/roads/timed/trip_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "jobs/roads/view/edge_values.hpp"

namespace pathmill {
namespace {

constexpr std::size_t most_known_terms = 4096;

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

TripTerms read_terms(const Query& query) {
  TripTerms terms;
  terms.avoid = query.text(Field::avoid);
  if (!terms.avoid.empty()) terms.view.second = parse_test(terms.avoid).canonical();
  if (!query.fields.has(Field::minimise)) return terms;
  const ColumnSum sum = parse_sum(query.text(Field::minimise));
  const ColumnSum rest = sum.without("time");
  terms.wage = {sum.factor_of("time")};
  terms.cost_factor = sum.factor_of("cost");
  if (rest.terms.size() == 1 && terms.cost_factor == 1) return terms;
  terms.view.first = text_of(rest);
  return terms;
}

}  // namespace

std::optional<WaitAt> wait_at_of(const Query& query) {
  std::string word(query.text(Field::wait_at));
  for (char& letter : word) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  if (word.empty() || word == "anywhere") return WaitAt::anywhere;
  if (word == "source") return WaitAt::source;
  if (word == "stops") return WaitAt::stops;
  return std::nullopt;
}

std::span<const double> stops_of(const Network& network) {
  const NamedColumn* const column = network.vertices.columns.find("stop");
  return column != nullptr ? column->numbers : std::span<const double>();
}

std::shared_ptr<const TripTerms> TermsCache::terms_of(const Query& query) const {
  if (!query.fields.has(Field::avoid) && !query.fields.has(Field::minimise)) return plain_;
  std::pair<std::string, std::string> texts(query.text(Field::minimise), query.text(Field::avoid));
  {
    const std::scoped_lock lock(mutex_);
    if (const auto found = known_.find(texts); found != known_.end()) return found->second;
  }
  auto terms = std::make_shared<const TripTerms>(read_terms(query));
  const std::scoped_lock lock(mutex_);
  if (known_.size() >= most_known_terms) known_.clear();
  known_.emplace(std::move(texts), terms);
  return terms;
}

std::string TermsCache::fault_of(const Query& query) const {
  const std::optional<WaitAt> wait_at = wait_at_of(query);
  if (!wait_at)
    return fmt::format("wait_at cannot be '{}'; give anywhere, source or stops", query.text(Field::wait_at));
  const NamedColumn* const stop = wait_at == WaitAt::stops ? network_.vertices.columns.find("stop") : nullptr;
  if (stop != nullptr && stop->is_text())
    return "wait_at 'stops' needs 1 or 0 in the vertices' column 'stop', which holds text";
  if (std::string fault = checker_.fault(query); !fault.empty() || !query.fields.has(Field::minimise))
    return fault;
  const std::shared_ptr<const TripTerms> terms = terms_of(query);
  if (terms->wage.value < 0 || (terms->cost_factor < 0 && network_.cost_profiles.size() > 0)) {
    return fmt::format("minimise '{}': with depart, the factor of {} must be at least 0",
                       query.text(Field::minimise), terms->wage.value < 0 ? "time" : "cost");
  }
  // Paid time does not belong to an edge, so it cannot make up for a weight below 0.
  return terms->is_weighted() && terms->wage.value > 0
             ? checker_.fault_of_sum(terms->view.first, terms->avoid)
             : "";
}

Network view_of(const Network& network, const TripTerms& terms) {
  Network view = network;
  make_view(network, terms.avoid, terms.view.first, view);
  for (ProfilePoint& point : view.cost_profiles.points) {
    if (std::isfinite(point.value)) point.value *= terms.cost_factor;
  }
  return view;
}

bool has_rules(const Query& query, const TripTerms& terms) {
  return wait_at_of(query) != WaitAt::anywhere || !limits_of(query).empty() ||
         (terms.wage.value > 0 && query.fields.number(Field::depart_by) > query.fields.number(Field::depart));
}

}  // namespace pathmill
