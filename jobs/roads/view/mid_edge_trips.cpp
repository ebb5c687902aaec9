#include "jobs/roads/view/mid_edge_trips.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>
#include <utility>

#include "jobs/roads/view/edge_legs.hpp"
#include "jobs/roads/view/edge_values.hpp"
#include "jobs/roads/view/road_view.hpp"
#include "jobs/roads/view/split_answers.hpp"
#include "kernels/roads/turns/derived_columns.hpp"

namespace pathmill {
namespace {

// What is left of `most` once `used` is spent. It is below 0 only if the limit is passed on paper.
double left_of(double most, double used) {
  if (std::isinf(used) || std::isinf(most)) return std::isinf(most) ? most : -1;
  const double rounding = 1e-13 * most;
  return most - used + rounding < 0 ? -1 : std::max(0.0, most - used) + rounding;
}

class MidEdgeTrip {
 public:
  MidEdgeTrip(const DrivableNetwork& roads, std::span<const EdgePoint> points, const Query& query,
              const SolveBetweenVertices& solve)
      : roads_(roads),
        plain_(roads.with_all_edges().plain()),
        query_(query),
        solve_(solve),
        start_(point_at(query.source, plain_.vertex_count, points)),
        finish_(point_at(query.target, plain_.vertex_count, points)),
        kernel_(query.forced_kernel != Kernel::none ? query.forced_kernel : Kernel::dijkstra) {}

  Answer answer() {
    if (query_.source == query_.target) return staying();
    find_choices();
    if (query_.kind != Kind::budget) return best_of(search(query_), Reason::unreachable);

    // The slack counts from the fastest of all choices, which also tells why there may be no route.
    const std::vector<Answer> fastest = search(as_fastest(query_));
    double least_time = Duration::infinite().value;
    for (const Answer& found : fastest) {
      if (found.status == Status::undecided) return without_route(Status::undecided, found.reason);
      if (found.status == Status::optimal) least_time = std::min(least_time, found.time.value);
    }
    if (std::isinf(least_time)) return without_route(Status::none, Reason::unreachable);
    Query limited = query_;
    double deadline = query_.fields.number_or(Field::budget, Duration::infinite().value);
    if (const double slack = query_.fields.number(Field::slack); std::isfinite(slack))
      deadline = std::min(deadline, least_time + slack * least_time);
    if (left_of(deadline, least_time) < 0) {
      Answer late = without_route(Status::none, Reason::too_late);
      late.least_time = {least_time};
      return late;
    }
    limited.fields.set(Field::slack, not_given);
    limited.fields.set(Field::budget, deadline);
    return best_of(search(limited), Reason::over_limit);
  }

 private:
  // Two rows of the legs' network. After a direct leg the last one is empty, and nothing lies between them.
  struct Choice {
    RowId first;
    RowId last;
  };

  static Query as_fastest(Query query) {
    query.kind = Kind::fastest;
    query.forced_kernel = Kernel::none;
    query.limits.clear();
    for (const Field field : {Field::budget, Field::slack, Field::epsilon, Field::max, Field::max_hops})
      query.fields.set(field, not_given);
    return query;
  }

  IdRange<RowId> add_legs(const std::vector<EdgeLeg>& legs) {
    legs_.insert(legs_.end(), legs.begin(), legs.end());
    return {id_at<RowId>(legs_.size() - legs.size()), id_at<RowId>(legs_.size())};
  }

  // A route may only pass from a leg into the network, or back, at a vertex that allows that.
  bool can_join(const EdgeLeg& first, const EdgeLeg& last) const {
    const auto may_pass = [&](const EdgeLeg& leg) {
      return leg.is_empty() || roads_.network().vertices.is_passable(leg.vertex);
    };
    return first.vertex == last.vertex ? may_pass(first) || may_pass(last)
                                       : may_pass(first) && may_pass(last);
  }

  void find_choices() {
    const auto firsts =
        add_legs(start_ != nullptr ? first_legs(roads_, *start_) : std::vector{EdgeLeg{query_.source}});
    const auto lasts =
        add_legs(finish_ != nullptr ? last_legs(roads_, *finish_) : std::vector{EdgeLeg{query_.target}});
    if (start_ != nullptr && finish_ != nullptr) {
      const RowId no_leg = *add_legs({EdgeLeg{}}).begin();
      for (const RowId direct : add_legs(direct_legs(plain_, *start_, *finish_)))
        choices_.push_back({direct, no_leg});
    }
    for (const RowId first : firsts) {
      for (const RowId last : lasts) {
        if (can_join(legs_[first], legs_[last])) choices_.push_back({first, last});
      }
    }
    viewed_legs_ = view_of(network_of_legs(plain_, legs_).network, *roads_.spec_of(query_));
    const EdgeTable& rows = viewed_legs_.edges.value();
    std::erase_if(choices_,
                  [&](Choice choice) { return !rows.is_open(choice.first) || !rows.is_open(choice.last); });
  }

