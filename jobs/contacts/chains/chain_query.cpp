#include "jobs/contacts/chains/chain_query.hpp"

#include <algorithm>

namespace pathmill {
namespace {

constexpr std::size_t most_remembered_bytes = std::size_t{32} << 20;

}  // namespace

BoundTest avoid_test_of(const Network& network, const Query& query) {
  return {parse_test(query.text(Field::avoid)), *network.contacts, network.vertices};
}

std::string fault_of_limits(const Network& network, const Query& query) {
  const Fields& fields = query.fields;
  if (fields.has(Field::latent) && fields.has(Field::min_wait)) return "latent and min_wait are both given";
  if (fields.has(Field::infectious) && fields.has(Field::max_wait))
    return "infectious and max_wait are both given";
  if (fields.number(Field::latent) > fields.number(Field::max_wait)) return "latent is above max_wait";
  try {
    if (fields.has(Field::avoid)) avoid_test_of(network, query);
  } catch (const ExpressionError& error) {
    return std::string("avoid: ") + error.what();
  }
  return "";
}

ChainQuery ChainQueries::of(const Query& query) {
  const Fields& fields = query.fields;
  const Duration min_wait = fields.duration_or(Field::min_wait, fields.duration_or(Field::latent, {0}));
  ChainQuery result{
      query.source,
      query.target,
      min_wait,
      fields.duration_or(Field::max_wait,
                         min_wait + fields.duration_or(Field::infectious, Duration::infinite())),
      {fields.instant_or(Field::depart, Instant::always()),
       fields.instant_or(Field::depart_by, Instant::never())},
      {fields.instant_or(Field::arrive_after, Instant::always()),
       fields.instant_or(Field::arrive_by, Instant::never())},
      static_cast<Hops>(std::min<double>(fields.number_or(Field::max_hops, endless_hops), endless_hops)),
  };
  if (fields.has(Field::depart) && (fields.has(Field::latent) || fields.has(Field::infectious)))
    result.source_infected = result.first_contact.from;
  if (!fields.has(Field::avoid)) return result;

  auto known = avoided_.find(query.text(Field::avoid));
  if (known == avoided_.end()) {
    if (avoided_.size() * network_.contacts->size() > most_remembered_bytes) avoided_.clear();
    known = avoided_.emplace(query.text(Field::avoid), avoid_test_of(network_, query).all_rows()).first;
  }
  result.avoided = &known->second;
  return result;
}

}  // namespace pathmill
