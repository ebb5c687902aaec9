// Runs of an SIR outbreak on contacts: how large each grew, and who was infected in how many.
//
// It is event-driven, as in Petter Holme, "Fast and principled simulations of the SIR model on temporal
// networks": people are taken from a heap in the order of their infection, and each jumps straight to those
// of their contacts that infect. So a run costs time in proportion to its infections.
//
// Which contacts would infect is a function of the seed, the source, the run's number and the hazards alone.
// A person's contacts are laid end to end on an axis, each as long as its hazard, and one infects if a point
// of a Poisson process falls into it. Every unit of that axis has its own random numbers, so the points in
// any period can be found without those before it. Two queries that differ in `avoid`, waits, windows or hops
// thus see the same points: they have common random numbers.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/base/heap.hpp"
#include "kernels/contacts/index/transmission.hpp"
#include "kernels/contacts/index/wait_rule.hpp"
#include "kernels/contacts/outbreak/exposure_index.hpp"
#include "kernels/contacts/outbreak/tally.hpp"
#include "kernels/model/allowance.hpp"
#include "kernels/model/expression/bound.hpp"

namespace pathmill {

struct OutbreakQuery {
  // Infections after `last_contact` do not happen. Those before it pass on, but are not counted.
  ChainQuery chain;
  double probability = 0;  // of the instants without their own
  double rate = 0;         // of the contacts that last and have none
  std::uint64_t seed = 0;
  const BoundTest* avoid = nullptr;  // put only to the contacts that would infect
};

// One worker's scratch memory.
class OutbreakSimulator {
 public:
  OutbreakSimulator(const Network& network, const ExposureIndex& index);

  // The runs from `first` up to `last`. The effort limit applies to each of them; if halt() then gives a
  // reason, the tally is of no use.
  OutbreakTally simulate(const OutbreakQuery& query, std::uint64_t first, std::uint64_t last,
                         const Limits& limits);
  Halt halt() const { return halt_; }

 private:
  struct Infection {
    Instant time = Instant::never();
    Hops hops = 0;
    VertexId person{};

    bool operator<(const Infection& other) const {
      return (int{time < other.time} | (int{time == other.time} & int{hops < other.hops})) != 0;
    }
  };
  // An infected person, and when they can infect.
  struct Spreader {
    VertexId person;
    Hops hops;
    TimeWindow window;
  };

  std::size_t run_once(std::uint64_t run_key, Allowance& allowance);
  std::size_t spread_from(const Spreader& spreader, std::uint64_t run_key);
  template <Exposure Sort>
  std::size_t sample(const Spreader& spreader, std::uint64_t run_key);
  template <Exposure Sort>
  void try_contact(const Spreader& spreader, const ExposureSlot& slot, double fraction);
  template <Exposure Sort>
  void expose(const Spreader& spreader, const ExposureSlot& slot, double hazard);
  void infect(const Infection& infection, RowId row);

  const Network* network_;
  const ExposureIndex* index_;
  const OutbreakQuery* query_ = nullptr;
  TransmissionRule rule_;
  WaitRule waits_;
  TimeWindow source_window_;
  double instant_hazard_ = 0;
  Halt halt_ = Halt::none;

  std::vector<double> points_;
  Heap<Infection> heap_;
  IdVector<VertexId, Infection> earliest_;  // the first infection of each person that this run has found yet
  std::vector<VertexId> found_;             // those who have one
  IdVector<VertexId, std::uint32_t> runs_infected_;
  std::vector<VertexId> ever_infected_;
};

}  // namespace pathmill
