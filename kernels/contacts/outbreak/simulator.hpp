// Runs of an SEIR outbreak on contacts: how large each grew, who was infected when, and what the response
// cost.
//
// It is event-driven. People are taken in the order of their infection, and each jumps straight to those of
// their contacts that infect, so a run costs time in proportion to its infections.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "kernels/base/heap.hpp"
#include "kernels/contacts/outbreak/courses.hpp"
#include "kernels/contacts/outbreak/response.hpp"
#include "kernels/contacts/outbreak/tally.hpp"
#include "kernels/contacts/outbreak/transmissions.hpp"
#include "kernels/model/allowance.hpp"

namespace pathmill {

// One worker's scratch memory.
class OutbreakSimulator {
 public:
  OutbreakSimulator(const Network& network, const ExposureIndex& index,
                    InstructionSet instructions = best_instruction_set());

  // The runs from `first` up to `last`. The effort limit applies to each of them; if halt() then gives a
  // reason, the tally is of no use. There must be as many people who are not immune as random sources.
  OutbreakTally simulate(const OutbreakQuery& query, std::uint64_t first, std::uint64_t last,
                         const Limits& limits);
  Halt halt() const { return halt_; }
  // The size of each run of the last call.
  const std::vector<std::uint32_t>& sizes() const { return sizes_; }

 private:
  void run_once(Allowance& allowance, OutbreakTally& tally);
  void infect_sources(std::optional<Instant> start);
  bool is_prevented(const Infection& infection);
  void fall_ill(const Infection& infection, const Course& course);
  void begin_to_spread(Spreader spreader);
  void count(const Infection& infection);
  void end_day();
  void collect(OutbreakTally& tally);

  const Network* network_;
  const ExposureIndex* index_;
  const OutbreakQuery* query_ = nullptr;
  Courses courses_;
  Transmissions transmissions_;
  Response response_;
  bool detects_ = false;
  bool reacts_ = false;  // shuts away others than the detected
  Instant horizon_;      // the end of the data, or the query's own
  Halt halt_ = Halt::none;

  // The run under way.
  Luck run_;
  Instant beginning_;
  std::vector<VertexId> sources_;
  // If others may be shut away: those who are still latent or away, and so have queued no infections yet.
  Heap<Spreader> waiting_;
  std::uint32_t size_ = 0;
  bool is_ongoing_ = false;
  std::uint32_t day_ = 0;
  std::uint32_t infected_today_ = 0;

  // All runs of the call.
  std::vector<std::uint32_t> sizes_;
  std::vector<std::uint32_t> runs_of_size_;
  std::unordered_map<std::uint64_t, std::uint32_t> runs_of_day_and_count_;
  IdVector<VertexId, std::uint32_t> runs_infected_;
  std::vector<VertexId> ever_infected_;
};

}  // namespace pathmill