  double used_by(Choice choice, std::string_view column) const {
    const IdVector<RowId, double> values = limited_by_edge(viewed_legs_, column);
    return values[choice.first] + values[choice.last];
  }

  // The query between the legs of a choice. Nothing if the legs alone pass a limit.
  std::optional<Query> between_legs(Query query, Choice choice) const {
    query.source = legs_[choice.first].vertex;
    query.target = legs_[choice.last].vertex;
    bool fits = true;
    const auto reduce = [&](double most, std::string_view column) {
      const double left = left_of(most, used_by(choice, column));
      fits = fits && left >= 0;
      return left;
    };
    for (Limit& limit : query.limits) limit.most = reduce(limit.most, limit.column);
    for (const auto& [field, column] :
         {std::pair{Field::budget, "time"}, std::pair{Field::max_hops, "hops"}}) {
      if (query.fields.has(field)) query.fields.set(field, reduce(query.fields.number(field), column));
    }
    return fits ? std::optional(std::move(query)) : std::nullopt;
  }

  // The answer of each choice, with its legs.
  std::vector<Answer> search(const Query& query) {
    std::vector<Answer> answers;
    std::vector<Query> parts;
    std::vector<Choice> searched;
    for (const Choice choice : choices_) {
      std::optional<Query> part = between_legs(query, choice);
      if (!part) continue;
      if (part->source == part->target) {
        answers.push_back(with_legs(staying(), choice));
        continue;
      }
      part->id = id_at<QueryId>(index_of(query.id) + parts.size());
      parts.push_back(std::move(*part));
      searched.push_back(choice);
    }
    if (parts.empty()) return answers;
    for (Answer& answer : solve_(parts)) {
      const Choice choice = searched[index_of(answer.query) - index_of(query.id)];
      kernel_ = answer.kernel;
      if (roads_.split() != nullptr) to_plain_answer(*roads_.split(), {}, answer);
      answers.push_back(with_legs(std::move(answer), choice));
    }
    return answers;
  }

  Answer with_legs(Answer answer, Choice choice) const {
    const EdgeTable& rows = viewed_legs_.edges.value();
    const EdgeTable& edges = plain_.edges.value();
    const auto add = [](double& total, double more) { total = as_short_decimal(total + more); };
    const double objective = (rows.cost[choice.first] + rows.cost[choice.last]).value;
    answer.query = query_.id;
    add(answer.lower_bound.value, objective);
    if (std::isnan(answer.cost.value)) return answer;
    add(answer.figures[Figure::objective], objective);
    add(answer.cost.value, used_by(choice, "cost"));
    add(answer.time.value, used_by(choice, "time"));

    const EdgeLeg& first = legs_[choice.first];
    const EdgeLeg& last = legs_[choice.last];
    if (!first.is_empty())
      answer.steps.insert(answer.steps.begin(), {row_of(first.heading), head_of(edges, first.heading)});
    if (!last.is_empty()) answer.steps.push_back({row_of(last.heading), head_of(edges, last.heading)});
    answer.hops = static_cast<std::uint32_t>(answer.steps.size());
    answer.source = first.is_empty() ? query_.source : tail_of(edges, first.heading);
    answer.target = answer.steps.back().vertex;
    answer.source_share = first.is_empty() ? 1 : first.share;
    answer.target_share = last.is_empty() ? 1 : last.share;
    if (answer.hops == 1)
      answer.source_share = answer.target_share = std::min(answer.source_share, answer.target_share);
    if (start_ != nullptr) answer.source_offset = as_short_decimal(start_->share_from(answer.source));
    return answer;
  }

  double objective_of(const Answer& answer) const {
    return query_.fields.has(Field::minimise) ? answer.figures[Figure::objective] : answer.cost.value;
  }
  bool is_better(const Answer& a, const Answer& b) const {
    const auto order = [&](const Answer& answer) {
      return std::tuple(query_.kind == Kind::fastest ? answer.time.value : 0, objective_of(answer),
                        answer.time.value, answer.hops);
    };
    return order(a) < order(b);
  }

