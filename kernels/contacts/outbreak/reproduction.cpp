#include "kernels/contacts/outbreak/reproduction.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "kernels/contacts/index/transmission.hpp"
#include "kernels/contacts/index/wait_rule.hpp"

namespace pathmill {
namespace {

double fraction_of(double number) { return number - std::floor(number); }

// A period's values at evenly spread ranks. They are scaled to its mean, which takes out most of their noise.
class PeriodRanks {
 public:
  explicit PeriodRanks(const Period& period) : values_(period.is_drawn() ? 1U << 16 : 1) {
    Random random(1);
    for (double& value : values_) value = period.draw(random).value;
    std::sort(values_.begin(), values_.end());
    const double mean =
        std::accumulate(values_.begin(), values_.end(), 0.0) / static_cast<double>(values_.size());
    for (double& value : values_) value *= period.is_drawn() && mean > 0 ? period.mean().value / mean : 1;
  }
  Duration at(double share) const {
    return {values_[static_cast<std::size_t>(share * static_cast<double>(values_.size()))]};
  }

 private:
  std::vector<double> values_;
};

// The infectious periods of the lattice.
class InfectionLattice {
 public:
  InfectionLattice(const Network& network, const ExposureIndex& index, const OutbreakQuery& query)
      : people_(network.vertices),
        query_(query),
        waits_(query.chain, network.vertices, index.rounding),
        span_(index.hazards.copies.span()),
        latent_(query.latent),
        infectious_(query.infectious.value_or(Period())) {
    constexpr double wanted_points = 1 << 17;
    constexpr double most_contacts_visited = 3e8;
    const auto people = static_cast<double>(network.vertex_count);
    const Duration length =
        query.infectious ? query.infectious->mean() : query.chain.max_wait - query.chain.min_wait;
    const double share =
        length < span_.until - span_.from ? length.value / (span_.until - span_.from).value : 1;
    const double visited =
        2 * share * static_cast<double>(index.hazards.contacts->size()) * index.hazards.copies.count;
    const bool do_all_recover_never = !length.is_finite() && people_.max_wait.empty();
    points_each = do_all_recover_never
                      ? 1
                      : static_cast<std::size_t>(std::ceil(std::min(
                            wanted_points / people, std::max(64.0, most_contacts_visited / (visited + 1)))));
  }

  TimeWindow period(VertexId person, std::size_t point) const {
    // Three numbers whose multiples spread evenly, also together: the powers of the root of x^4 = x + 1.
    constexpr std::array steps{0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    const auto number = static_cast<double>(index_of(person) * points_each + point + 1);
    Duration shortest = waits_.shortest(person);
    Duration longest = waits_.longest(person);
    if (query_.draws_periods()) {
      const Duration latent = latent_.at(fraction_of(number * steps[0]));
      if (query_.latent.is_drawn()) shortest = own_or(people_.min_wait, person, latent);
      if (query_.infectious)
        longest = own_or(people_.max_wait, person, latent + infectious_.at(fraction_of(number * steps[1])));
    }
    if (!longest.is_finite()) return span_;  // as a source does that never recovers
    const double offset = fraction_of(0.5 + static_cast<double>(index_of(person)) * steps[2]);
    const Instant infected =
        span_.from + (span_.until - span_.from) *
                         ((static_cast<double>(point) + offset) / static_cast<double>(points_each));
    return {infected + shortest, infected + longest};
  }

  std::size_t points_each;

 private:
  const VertexTable& people_;
  const OutbreakQuery& query_;
  WaitRule waits_;
  TimeWindow span_;
  PeriodRanks latent_;
  PeriodRanks infectious_;
};

// What one infectious person does to each partner: how many instants and how much time, by sort.
class PartnerExposures {
 public:
  using Amounts = std::array<double, all_exposures.size()>;  // those of own values are hazards

  PartnerExposures(const ExposureIndex& index, std::size_t people)
      : index_(index), amounts_(people), is_met_(people) {}

  template <class Take>
  void for_each(VertexId giver, TimeWindow window, const Take& take) {
    for (const Exposure sort : all_exposures) {
      if (index_[sort].empty()) continue;
      index_.hazards.copies.for_each(window, [&](ContactCopy copy) {
        add(sort, giver, window, copy);
        return true;
      });
    }
    for (const VertexId partner : met_) {
      take(partner, std::exchange(amounts_[partner], {}));
      is_met_[partner] = 0;
    }
    met_.clear();
  }

