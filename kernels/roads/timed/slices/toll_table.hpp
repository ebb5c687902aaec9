// Lower bounds on the tolls in 16 bits, so that sixteen slices of time are tested against a piece at once.
//
// Time is counted in ticks, 65,536 to a period, and so wraps round as the numbers do. Without a period the
// ticks span the times at which some profile changes, and the first and the last stand for all beyond.
#pragma once

#include <cstdint>
#include <span>

#include "kernels/roads/timed/model/traffic.hpp"

namespace pathmill::timed {

class TollTable {
 public:
  static constexpr std::int32_t last_tick = 0xffff;
  static constexpr std::uint16_t closed = 0xffff;

  // It touches the ticks from `first` to `first` + `length`, both included.
  struct Piece {
    std::uint16_t first;
    std::uint16_t length;
    std::uint16_t toll;  // in units; at most 0x7fff unless it is closed
  };

  explicit TollTable(const TimedGraph& graph);

  std::span<const Piece> operator[](ProfileId profile) const {
    return {pieces_.data() + first_piece_[index_of(profile)],
            pieces_.data() + first_piece_[index_of(profile) + 1]};
  }
  Cost unit() const { return unit_; }  // a power of two
  double ticks_per_unit() const { return ticks_per_unit_; }
  bool is_periodic() const { return is_periodic_; }
  // When tick 0 begins, on the traffic's clock.
  Instant begin(const Traffic& traffic) const { return is_periodic_ ? Instant{} : traffic.to_local(begin_); }

 private:
  const std::vector<std::size_t>& first_piece_;  // there is one for each point of the network's profiles
  Buffer<Piece> pieces_;
  Cost unit_;
  bool is_periodic_;
  Instant begin_;
  double ticks_per_unit_;
};

}  // namespace pathmill::timed
