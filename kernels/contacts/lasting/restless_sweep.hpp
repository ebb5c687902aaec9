// Returns the shortest chains from up to 64 sources to some targets, in one pass over time, under limits on
// the waits. A pair for which it gives no chain may still have one.
//
// Each person holds intervals with the fewest hops of a walk from each source that leaves them infectious
// then, a byte for each. The earliest interval with news is passed on first. Sources whose walks have run
// together share their intervals, and cost no more than one. A log of the falls gives each best walk back.
// Where it has a loop, a depth-first search looks for a way round that is as short and arrives as early.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/base/heap.hpp"
#include "kernels/base/scratch_map.hpp"
#include "kernels/contacts/lasting/transmission_graph.hpp"

namespace pathmill {

class RestlessSweep {
 public:
  static constexpr std::size_t capacity = 64;

  static bool can_answer(const Network& network, const ContactIndex& index, const ChainQuery& query);

  explicit RestlessSweep(std::size_t person_count)
      : position_(person_count, 0), is_on_chain_(person_count, 0), tried_with_(person_count, unreached) {}

  // The query's two ends are no_id, and the sources are distinct. Returns false if the allowance runs out.
  bool run(const TimedContacts& contacts, const ChainQuery& query, std::span<const VertexId> sources,
           std::span<const VertexId> targets, Allowance& allowance);

  // From the source at this position: a chain of the fewest hops, and the earliest of those. Only ways round
  // loops draw on the allowance.
  Chain chain_to(VertexId target, std::size_t source, Allowance& allowance);

 private:
  static constexpr std::uint8_t unreached = 254;  // one more still fits
  using HopsBySource = std::array<std::uint8_t, capacity>;
  enum class TargetId : std::uint32_t {};

  struct Crossing {
    VertexId giver;
    RowId row;
    TickRange moments;
  };
  // A crossing by which a person's hops have fallen, for some sources and a part of the time.
  struct Fall {
    std::uint64_t sources;
    TickRange active;
    Crossing by;
  };
  struct Segment {
    TickRange active;
    HopsBySource hops;
    bool is_fresh;  // not yet passed on
  };
  // The last steps of the best walks to a target.
  struct Arrivals {
    HopsBySource hops;
    std::array<Tick, capacity> ticks;
    std::array<VertexId, capacity> givers;
    std::array<RowId, capacity> rows;
  };
  struct State {
    std::vector<Segment> segments;  // disjoint, and in the order of time
    Tick due = last_tick;           // the start of the first fresh one
    std::vector<Fall> falls;
    TargetId as_target = no_id<TargetId>;
    std::uint8_t as_source = capacity;
  };
  // The last look among a person's falls. The chains of one source share most of their steps.
  struct Look {
    std::size_t source = capacity;
    TickRange holds_for;
    Crossing by{};
  };
  struct Due {
    Tick tick;
    VertexId person;
    bool operator<(const Due& other) const {
      return tick != other.tick ? tick < other.tick : person < other.person;
    }
  };

  static std::size_t first_from(const State& state, Tick tick);
  State& state_of(VertexId person);
  Segment take_fresh(VertexId person);
  void cross(const Crossing& by, VertexId taker, const HopsBySource& hops);
  void arrive(Arrivals& best, const Crossing& by, Tick tick, const HopsBySource& hops);
  void lower(VertexId person, State& state, TickRange active, const HopsBySource& hops, const Crossing& by);
  std::size_t bytes() const;

  Crossing crossing_to(VertexId person, Tick tick);
  // Both go on backward to the source. The giver has `hops` from it at the first of the moments.
  bool step_back(const Crossing& by, VertexId taker, std::uint8_t hops, Allowance& allowance);
  bool go_round(VertexId taker, TickRange infected, std::uint8_t hops, Allowance& allowance);

  TransmissionGraph forward_;
  TransmissionGraph backward_;
  ScratchMap<VertexId, std::uint32_t> position_;  // in states_, counted from 1
  std::vector<State> states_;
  IdVector<TargetId, Arrivals> arrivals_;
  Heap<Due> queue_;
  std::vector<Segment> rewritten_;
  std::size_t segment_count_ = 0;
  std::size_t fall_count_ = 0;

  std::vector<Look> looks_;  // for each of states_

  // Of the chain that is being traced.
  std::size_t source_ = 0;
  Chain reversed_;
  IdVector<VertexId, std::uint8_t> is_on_chain_;
  ScratchMap<VertexId, std::uint8_t> tried_with_;  // the hops with which somebody was tried on a way round
};

}  // namespace pathmill
