#include "jobs/contacts/chains/chain_query.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pathmill {
namespace {

constexpr std::size_t most_remembered_bytes = std::size_t{32} << 20;

// The parts of a contact in which the test fails. It can change only at the `moments`, which rise.
void find_parts_left(const BoundTest& test, const ContactTable& contacts, RowId row,
                     std::span<const Instant> moments, std::vector<ContactCuts::Part>& parts) {
  parts.clear();
  bool is_last_left = false;
  const auto judge = [&](ContactCuts::Part part, Instant sample) {
    const bool joins_last = std::exchange(is_last_left, !test.passes_at(row, sample));
    if (!is_last_left) return;
    if (!joins_last) parts.push_back(part);
    parts.back().until = part.until;
    parts.back().excludes_until = part.excludes_until;
  };
  if (contacts.time[row] < moments.front())
    judge({Instant::always(), moments.front(), false, true}, contacts.time[row]);
  for (std::size_t at = 0; at < moments.size(); ++at) {
    const Instant moment = moments[at];
    judge({moment, moment}, moment);
    if (moment == contacts.end[row]) break;
    const Instant next = at + 1 < moments.size() ? moments[at + 1] : Instant::never();
    judge({moment, next, true, next != Instant::never()}, {std::nextafter(moment.value, HUGE_VAL)});
  }
}

}  // namespace

BoundTest avoid_test_of(const Network& network, const Query& query) {
  return {parse_test(query.text(Field::avoid)), *network.contacts, network.vertices};
}

std::string fault_of_limits(const Network& network, const Query& query) {
  const Fields& fields = query.fields;
  if (fields.has(Field::latent) && fields.has(Field::min_wait)) return "latent and min_wait are both given";
  if (fields.has(Field::infectious) && fields.has(Field::max_wait))
    return "infectious and max_wait are both given";
  if (query.kind != Kind::outbreak &&
      (fields.has(Field::latent_shape) || fields.has(Field::infectious_shape)))
    return "only an outbreak draws its periods; give one latent and one infectious period";
  if (fields.number(Field::latent) > fields.number(Field::max_wait)) return "latent is above max_wait";
  try {
    if (fields.has(Field::avoid)) avoid_test_of(network, query);
  } catch (const ExpressionError& error) {
    return std::string("avoid: ") + error.what();
  }
  return "";
}

ChainQueries::Avoided ChainQueries::avoided_by(const BoundTest& test) const {
  const ContactTable& contacts = *network_.contacts;
  Avoided avoided{test.all_rows(), {}};
  const std::vector<Instant> moments = test.tested_moments();
  if (moments.empty()) return avoided;
  std::vector<ContactCuts::Part> parts;
  for (const RowId row : contacts.end.ids()) {
    const auto first = std::lower_bound(moments.begin(), moments.end(), contacts.time[row]);
    const auto last = std::upper_bound(first, moments.end(), contacts.end[row]);
    if (first == last || contacts.end[row] == contacts.time[row]) continue;
    find_parts_left(test, contacts, row, {first, last}, parts);
    avoided.whole[index_of(row)] = parts.empty() ? 1 : 0;
    if (!parts.empty()) avoided.cuts.add(row, parts);
  }
  return avoided;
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
    if (remembered_bytes_ > most_remembered_bytes) {
      avoided_.clear();
      remembered_bytes_ = 0;
    }
    known = avoided_.emplace(query.text(Field::avoid), avoided_by(avoid_test_of(network_, query))).first;
    remembered_bytes_ += known->second.whole.size() + known->second.cuts.bytes();
  }
  result.avoided = &known->second.whole;
  if (!known->second.cuts.empty()) result.cuts = &known->second.cuts;
  return result;
}

}  // namespace pathmill
