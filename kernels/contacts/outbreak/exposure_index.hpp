// Every person's contacts in order of time, with the running total of their hazards, so that a simulation can
// jump from one infecting contact to the next.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>

#include "kernels/contacts/index/chain.hpp"
#include "kernels/contacts/index/contact_index.hpp"
#include "kernels/model/network.hpp"
#include "kernels/model/support/buffer.hpp"

namespace pathmill {

// Where a contact's hazard comes from. A contact of no length is an instant.
enum class Exposure : std::uint8_t {
  instant,       // the query's probability
  own_instant,   // its cell in the column `probability`
  interval,      // the query's rate
  own_interval,  // its cell in the column `rate`
};
inline constexpr std::array all_exposures{Exposure::instant, Exposure::own_instant, Exposure::interval,
                                          Exposure::own_interval};
constexpr bool lasts(Exposure sort) { return sort >= Exposure::interval; }

// A contact with this hazard fails less often than a random double can tell.
inline constexpr double certain_hazard = 40;

// The hazard h with 1 - exp(-h) = probability.
double hazard_of(double probability);

struct ExposureSlot {
  Instant time;
  VertexId other;
  RowId row;
};

// The contacts of one sort. Person v has the slots from first[v] up to first[v + 1]. Their order follows from
// their values, and not from the order of the network's rows.
struct ExposureList {
  Buffer<std::uint32_t> first;  // empty if there is no contact of this sort
  Buffer<ExposureSlot> slots;
  // Over the person's slots up to and including this one. A weight is the hazard, or the length where the
  // query gives the rate. Plain instants have the weight 1, and no array.
  Buffer<double> total_weight;

  // Signpost k stands at slot k * signpost_gap. They are few enough to stay in the cache.
  static constexpr std::size_t signpost_gap = 16;
  Buffer<Instant> signpost_time;
  Buffer<Instant> signpost_end;  // the latest of the person's contacts so far; empty for instants

  // Slots [first, last) of the person that hold all their contacts within `window`, and a few others.
  std::pair<std::size_t, std::size_t> slots_around(std::size_t person, TimeWindow window) const {
    const std::size_t first_post = (first[person] + signpost_gap - 1) / signpost_gap;
    const std::size_t last_post = (first[person + 1] + signpost_gap - 1) / signpost_gap;
    const Instant* const ends = signpost_end.empty() ? signpost_time.data() : signpost_end.data();
    std::size_t early = first_post;
    std::size_t late = first_post;
    // Two bisections at once, with arithmetic for branches that would be mispredicted.
    for (std::size_t open = last_post - first_post; open > 0; open /= 2) {
      const std::size_t half = (open + 1) / 2;
      early += half & -std::size_t{ends[early + half - 1] < window.from};
      late += half & -std::size_t{signpost_time[late + half - 1] <= window.until};
    }
    return {early == first_post ? first[person] : (early - 1) * signpost_gap + 1,
            std::min<std::size_t>(late * signpost_gap, first[person + 1])};
  }
};

// The contacts' own probabilities and rates, and what a query must add to them. Found in one pass.
struct ContactHazards {
  explicit ContactHazards(const ContactTable& table);

  Exposure sort_of(RowId row) const;
  bool has(Exposure sort) const { return has_sort[index_of(sort)]; }

  const ContactTable* contacts;
  const double* probability = nullptr;  // by row, and null if there is no such column
  const double* rate = nullptr;
  std::array<bool, all_exposures.size()> has_sort{};
  std::string fault;  // why a column cannot be used, if so
};

struct ExposureIndex {
  // Linear time, in parallel. `hazards` must have no fault.
  ExposureIndex(const ContactHazards& given, const ContactIndex& index);

  const ExposureList& operator[](Exposure sort) const { return lists[index_of(sort)]; }

  ContactHazards hazards;
  std::array<ExposureList, all_exposures.size()> lists;
  Duration rounding;
};

}  // namespace pathmill
