// Who infected whom: what is known of an outbreak's cases, and the probabilities that follow from it.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "kernels/model/ids.hpp"
#include "kernels/model/incubation.hpp"

namespace pathmill {

enum class CaseId : std::uint32_t {};   // a position in the list of cases
enum class GroupId : std::uint32_t {};  // cases can be linked only within one group

inline bool may_be_linked(GroupId one, GroupId other) {
  return one == other || one == no_id<GroupId> || other == no_id<GroupId>;
}

struct CaseEvidence {
  VertexId person = no_id<VertexId>;  // no_id for somebody who is not in the contact data
  Instant onset_from = Instant::always();
  Instant onset_until = Instant::never();
  // A table gives this end of the infectious period, so it does not follow from the onset.
  bool states_infectious_from = false;
  bool states_infectious_until = false;
  GroupId group = no_id<GroupId>;  // no_id agrees with every group
};

struct GeneticDistance {
  CaseId one;  // the lower of the two
  CaseId other;
  float snps;
};

struct OutbreakEvidence {
  static constexpr double to_be_fitted = std::numeric_limits<double>::quiet_NaN();

  IdVector<CaseId, CaseEvidence> cases;
  std::vector<GeneticDistance> distances;  // sorted by their pairs, which are distinct
  Incubation incubation;
  Duration infectious_before = Duration::infinite();  // the onset
  Duration infectious_after = Duration::infinite();

  double probability = to_be_fitted;  // that one instant contact infects
  double rate = to_be_fitted;         // at which a contact that lasts infects
  double reported = to_be_fitted;     // the share of infections that are cases
  double importation = to_be_fitted;  // infections from outside, for each person and unit of time
  double snp_mean = to_be_fitted;     // between a case and its source
  std::uint64_t draws = 0;            // histories to average over; 0 chooses by the size of the outbreak
};

enum class InfectorKind : std::uint8_t { listed_case, unreported, outside };

// One way in which a case may have been infected.
struct Infector {
  InfectorKind kind = InfectorKind::outside;
  CaseId source = no_id<CaseId>;  // only for a listed case
  double probability = 1;
  RowId contact = no_id<RowId>;  // one at the likeliest place
  // How long the two were in contact while the source could infect and the case be infected, or, among
  // instants, how often. Only for a listed case.
  double exposure = std::numeric_limits<double>::quiet_NaN();
  Instant infected = {std::numeric_limits<double>::quiet_NaN()};  // the mean time, if it happened in this way
};

// A median and a 95% interval.
struct FittedValue {
  enum class Basis : std::uint8_t {
    unused,
    given,
    fitted,
    vague,      // the data cannot tell: the interval holds most values that were plausible beforehand
    unsettled,  // two runs from different starts disagree, so the interval may be too narrow
  };

  Basis basis = Basis::unused;
  double value = 0;
  double low = 0;
  double high = 0;
};

struct InfectorRanking {
  struct FirstInfected {
    VertexId person;
    double probability;
  };
  struct Place {
    RowId contact;  // one at this place
    double cases;   // expected to have been infected there
  };

  // The likeliest first. Probabilities are whole ten-thousandths, and each case's add up to 1.
  IdVector<CaseId, std::vector<Infector>> of_case;
  // Who was infected first, among the cases and the unreported people who led to one. The likeliest first.
  std::vector<FirstInfected> first_infected;
  std::vector<Place> places;  // by falling cases; empty if the contacts have no column `place`

  FittedValue probability;
  FittedValue rate;
  FittedValue reported;
  FittedValue importation;
  FittedValue snp_mean;
  std::uint64_t draws = 0;
  // By how much the two runs differ on the probability of a case's likeliest source, on average.
  double run_difference = 0;

  void transfer(auto& archive) {
    archive(of_case, first_infected, places, probability, rate, reported, importation, snp_mean, draws,
            run_difference);
  }
};

}  // namespace pathmill
