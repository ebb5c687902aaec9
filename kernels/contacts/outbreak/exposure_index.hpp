// How dangerous each contact is, and every person's contacts with the running total of their hazards, so that
// a simulation can jump from one infecting contact to the next.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <string>

#include "kernels/contacts/index/contact_index.hpp"
#include "kernels/contacts/outbreak/contact_list.hpp"
#include "kernels/contacts/outbreak/outbreak_query.hpp"
#include "kernels/model/network.hpp"

namespace pathmill {

// Where a contact's hazard comes from. A contact of no length is an instant.
enum class Exposure : std::uint8_t {
  instant,       // the query's probability
  own_instant,   // its cell in the column `probability`
  interval,      // the query's rate
  own_interval,  // its cell in the column `rate`
};
inline constexpr std::array all_exposures{Exposure::instant, Exposure::own_instant, Exposure::interval,
                                          Exposure::own_interval};
constexpr bool lasts(Exposure sort) { return sort >= Exposure::interval; }

// A contact with this hazard fails less often than a random double can tell.
inline constexpr double certain_hazard = 40;

// Where a person's contacts have a higher mean hazard, trying each is cheaper than jumping. Instants can be
// tried partner by partner, which skips the infected, and so pays sooner.
constexpr double dense_hazard(Exposure sort) { return sort == Exposure::instant ? 0.025 : 0.25; }

// The hazard h with 1 - exp(-h) = probability. A probability above 1 counts as 1.
double hazard_of(double probability);

// The contacts' own probabilities and rates, the people's factors on them, and what a query must add.
struct ContactHazards {
  explicit ContactHazards(const Network& network);

  Exposure sort_of(RowId row) const;
  bool has(Exposure sort) const { return has_sort[index_of(sort)]; }

  bool has_factors() const { return infectiousness != nullptr || susceptibility != nullptr; }
  // What multiplies the probability or the rate of a contact.
  double factor(VertexId giver, VertexId taker) const {
    return cell_or_one(infectiousness, giver) * cell_or_one(susceptibility, taker);
  }
  double greatest_factor(VertexId giver) const {
    return cell_or_one(infectiousness, giver) * greatest_susceptibility;
  }

  const ContactTable* contacts;
  // By row or by person, and null if there is no such column.
  const double* probability = nullptr;
  const double* rate = nullptr;
  const double* infectiousness = nullptr;
  const double* susceptibility = nullptr;
  double greatest_susceptibility = 0;
  std::array<bool, all_exposures.size()> has_sort{};
  ContactCopies copies;
  std::string fault;  // why a column cannot be used, if so

 private:
  static double cell_or_one(const double* cells, VertexId person) {
    return cells == nullptr || std::isnan(cells[index_of(person)]) ? 1 : cells[index_of(person)];
  }
};

using ContactLists = std::array<ContactList, all_exposures.size()>;

struct ExposureIndex {
  // Linear time, in parallel. `hazards` must have no fault.
  ExposureIndex(const ContactHazards& given, const ContactIndex& index);

  // Adds the lists that the query needs, or that make it faster. Must come before it is simulated.
  void prepare_for(const OutbreakQuery& query, const ContactIndex& index);

  const ContactList& operator[](Exposure sort) const { return lists[index_of(sort)]; }

  ContactHazards hazards;
  ContactLists lists;
  ContactLists incoming;  // only for tracing, and only if the contacts are directed
  Duration rounding;
};

}  // namespace pathmill
