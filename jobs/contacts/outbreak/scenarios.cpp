#include "jobs/contacts/outbreak/scenarios.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "jobs/contacts/chains/chain_query.hpp"

namespace pathmill {
namespace {

Period period_of(const Fields& fields, const DrawnField& drawn, Duration otherwise) {
  if (!fields.has(drawn.shape)) return Period(fields.duration_or(drawn.mean, otherwise));
  return {static_cast<Period::Shape>(static_cast<int>(fields.number(drawn.shape))),
          {fields.number(drawn.mean)},
          {fields.number(drawn.deviation)}};
}

// The columns of one intervention: those that it needs besides `detect`, and those that have a default.
struct InterventionFields {
  std::string_view name;
  FieldSet needed;
  FieldSet optional;
};
constexpr std::array intervention_fields{
    InterventionFields{"isolation", 0, set_of(Field::detect_after)},
    InterventionFields{"tracing", set_of(Field::trace_share, Field::quarantine),
                       set_of(Field::trace_back, Field::trace_delay)},
    InterventionFields{"closing a group", set_of(Field::close_by, Field::close_after, Field::close_for), 0}};

}  // namespace

RowFault Scenarios::fault_of(const Query& row) const {
  RowFault fault = own_fault_of(row);
  std::set<QueryId> seen{row.id};
  for (Query last = row; fault.reason == Reason::none && last.fields.has(Field::baseline);) {
    const std::string name(last.text(Field::baseline));
    const std::optional<Query> baseline = baseline_of(last);
    if (!baseline)
      return {Reason::bad_value, fmt::format("the baseline '{}' is not the id of exactly one row", name)};
    if (baseline->id == last.id) break;
    if (!seen.insert(baseline->id).second)
      return {Reason::bad_value, fmt::format("the baselines go round in a circle at '{}'", name)};
    if (baseline->kind != Kind::outbreak || baseline->defect != Reason::none ||
        own_fault_of(*baseline).reason != Reason::none)
      return {Reason::bad_value, fmt::format("the baseline '{}' is no valid outbreak", name)};
    last = *baseline;
  }
  return fault;
}

RowFault Scenarios::own_fault_of(const Query& row) const {
  if (RowFault fault = fault_of_sources(row); fault.reason != Reason::none) return fault;
  if (row.forced_kernel != Kernel::none && row.forced_kernel != Kernel::simulation)
    return {Reason::kernel_unfit};
  if (std::string cause = fault_of_limits(network_, row); !cause.empty())
    return {Reason::bad_value, std::move(cause)};
  if (!hazards().fault.empty()) return {Reason::bad_value, hazards().fault};
  if (RowFault fault = fault_of_interventions(row); fault.reason != Reason::none) return fault;
  return fault_of_contagion(row);
}

RowFault Scenarios::fault_of_sources(const Query& row) const {
  const bool has_source = row.source != no_id<VertexId>;
  if (!row.fields.has(Field::sources))
    return has_source ? RowFault{}
                      : RowFault{Reason::missing_value, "an outbreak needs a source, or a number of sources"};
  if (has_source || row.target != no_id<VertexId>)
    return {Reason::unused_value, "sources are drawn at random, and take the place of a source"};
  const auto& immune = network_.vertices.immune;
  const std::size_t eligible = immune.empty()
                                   ? network_.vertex_count
                                   : static_cast<std::size_t>(std::count(immune.begin(), immune.end(), 0));
  if (row.fields.number(Field::sources) <= static_cast<double>(eligible)) return {};
  return {Reason::bad_value, fmt::format("sources is above the {} people who can be infected", eligible)};
}

RowFault Scenarios::fault_of_contagion(const Query& row) const {
  const Fields& fields = row.fields;
  const ContactHazards& given = hazards();
  const bool has_r0 = fields.has(Field::r0);
  const bool is_rate_solved = has_r0 && solves_for_rate(network_, row);
  if (has_r0 && !is_rate_solved && fields.has(Field::probability))
    return {Reason::bad_value, "r0 takes the place of the probability or the rate, and the row has those"};
  if (has_r0 && (is_rate_solved ? fields.has(Field::probability) && !given.has(Exposure::instant)
                                : fields.has(Field::rate) && !given.has(Exposure::instant)))
    return {Reason::bad_value, "r0 takes the place of the probability or the rate; give only one of them"};
  // Under a rate, a contact of no length infects nobody. A table of instants alone has no use for a rate.
  const bool has_rate = !network_.contacts->end.empty() && (fields.has(Field::rate) || given.rate != nullptr);
  if (given.has(Exposure::instant) && !fields.has(Field::probability) && !has_rate && !has_r0)
    return {Reason::missing_value, "the network has instant contacts, and no probability is given for them"};
  if (given.has(Exposure::interval) && !fields.has(Field::rate) && !has_r0)
    return {Reason::missing_value, "the network has contacts that last, and no rate is given for them"};
  if (!has_r0) return {};
  const ReproductionCurve& curve = curve_for(row);
  const double r0 = fields.number(Field::r0);
  if (r0 > curve.greatest() * (1 + 1e-9))
    return {Reason::bad_value,
            fmt::format("with these periods the contacts give an r0 of at most {:.4g}", curve.greatest())};
  if (r0 < curve.least() * (1 - 1e-9))
    return {Reason::bad_value,
            fmt::format("the contacts whose values are given have an r0 of {:.4g} already", curve.least())};
  return {};
}

bool Scenarios::has_own_cell(const Query& row, Field field) const {
  if (options_.batch == nullptr) return row.fields.has(field);
  const auto& cells = options_.batch->fields[index_of(field)];
  return !cells.empty() && !std::isnan(cells[row.id]);
}

// A study gives an intervention's settings to all rows, and turns it off in some by leaving a cell empty. Any
// other incomplete intervention was meant to happen, and must not silently do nothing.
RowFault Scenarios::fault_of_interventions(const Query& row) const {
  const FieldSet given = row.fields.given();
  const FieldSet own = fields_where([&](Field field) { return has_own_cell(row, field); });
  const FieldSet columns = fields_where([&](Field field) {
    return options_.batch != nullptr && !options_.batch->fields[index_of(field)].empty();
  });
  for (const auto& [name, needed, optional] : intervention_fields) {
    const FieldSet missing = (needed | set_of(Field::detect)) & ~given;
    const bool is_tracing = contains(needed, Field::trace_share);
    if (missing == 0 || (given & (needed | optional)) == 0 ||
        (is_tracing && row.fields.number(Field::trace_share) == 0))
      continue;
    const bool is_asked = is_tracing ? contains(own, Field::trace_share)
                                     : contains(own & needed, Field::close_after) &&
                                           ((missing & needed) == 0 || size_of(own & needed) > 1);
    if ((missing & columns) != 0 && !is_asked) continue;
    std::vector<std::string_view> names;
    for_each_field(missing, [&](Field field) { names.push_back(name_of(field)); });
    return {Reason::missing_value, fmt::format("{} needs {}", name, fmt::join(names, " and "))};
  }
  if (row.fields.has(Field::close_by) &&
      network_.vertices.columns.find(row.text(Field::close_by)) == nullptr) {
    return {Reason::bad_value, fmt::format("close_by: the people have no column '{}'; add it with --vertices",
                                           row.text(Field::close_by))};
  }
  return {};
}

std::optional<Query> Scenarios::baseline_of(const Query& row) const {
  if (!row.fields.has(Field::baseline) || options_.batch == nullptr || options_.batch->baseline.empty())
    return std::nullopt;
  const QueryId baseline = options_.batch->baseline[row.id];
  if (baseline == no_id<QueryId>) return std::nullopt;
  return options_.query_in(baseline);
}

// Who is infectious when, and the probability and the rate as far as they are given.
OutbreakQuery Scenarios::course_of(const Query& row) const {
  const Fields& fields = row.fields;
  // The simulator puts the test to the few contacts that would infect, which spares a pass over all.
  Query without_avoid = row;
  without_avoid.fields.set(Field::avoid, not_given);
  OutbreakQuery query;
  query.chain = ChainQueries(network_).of(without_avoid);
  query.sources_have_periods = !fields.has(Field::depart_by);
  query.latent = period_of(fields, drawn_latent, query.chain.min_wait);
  if (!fields.has(Field::max_wait))
    query.infectious = period_of(fields, drawn_infectious, Duration::infinite());
  query.contagion = {fields.number_or(Field::probability, 0), fields.number_or(Field::rate, 0)};
  return query;
}

Transmissibility Scenarios::contagion_of(const Query& row) const {
  Transmissibility contagion{row.fields.number_or(Field::probability, 0),
                             row.fields.number_or(Field::rate, 0)};
  if (!row.fields.has(Field::r0)) return contagion;
  const std::lock_guard lock(mutex_);
  const ReproductionCurve& curve = curve_for(row);
  const auto [solved, is_new] = solved_.try_emplace({&curve, row.fields.number(Field::r0)});
  if (is_new) solved->second = curve.solve(row.fields.number(Field::r0));
  (solves_for_rate(network_, row) ? contagion.rate : contagion.probability) = solved->second;
  return contagion;
}

Interventions Scenarios::interventions_of(const Query& row) const {
  const Fields& fields = row.fields;
  const bool closes = fields.has(Field::close_by) && fields.has(Field::close_after);
  return {fields.number_or(Field::detect, 0),
          fields.duration_or(Field::detect_after, {}),
          fields.number_or(Field::trace_share, 0),
          fields.duration_or(Field::trace_back, Duration::infinite()),
          fields.duration_or(Field::trace_delay, {}),
          fields.duration_or(Field::quarantine, {}),
          closes ? network_.vertices.columns.find(row.text(Field::close_by)) : nullptr,
          static_cast<std::uint32_t>(std::min(fields.number_or(Field::close_after, 1), 0x1p32 - 1)),
          fields.duration_or(Field::close_for, {})};
}

Scenario Scenarios::of(const Query& row) const {
  Scenario scenario{course_of(row), nullptr};
  OutbreakQuery& query = scenario.query;
  query.random_sources = static_cast<std::uint32_t>(row.fields.number_or(Field::sources, 0));
  query.contagion = contagion_of(row);
  query.seed = static_cast<std::uint64_t>(row.fields.number_or(Field::seed, 0));
  if (row.fields.has(Field::avoid))
    scenario.avoid = std::make_shared<BoundTest>(avoid_test_of(network_, row));
  query.avoid = scenario.avoid.get();
  query.interventions = interventions_of(row);
  query.day = options_.day;
  query.counts_incidence = options_.wants_incidence;
  // A row, its baseline and the baseline's own all share the random numbers of the last in that line.
  Query root = row;
  for (auto next = baseline_of(root); next && next->id != root.id; next = baseline_of(root)) root = *next;
  if (root.id != row.id) query.coupled_with = contagion_of(root);
  return scenario;
}

const ContactHazards& Scenarios::hazards() const {
  const std::lock_guard lock(mutex_);
  return hazards_ ? *hazards_ : hazards_.emplace(network_);
}

void Scenarios::build_index(ArrayStore& store) const {
  if (!index_) index_.emplace(hazards(), contacts_.emplace(index_contacts(network_, store)));
}

const ExposureIndex& Scenarios::prepare(ArrayStore& store, const OutbreakQuery& most_demanding) const {
  const std::lock_guard lock(mutex_);
  build_index(store);
  index_.value().prepare_for(most_demanding, contacts_.value());
  return *index_;
}

const ReproductionCurve& Scenarios::curve_for(const Query& row) const {
  std::vector<double> key;
  for (const Field field : {Field::min_wait, Field::max_wait, Field::latent, Field::latent_shape,
                            Field::latent_deviation, Field::infectious, Field::infectious_shape,
                            Field::infectious_deviation, Field::probability, Field::rate})
    key.push_back(row.fields.number_or(field, -1));
  const std::lock_guard lock(mutex_);
  if (const auto known = curves_.find(key); known != curves_.end()) return known->second;
  ArrayStore store;
  build_index(store);
  const Exposure unknown = solves_for_rate(network_, row) ? Exposure::interval : Exposure::instant;
  return curves_.try_emplace(key, network_, index_.value(), course_of(row), unknown).first->second;
}

}  // namespace pathmill