 private:
  void add(Exposure sort, VertexId giver, TimeWindow window, ContactCopy copy) {
    const ContactHazards& hazards = index_.hazards;
    const auto [first, last] = index_[sort].places_around(giver, copy.listed(window));
    for (const ContactSlot& slot : index_[sort].of(giver).subspan(first, std::max(first, last) - first)) {
      const Instant start = slot.time + copy.shift;
      const TimeWindow moments =
          window & TimeWindow{start, lasts(sort) ? hazards.contacts->end[slot.row] + copy.shift : start};
      if (moments.is_empty()) continue;
      double amount =
          lasts(sort) ? (moments.until - moments.from).value * hazards.factor(giver, slot.other) : 1;
      if (sort == Exposure::own_interval) amount *= hazards.rate[index_of(slot.row)];
      if (sort == Exposure::own_instant)
        amount = hazard_of(hazards.probability[index_of(slot.row)] * hazards.factor(giver, slot.other));
      amounts_[slot.other][index_of(sort)] += amount;
      if (std::exchange(is_met_[slot.other], 1) == 0) met_.push_back(slot.other);
    }
  }

  const ExposureIndex& index_;
  IdVector<VertexId, Amounts> amounts_;
  IdVector<VertexId, std::uint8_t> is_met_;
  std::vector<VertexId> met_;
};

// Numbers that agree in their first four digits get one code, and whole ones up to 8,192 stay exact.
std::uint32_t rounded_code(double number) {
  return static_cast<std::uint32_t>((std::bit_cast<std::uint64_t>(number) + (std::uint64_t{1} << 39)) >> 40);
}
double number_of_code(std::uint32_t code) { return std::bit_cast<double>(std::uint64_t{code} << 40); }

}  // namespace

ReproductionCurve::ReproductionCurve(const Network& network, const ExposureIndex& index,
                                     const OutbreakQuery& query, Exposure unknown)
    : unknown_(unknown) {
  const InfectionLattice lattice(network, index, query);
  PartnerExposures exposures(index, network.vertex_count);
  std::unordered_map<std::uint64_t, double> pairs_of_code;
  for (const VertexId person : IdRange<VertexId>(network.vertex_count)) {
    const auto take = [&](VertexId partner, const PartnerExposures::Amounts& amounts) {
      const double factor = index.hazards.factor(person, partner);
      const double instants = amounts[index_of(Exposure::instant)];
      const double other =
          amounts[index_of(Exposure::own_instant)] + amounts[index_of(Exposure::own_interval)] +
          (unknown == Exposure::instant ? amounts[index_of(Exposure::interval)] * query.contagion.rate
                                        : instants * hazard_of(query.contagion.probability * factor));
      const double escapes = other > 0 ? std::exp(-other) : 1;
      certain_ += 1 - escapes;
      pairs_of_code[std::uint64_t{rounded_code(amounts[index_of(unknown)])} << 32 |
                    rounded_code(unknown == Exposure::instant ? factor : 1)] += escapes;
    };
    for (std::size_t point = 0; point < lattice.points_each; ++point)
      exposures.for_each(person, lattice.period(person, point), take);
  }
  const auto infections =
      static_cast<double>(std::max<std::size_t>(1, network.vertex_count * lattice.points_each));
  certain_ /= infections;
  for (const auto& [code, pairs] : std::map(pairs_of_code.begin(), pairs_of_code.end())) {
    const double amount = number_of_code(static_cast<std::uint32_t>(code >> 32));
    if (amount > 0)
      terms_.push_back({amount, number_of_code(static_cast<std::uint32_t>(code)), pairs / infections});
  }
}

double ReproductionCurve::at(double value) const {
  double sum = certain_;
  for (const Term& term : terms_)
    sum -= term.pairs * std::expm1(-term.amount * (lasts(unknown_) ? value : hazard_of(value * term.factor)));
  return sum;
}

// A greater rate would make no difference, since even the shortest exposure is then certain to infect.
double ReproductionCurve::largest_value() const {
  return lasts(unknown_) && !terms_.empty() ? std::min(certain_hazard / terms_.front().amount, 1e300) : 1;
}

// Doubles of at least 0 sort as their bits do, so this bisection suits any scale.
double ReproductionCurve::solve(double r0) const {
  std::uint64_t low = 0;
  auto high = std::bit_cast<std::uint64_t>(largest_value());
  while (low < high) {
    const std::uint64_t middle = low + (high - low) / 2;
    if (at(std::bit_cast<double>(middle)) < r0)
      low = middle + 1;
    else
      high = middle;
  }
  return std::bit_cast<double>(low);
}

}  // namespace pathmill
