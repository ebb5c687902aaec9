// Returns the shortest chains from up to 64 sources to everybody, in one pass over time, if nobody has to
// wait and everybody can wait for ever.
//
// Each person holds the fewest hops from each source so far, a byte for each, so that crossing a contact is a
// few vector instructions. A contact is crossed when it starts, and again whenever its giver's hops fall
// while it lasts. Hops only fall, so no walk returns to anybody, and the last fall is the earliest arrival of
// the fewest hops. A log of the falls gives the chains back.
//
// It is the connection scan of Dibbelt, Pajor, Strasser and Wagner, for contacts that last.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/base/heap.hpp"
#include "kernels/base/scratch_map.hpp"
#include "kernels/contacts/lasting/transmission_graph.hpp"

namespace pathmill {

class HopSweep {
 public:
  static constexpr std::size_t capacity = 64;

  static bool can_answer(const Network& network, const ContactIndex& index, const ChainQuery& query);

  explicit HopSweep(std::size_t person_count) : position_(person_count, 0) {}

  // The graph runs forward, and its two ends are no_id. Returns false if the allowance runs out, or if a
  // chain is too long for a byte.
  bool run(const TransmissionGraph& graph, std::span<const VertexId> sources, Allowance& allowance);

  // From the source at this position. Empty if there is none.
  Chain chain_to(VertexId person, std::size_t source) const;

 private:
  using HopsBySource = std::array<std::uint8_t, capacity>;
  enum class FallId : std::uint32_t {};

  // A contact by which a person's hops have fallen for some sources.
  struct Fall {
    std::uint64_t sources;
    FallId older;     // the same person's
    FallId of_giver;  // the giver's newest at that time
    VertexId giver;
    RowId row;
  };
  struct State {
    HopsBySource hops;
    FallId newest = no_id<FallId>;
    bool is_queued = false;
    bool has_spread = false;  // their later contacts are among `starts_`
  };
  struct Start {
    Tick tick;
    VertexId giver;
    VertexId taker;
    RowId row;
    bool operator<(const Start& other) const { return tick < other.tick; }
  };

  State& state_of(VertexId person);
  void enqueue(VertexId person, State& state);
  void cross(VertexId giver, VertexId taker, RowId row);
  std::size_t spread(const TransmissionGraph& graph, VertexId person, Tick now);

  ScratchMap<VertexId, std::uint32_t> position_;  // in states_, counted from 1
  std::vector<State> states_;
  IdVector<FallId, Fall> falls_;
  Heap<Start> starts_;
  std::vector<VertexId> fallen_;  // at the present tick
  bool is_too_long_ = false;
};

}  // namespace pathmill
