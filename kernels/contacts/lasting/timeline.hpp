// Time in whole ticks, so that adding waits is exact and searches in both directions agree.
//
// The times of a chain are a system of difference constraints, and a contradiction among them uses exactly
// one upper limit. So a limit that includes its end is moved up by a slack, which forgives the rounding of
// decimals, and one that excludes it is moved down by as much. No other number needs a tolerance.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/contacts/index/contact_index.hpp"
#include "kernels/contacts/index/transmission.hpp"

namespace pathmill {

using Tick = std::int64_t;
inline constexpr Tick last_tick = Tick{1} << 59;  // beyond every contact; sums of a few do not overflow

// Includes both ends.
struct TickRange {
  Tick from = -last_tick;
  Tick until = last_tick;

  bool is_empty() const { return until < from; }
  bool meets(TickRange other) const { return !(*this & other).is_empty(); }
  TickRange mirrored() const { return {-until, -from}; }
  friend TickRange operator&(TickRange a, TickRange b) {
    return {std::max(a.from, b.from), std::min(a.until, b.until)};
  }
};

inline constexpr TickRange no_ticks{last_tick, -last_tick};

// A network's scale of ticks, and its people's windows on that scale.
class Timeline {
 public:
  struct Windows {
    TickRange susceptible;
    TickRange infectious;
  };

  Timeline() = default;
  Timeline(const Network& network, const ContactIndex& index);

  // False if the time stamps differ so much in size that ticks may not tell the small ones apart.
  bool is_fine_enough() const { return is_fine_enough_; }
  Tick slack() const { return slack_; }

  Tick tick_of(Instant time) const {
    return static_cast<Tick>(std::clamp(time.value * scale_, -0x1p59, 0x1p59));
  }
  Tick tick_of_contact(Instant time) const { return static_cast<Tick>(time.value * scale_); }
  Tick ticks_in(Duration wait) const { return static_cast<Tick>(std::min(wait.value * scale_, 0x1p60)); }
  Instant instant_of(Tick tick) const { return {static_cast<double>(tick) / scale_}; }
  TickRange range_of(TimeWindow window) const {
    return {tick_of(window.from), tick_of(window.until) + slack_};
  }
  TickRange range_of_part(const ContactCuts::Part& part) const {
    return {tick_of(part.from) + (part.excludes_from ? 2 * slack_ + 1 : 0),
            tick_of(part.until) + (part.excludes_until ? -slack_ - 1 : slack_)};
  }
  // What to add to the tick of a contact's end.
  Tick end_margin() const { return end_margin_; }

  // Null for somebody without limits.
  const Windows* windows_of(VertexId person) const {
    return position_.empty() || position_[person] == 0 ? nullptr : &windows_[position_[person] - 1];
  }

 private:
  void add_windows(const Network& network);

  double scale_ = 1;  // a power of two
  Tick slack_ = 0;
  Tick end_margin_ = 0;
  bool is_fine_enough_ = true;
  IdVector<VertexId, std::uint32_t> position_;  // in windows_, counted from 1
  std::vector<Windows> windows_;
};

}  // namespace pathmill
