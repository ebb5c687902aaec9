// Draws histories of an outbreak in proportion to how well they explain its cases: a Markov chain over who
// was infected when and by whom, and over the values that are not given.
//
// A history's weight is the product of the hazard of each infection, the chance of each onset after it, the
// chance that everybody escaped until they were infected, the chance of being reported or not, and its
// Kinship. Every move looks only at the contacts of one or two infected people.
//
// O'Neill and Roberts, "Bayesian inference for partially observed stochastic epidemics".
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "kernels/contacts/infectors/hazard_curve.hpp"
#include "kernels/contacts/infectors/kinship.hpp"
#include "kernels/model/support/random.hpp"

namespace pathmill {

struct OutbreakParameters {
  ByDoseKind level{0, 0, 1, 0};  // the hazard of a dose of 1
  double reported = 1;
  double snp_mean = 1;
};

// Which parameters the sampler draws. The others stay as they are.
struct FittedParameters {
  std::array<bool, 4> level{};
  bool reported = false;
  bool snp_mean = false;
  ByDoseKind prior_dose{};  // the prior of a level is worth half an infection in this dose
};

class HistorySampler {
 public:
  // One way in which a person may have been infected, given the rest of the history.
  struct Candidate {
    Transmission transmission;
    double weight;
  };
  // Is shown a case's candidates, whose weights add up to 1, whenever it draws among them.
  using Witness = std::function<void(VertexId, std::span<const Candidate>)>;

  // Starts with every case infected from outside. Borrows the model and the kinship.
  HistorySampler(const OutbreakModel& model, const Kinship& kinship, const OutbreakParameters& start,
                 std::uint64_t seed);

  // Gives every move one turn for each infected person.
  void sweep(const Witness& witness);
  void draw_parameters(const FittedParameters& fitted);

  const History& history() const { return history_; }
  const OutbreakParameters& parameters() const { return parameters_; }
  std::uint64_t operations() const { return operations_; }

 private:
  // What a person's infection must fit, so that those whom they infected stay theirs.
  struct Freedom {
    TimeWindow infection;
    TimeWindow onset;
    TimeWindow takers;  // from the first of their infections to the last; empty without any
  };
  // Which candidates are wanted.
  struct Choice {
    VertexId person;
    Freedom freedom;
    Instant escape_from;                     // the hazard before this is the same for all, and is left out
    VertexId left_out = no_id<VertexId>;     // somebody whose contacts with the person do not count
    VertexId only_source = no_id<VertexId>;  // no_id for any
    bool has_current = true;                 // the person's present infection is one of the candidates
  };
  // The doses of one source within the window of an infection.
  struct Offer {
    VertexId source;
    double hazard;
    std::size_t first;  // in doses_
    std::size_t last;
  };

  // In history_sampler.cpp: moving one infection, and letting a case and its source change places.
  Freedom freedom_of(VertexId person, VertexId left_out) const;
  void gather_hazards(const Choice& choice);
  void add_candidate(const Choice& choice, Transmission transmission, double log_weight, bool is_current);
  void find_candidates(const Choice& choice);
  double normalise_candidates();
  const Transmission& pick_candidate();
  void redraw_infection(VertexId person, const Witness& witness);
  void swap_with_source(VertexId person);

  // In unreported_moves.cpp: adding and removing unreported people who infected nobody.
  double log_gain_of_unreported(VertexId person, const Transmission& transmission);
  bool try_to_add(VertexId person, Transmission transmission, double hazard, std::size_t others);
  bool try_to_remove(VertexId person, double hazard, std::size_t with_it);
  // `unreported_` holds one giver's. draw() returns a person and an infection at a random point of `hazard`.
  template <class Draw>
  void vary_unreported(std::size_t turns, double hazard, Draw draw);
  void vary_unreported_of(VertexId giver);
  void vary_unreported_from_outside();

  double hazard_of(const Dose& dose) const { return dose.amount * parameters_.level[index_of(dose.kind)]; }
  double importation() const { return parameters_.level[index_of(DoseKind::outside)]; }
  // An infection at a random point of the doses, in proportion to their hazard. It has no onset yet.
  Transmission draw_within(std::span<const Dose> doses, double hazard);
  bool accepts(double log_ratio) { return log_ratio >= 0 || random_.fraction() < std::exp(log_ratio); }

  // The doses that a person gets from the infectious, and those that they give to whoever is still
  // susceptible.
  template <class Visit>
  void for_each_dose_taken(VertexId person, TimeWindow window, Visit visit);
  template <class Visit>
  void for_each_dose_given(VertexId person, TimeWindow window, Visit visit);

  const OutbreakModel& model_;
  const Kinship& kinship_;
  OutbreakParameters parameters_;
  Random random_;
  History history_;
  std::uint64_t operations_ = 0;

  HazardCurve taken_;
  HazardCurve given_;
  std::vector<Dose> doses_;
  std::vector<Offer> offers_;
  std::vector<Candidate> candidates_;
  std::vector<Kinship::Term> terms_;
  std::vector<VertexId> unreported_;
};

template <class Visit>
void HistorySampler::for_each_dose_taken(VertexId person, TimeWindow window, Visit visit) {
  operations_ += model_.doses.for_each(
      person, TimeDirection::backward, window & model_.exposed_window(person),
      [&](VertexId giver) { return history_[giver].infectious; }, visit);
}

template <class Visit>
void HistorySampler::for_each_dose_given(VertexId person, TimeWindow window, Visit visit) {
  const auto susceptible = [&](VertexId taker) {
    return model_.exposed_window(taker) & TimeWindow{Instant::always(), history_[taker].time};
  };
  operations_ += model_.doses.for_each(person, TimeDirection::forward, window, susceptible, [&](Dose dose) {
    if (const Transmission& own = history_[dose.other]; dose.from == own.time) dose.amount *= own.fraction;
    visit(dose);
  });
}

}  // namespace pathmill
