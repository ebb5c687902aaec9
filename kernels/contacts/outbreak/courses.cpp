#include "kernels/contacts/outbreak/courses.hpp"

#include <algorithm>
#include <cmath>

namespace pathmill {
namespace {

// The data's span, but for the ends that a line list gives to the source's infection.
TimeWindow possible_starts(const VertexTable& people, VertexId source, TimeWindow span) {
  if (source == no_id<VertexId>) return span;
  const Instant until = own_or(people.infected_by, source, Instant::never());
  Instant from = own_or(people.infected_from, source, Instant::always());
  if (std::isinf(from.value)) from = std::min(span.from, until);
  return {from, std::max(from, std::min(until, span.until))};
}

}  // namespace

Courses::Courses(const Network& network, const ExposureIndex& index, const OutbreakQuery& query)
    : query_(&query),
      people_(&network.vertices),
      rule_(query.chain, network.vertices),
      waits_(query.chain, network.vertices, index.rounding),
      is_plain_(!query.draws_periods() && !rule_.has_windows() && people_->min_wait.empty()) {
  const TimeWindow span = index.hazards.copies.span();
  const Instant depart = query.chain.first_contact.from;
  beginning_ = depart == Instant::always() ? span.from : depart;
  if (!query.sources_have_periods) return;
  const VertexId source = query.random_sources > 0 ? no_id<VertexId> : query.chain.source;
  if (depart != Instant::always()) {
    starts_ = TimeWindow{depart, depart};
  } else if (ever_recovers(source)) {
    starts_ = possible_starts(*people_, source, span);
  }
}

// For no_id, whether anybody does.
bool Courses::ever_recovers(VertexId person) const {
  const bool do_most =
      query_->chain.max_wait.is_finite() || (query_->infectious && query_->infectious->is_drawn());
  if (person != no_id<VertexId>)
    return own_or(people_->max_wait, person, do_most ? Duration{0} : Duration::infinite()).is_finite();
  return do_most || std::any_of(people_->max_wait.begin(), people_->max_wait.end(),
                                [](Duration wait) { return wait.is_finite(); });
}

std::optional<Instant> Courses::start(Luck run) const {
  if (!starts_) return std::nullopt;
  return starts_->from + (starts_->until - starts_->from) * run.of(Luck::Topic::start).numbers().fraction();
}

Course Courses::of_source(VertexId source, std::optional<Instant> start, Luck run) const {
  if (start) return of(source, *start, run);
  return within_own_window(source, {beginning_, query_->chain.first_contact});
}

Course Courses::own_course(VertexId person, Instant infected, Luck run) const {
  Duration latent = own_or(people_->min_wait, person, query_->chain.min_wait);
  Duration shortest = waits_.shortest(person);
  Duration longest = waits_.longest(person);
  if (query_->draws_periods()) {
    const auto draw = [&](const Period& period, Luck::Topic topic) {
      Random random = run.of(topic, person).numbers();
      return period.draw(random);
    };
    const Duration drawn = draw(query_->latent, Luck::Topic::latent);
    if (query_->latent.is_drawn()) latent = shortest = own_or(people_->min_wait, person, drawn);
    if (query_->infectious && std::isnan(own_or(people_->max_wait, person, Duration{not_given}).value))
      longest = drawn + draw(*query_->infectious, Luck::Topic::infectious);
  }
  return within_own_window(person, {infected + latent, {infected + shortest, infected + longest}});
}

Course Courses::within_own_window(VertexId person, Course course) const {
  if (!rule_.has_windows()) return course;
  const TimeWindow own = rule_.infectious(person);
  return {std::max(course.onset, own.from), course.infectious & own};
}

}  // namespace pathmill
