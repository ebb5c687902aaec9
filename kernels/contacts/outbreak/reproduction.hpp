// The basic reproduction number R0 as a function of the probability or the rate, and its inverse.
//
// R0 is the mean number whom one random person, infected at a random moment, infects directly when nothing
// intervenes. For one infection that is the sum of 1 - exp(-H) over the partners, where H is the pair's
// hazard within the infectious period. The mean is taken over an even lattice of people, moments and periods,
// so it is the same in every run. Pairs with equal exposures are merged, which makes solving cheap.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/contacts/outbreak/exposure_index.hpp"

namespace pathmill {

class ReproductionCurve {
 public:
  // `unknown` is Exposure::instant for the probability, and Exposure::interval for the rate. Of the query
  // only the periods and the other of the two count.
  ReproductionCurve(const Network& network, const ExposureIndex& index, const OutbreakQuery& query,
                    Exposure unknown);

  double at(double value) const;
  double least() const { return at(0); }
  double greatest() const { return at(largest_value()); }
  // The value that gives `r0`, which lies between those two.
  double solve(double r0) const;

 private:
  // Pairs that the unknown exposes alike.
  struct Term {
    double amount;  // the number of instants, or the time together times the people's factors
    double factor;  // on the probability of those instants
    double pairs;   // for each infection, of those that escape all other contacts
  };

  double largest_value() const;

  Exposure unknown_;
  double certain_ = 0;  // the infections by the other contacts
  std::vector<Term> terms_;
};

}  // namespace pathmill
