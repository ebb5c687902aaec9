#include "jobs/audit.hpp"

#include <fmt/format.h>

#include <cmath>

namespace pathmill {

std::string Audit::check_place(const Answer& answer) {
  const std::size_t query = index_of(answer.query);
  if (query >= batch_.size()) return "the batch has no such query";
  const std::size_t expected = std::exchange(next_query_, query + 1);
  if (query > expected) return fmt::format("query {} before it has no answer", expected);
  const Query asked = batch_[answer.query].query;
  const bool may_repeat = asked.kind == Kind::front || asked.kind == Kind::reach ||
                          (asked.kind == Kind::fastest && asked.target == no_id<VertexId>);
  return query == expected || (may_repeat && query + 1 == expected) ? ""
                                                                    : "the row is repeated or out of order";
}

std::string Audit::check(const Answer& answer) {
  if (std::string fault = check_place(answer); !fault.empty()) return fault;
  if (index_of(answer.status) >= status_names.size()) return "the status is unknown";
  const auto [query, family] = batch_[answer.query];
  // Only building a hierarchy shows that a network has none.
  const bool is_unfit =
      answer.status == Status::invalid && answer.reason == Reason::kernel_unfit &&
      (query.forced_kernel == Kernel::hierarchy || query.forced_kernel == Kernel::core_search);
  const bool is_invalid = query.defect != Reason::none || is_unfit;
  if (is_invalid != (answer.status == Status::invalid)) {
    return is_invalid ? fmt::format("it is answered, but the query is invalid ({})", name_of(query.defect))
                      : "it is marked invalid, but the query is sound";
  }
  const auto differ = [this](VertexId asked, VertexId answered) {
    return asked != no_id<VertexId> && asked != answered && !batch_.is_along_an_edge(asked);
  };
  // A tour's leg starts at the last stop that was reached, which its own check knows.
  if ((query.kind != Kind::tour && differ(query.source, answer.source)) ||
      differ(query.target, answer.target)) {
    return "its source or target is not the query's";
  }
  const bool is_unsearched = answer.status == Status::undecided && answer.reason == Reason::out_of_time;
  if (is_unsearched && answer.steps.empty() && std::isnan(answer.cost.value)) return "";
  if ((query.kind == Kind::size || query.kind == Kind::outbreak) && !is_invalid)
    return batch_.adapter(family).verify(query, answer);
  const bool has_cost = !std::isnan(answer.cost.value);
  if (is_invalid || answer.status == Status::none) {
    return has_cost || !answer.steps.empty() ? "its status denies the path that it has" : "";
  }
  if (!has_cost) return answer.status == Status::undecided && answer.steps.empty() ? "" : "it has no cost";
  if (answer.source == no_id<VertexId> || answer.target == no_id<VertexId>) return "an end is no vertex";
  for (const Step& step : answer.steps) {
    if (step.vertex == no_id<VertexId>) return "a step arrives at no vertex of the network";
  }
  Query walked = query;
  if (family == Family::timed && query.kind == Kind::reach)
    walked.kind = query.runs_backward() ? Kind::latest : Kind::fastest;
  if (family != Family::contacts && query.source == no_id<VertexId>) walked.source = answer.source;
  if (family != Family::contacts && query.target == no_id<VertexId>) walked.target = answer.target;
  std::string fault = batch_.adapter(family).verify(walked, answer);
  if (!fault.empty() || !query.fields.has(Field::slack)) return fault;
  if (!slack_) slack_.emplace(batch_);
  return slack_->check(query, answer);
}

std::string Audit::check_end() const {
  return next_query_ == batch_.size() ? ""
                                      : fmt::format("the queries from {} on have no answer", next_query_);
}

}  // namespace pathmill
