#include "kernels/contacts/lasting/timeline.hpp"

#include <cmath>

namespace pathmill {
namespace {

// The largest time has 58 bits, so a tick is a 32nd of its last place.
constexpr int tick_bits = 57;
constexpr Tick four_last_places = 128;
constexpr Duration most_slack{0x1p-13};

}  // namespace

Timeline::Timeline(const Network& network, const ContactIndex& index) {
  const double extent = std::max(index.extent, 0x1p-64);
  scale_ = std::ldexp(1.0, tick_bits - std::ilogb(extent));
  is_fine_enough_ = index.rounding == Duration{0} ? extent < 0x1p53 : index.rounding.value * scale_ > 0x1p-16;
  // Instants keep the tolerance of WaitRule, which the other kernels for them have.
  if (index.has_ends)
    slack_ = std::max(std::min(four_last_places, ticks_in(most_slack)), ticks_in(index.rounding * 3));
  end_margin_ = index.has_ends && network.contacts->open_end ? -slack_ - 1 : slack_;
  add_windows(network);
}

void Timeline::add_windows(const Network& network) {
  const TransmissionRule rule({}, network.vertices);
  if (!rule.has_windows()) return;
  position_.resize(network.vertex_count);
  for (const VertexId person : position_.ids()) {
    const Instant isolated = own_or(network.vertices.isolated_from, person, Instant::never());
    const TickRange at_large{-last_tick,
                             isolated == Instant::never() ? last_tick : tick_of(isolated) - slack_ - 1};
    const Windows own{range_of(rule.susceptible(person)) & at_large,
                      range_of(rule.infectious(person)) & at_large};
    const TickRange both = own.susceptible & own.infectious;
    if (both.from == -last_tick && both.until == last_tick) continue;
    windows_.push_back(own);
    position_[person] = static_cast<std::uint32_t>(windows_.size());
  }
}

}  // namespace pathmill