  // `otherwise` is the reason if it is proved that no choice has a route.
  Answer best_of(const std::vector<Answer>& answers, Reason otherwise) const {
    const Answer* best = nullptr;
    for (const Answer& answer : answers) {
      if (answer.status == Status::invalid) return without_route(Status::invalid, answer.reason);
      if (!std::isnan(answer.cost.value) && (best == nullptr || is_better(answer, *best))) best = &answer;
    }
    Answer result = best != nullptr ? *best : without_route(Status::none, otherwise);
    result.kernel = kernel_;
    for (const Answer& answer : answers) {
      if (answer.status == Status::none || answer.status == Status::optimal) continue;
      const bool is_beaten =
          query_.kind == Kind::budget && best != nullptr && answer.lower_bound.value > objective_of(*best);
      if (is_beaten) continue;
      // A search that was halted before it had any bound still cannot cost less than nothing.
      result.lower_bound = {std::fmin(result.lower_bound.value, std::fmax(answer.lower_bound.value, 0))};
      if (answer.status == Status::undecided) {
        result.status = Status::undecided;
        if (result.reason != Reason::out_of_memory) result.reason = answer.reason;
      } else if (result.status == Status::optimal && result.lower_bound.value < objective_of(result)) {
        result.status = Status::approximate;
      }
    }
    return result;
  }

  Answer without_route(Status status, Reason reason) const {
    Answer answer = blank_answer(query_, status == Status::invalid ? Kernel::none : kernel_);
    if (start_ != nullptr) answer.source = start_->nearer_end();
    if (finish_ != nullptr) answer.target = finish_->nearer_end();
    answer.status = status;
    answer.reason = reason;
    return answer;
  }

  Answer staying() const {
    Answer answer = without_route(Status::optimal, Reason::none);
    answer.cost = answer.lower_bound = {};
    answer.time = {};
    if (query_.fields.has(Field::minimise)) answer.figures[Figure::objective] = 0;
    return answer;
  }

  const DrivableNetwork& roads_;
  const Network& plain_;
  const Query& query_;
  const SolveBetweenVertices& solve_;
  const EdgePoint* start_;  // null for a vertex
  const EdgePoint* finish_;
  Kernel kernel_;  // of the latest search
  IdVector<RowId, EdgeLeg> legs_;
  Network viewed_legs_;
  std::vector<Choice> choices_;
};

// The split network prices a U-turn only near other rules, since elsewhere a best route makes none. That
// still holds from a point, unless a way back between the edge's two ends does not pass the point.
bool may_need_a_u_turn(const Network& plain, std::span<const EdgePoint> points) {
  if (!plain.turns || !plain.turns->restricts_u_turns()) return false;
  const EdgeTable& edges = plain.edges.value();
  const auto exits = plain.memo.find_or_make("exits", [&] { return Exits(plain); });
  for (const EdgePoint& point : points) {
    for (const auto& [tail, head] : {std::pair(point.from, point.to), std::pair(point.to, point.from)}) {
      for (const Heading exit : (*exits)[tail]) {
        if (head_of(edges, exit) == head && edges.is_open(row_of(exit)) &&
            std::find(point.rows.begin(), point.rows.end(), row_of(exit)) == point.rows.end())
          return true;
      }
    }
  }
  return false;
}

}  // namespace

bool suits_mid_edge_trips(const Network& plain, const QueryTable& batch) {
  // The further searches of a row take about as long as preparing a hundred vertices. All rows lie in one
  // block, so that the ids of those searches reach no view that was surveyed later.
  const std::size_t most_rows = std::clamp<std::size_t>(plain.vertex_count / 100, 1000, 30'000);
  if (batch.points.empty() || batch.row_count > most_rows || batch.question.empty()) return false;
  // A last leg does not know the way by which it was reached, which a ban for some vehicles asks about.
  const auto reads_size = [&](RuleId rule) { return plain.rules->rules[rule].reads_size(); };
  if (plain.rules && std::ranges::any_of(plain.rules->of_sequences, reads_size)) return false;
  const auto has_many_answers = [](const Question& question) {
    return question.kind == Kind::front || question.kind == Kind::reach;
  };
  const auto is_on_a_loop = [](const EdgePoint& point) { return point.from == point.to; };
  return std::none_of(batch.question.begin(), batch.question.end(), has_many_answers) &&
         std::none_of(batch.points.begin(), batch.points.end(), is_on_a_loop) &&
         !may_need_a_u_turn(plain, batch.points);
}

Answer solve_mid_edge_trip(const DrivableNetwork& roads, std::span<const EdgePoint> points,
                           const Query& query, const SolveBetweenVertices& solve) {
  return MidEdgeTrip(roads, points, query, solve).answer();
}

}  // namespace pathmill
