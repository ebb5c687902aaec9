// Unreported people enter and leave a history as its leaves. A giver, or the outside, offers an infection at
// a random point of its hazard, or withdraws one of its unreported infections (Geyer and Moller, "Simulation
// procedures and likelihood inference for spatial point processes"). Other moves then hang cases below them.
#include <algorithm>
#include <utility>

#include "kernels/contacts/infectors/history_sampler.hpp"

namespace pathmill {
namespace {

constexpr int turns_of_a_giver = 3;

}  // namespace

// Infected, the person is missed by the list, need no longer escape, and must be escaped by others.
double HistorySampler::log_gain_of_unreported(VertexId person, const Transmission& transmission) {
  const TimeWindow later{transmission.time, Instant::never()};
  double gain = std::log1p(-parameters_.reported) + importation() * model_.time_at_risk(person, later);
  for_each_dose_taken(person, later, [&](const Dose& dose) {
    gain += hazard_of(dose) *
            (dose.is_instant() && dose.from == transmission.time ? 1 - transmission.fraction : 1);
  });
  for_each_dose_given(person, transmission.infectious, [&](const Dose& dose) { gain -= hazard_of(dose); });
  return gain;
}

// `hazard` is all that the giver has to offer, and `others` counts their unreported infections.
bool HistorySampler::try_to_add(VertexId person, Transmission transmission, double hazard,
                                std::size_t others) {
  if (history_.is_infected(person) || model_.is_case(person) ||
      !model_.infection_window(person).holds(transmission.time))
    return false;
  transmission.onset = transmission.time + model_.incubation.quantile(random_.fraction());
  transmission.infectious = model_.infectious_window(person, transmission.time, transmission.onset);
  if (!accepts(log_gain_of_unreported(person, transmission) +
               std::log(hazard / static_cast<double>(others + 1))))
    return false;
  history_.set(person, transmission);
  return true;
}

bool HistorySampler::try_to_remove(VertexId person, double hazard, std::size_t with_it) {
  if (!history_.infected_by(person).empty() || !accepts(-log_gain_of_unreported(person, history_[person]) -
                                                        std::log(hazard / static_cast<double>(with_it))))
    return false;
  history_.remove(person);
  return true;
}

template <class Draw>
void HistorySampler::vary_unreported(std::size_t turns, double hazard, Draw draw) {
  for (std::size_t turn = 0; turn < turns; ++turn) {
    if (random_.chance(0.5)) {
      const auto [person, transmission] = draw();
      if (try_to_add(person, transmission, hazard, unreported_.size())) unreported_.push_back(person);
    } else if (!unreported_.empty()) {
      std::swap(unreported_[random_.below(unreported_.size())], unreported_.back());
      if (try_to_remove(unreported_.back(), hazard, unreported_.size())) unreported_.pop_back();
    }
  }
}

void HistorySampler::vary_unreported_of(VertexId giver) {
  doses_.clear();
  double hazard = 0;
  operations_ += model_.doses.for_each(
      giver, TimeDirection::forward, history_[giver].infectious,
      [&](VertexId taker) { return model_.exposed_window(taker); },
      [&](const Dose& dose) {
        doses_.push_back(dose);
        hazard += hazard_of(dose);
      });
  if (!(hazard > 0)) return;
  unreported_ = history_.infected_by(giver);
  std::erase_if(unreported_, [&](VertexId taker) { return model_.is_case(taker); });
  vary_unreported(turns_of_a_giver, hazard, [&] {
    Transmission transmission = draw_within(doses_, hazard);
    const VertexId taker = std::exchange(transmission.source, giver);
    return std::pair(taker, transmission);
  });
}

void HistorySampler::vary_unreported_from_outside() {
  unreported_.clear();
  history_.for_each_infected([&](VertexId person) {
    if (history_[person].source == no_id<VertexId> && !model_.is_case(person)) unreported_.push_back(person);
  });
  const double hazard = importation() * model_.total_time_at_risk();
  const double expected =
      std::min(hazard * (1 - parameters_.reported), static_cast<double>(model_.person_count()));
  vary_unreported(turns_of_a_giver * (1 + static_cast<std::size_t>(expected)), hazard, [&] {
    const auto [person, time] =
        model_.anybodys_moment_at_risk(model_.total_time_at_risk() * random_.fraction());
    return std::pair(person, Transmission{.time = time});
  });
}

}  // namespace pathmill
