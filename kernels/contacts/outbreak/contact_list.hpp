// Every person's contacts of one sort, by time and by partner, and the copies of them that repeats add.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "kernels/contacts/index/chain.hpp"
#include "kernels/contacts/outbreak/partner_list.hpp"
#include "kernels/model/network.hpp"

namespace pathmill {

// Person v has the slots from first[v] up to first[v + 1]. Their order follows from their values, and not
// from the order of the network's rows.
struct ContactList {
  Buffer<std::uint32_t> first;  // empty if there is no contact of this sort
  Buffer<ContactSlot> slots;
  // Over the person's slots up to and including this one. A weight is the hazard, or the length where the
  // query gives the rate. Plain instants have the weight 1, and no array.
  Buffer<double> total_weight;

  // Signpost k stands at slot k * signpost_gap. They are few enough to stay in the cache.
  static constexpr std::size_t signpost_gap = 16;
  Buffer<Instant> signpost_time;
  Buffer<Instant> signpost_end;  // the latest of the person's contacts so far; empty for instants

  PartnerList by_partner;  // of plain instants, if a query gains from it

  bool empty() const { return first.empty(); }
  std::span<const ContactSlot> of(VertexId person) const {
    return {slots.data() + first[index_of(person)], slots.data() + first[index_of(person) + 1]};
  }

  // The places [first, last) among the person's slots that hold all their contacts within `window`, and a
  // few others.
  std::pair<std::size_t, std::size_t> places_around(VertexId person, TimeWindow window) const {
    const std::size_t begin = first[index_of(person)];
    const std::size_t end = first[index_of(person) + 1];
    const std::size_t first_post = (begin + signpost_gap - 1) / signpost_gap;
    const std::size_t last_post = (end + signpost_gap - 1) / signpost_gap;
    const Instant* const ends = signpost_end.empty() ? signpost_time.data() : signpost_end.data();
    std::size_t early = first_post;
    std::size_t late = first_post;
    // Two bisections at once, with arithmetic for branches that would be mispredicted.
    for (std::size_t open = last_post - first_post; open > 0; open /= 2) {
      const std::size_t half = (open + 1) / 2;
      early += half & -std::size_t{ends[early + half - 1] < window.from};
      late += half & -std::size_t{signpost_time[late + half - 1] <= window.until};
    }
    return {early == first_post ? 0 : (early - 1) * signpost_gap + 1 - begin,
            std::min(late * signpost_gap, end) - begin};
  }
};

// One of the times that the contacts happen.
struct ContactCopy {
  std::uint64_t number = 0;
  Duration shift;  // from the listed times

  // A window that holds every listed time whose copy lies in `window`.
  TimeWindow listed(TimeWindow window) const {
    if (number == 0) return window;
    const auto rounding = [&](Instant time) {
      return Duration{(std::abs(time.value) + shift.value) * 0x1p-50};
    };
    return {window.from - shift - rounding(window.from), window.until - shift + rounding(window.until)};
  }
};

// When the contacts happen, with all their repeats.
struct ContactCopies : ContactRepeats {
  TimeWindow listed;  // from the first contact to the end of the last

  ContactCopy operator[](std::uint32_t number) const { return {number, shift_of(number)}; }
  TimeWindow span() const { return {listed.from, listed.until + (*this)[count - 1].shift}; }

  // Calls visit(copy) for those that overlap `window`, in order, until it returns false.
  template <class Visit>
  void for_each(TimeWindow window, const Visit& visit) const {
    const double passed = count == 1 ? 0 : (window.from - listed.until).value / period.value;
    for (auto number = static_cast<std::uint32_t>(std::clamp<double>(passed, 0, count)); number < count;
         ++number) {
      const ContactCopy copy = (*this)[number];
      if (listed.from + copy.shift > window.until) return;
      if (listed.until + copy.shift >= window.from && !visit(copy)) return;
    }
  }

  // Whether a pass over the person's partners is likely to be shorter than one over their contacts in
  // `window`.
  bool favours_partners(const ContactList& list, VertexId person, TimeWindow window, ContactCopy copy) const {
    const std::size_t partners = list.by_partner.partner_count(person);
    const TimeWindow overlap = window & TimeWindow{listed.from + copy.shift, listed.until + copy.shift};
    return partners > 0 && (listed.until - listed.from) * static_cast<double>(partners) <=
                               (overlap.until - overlap.from) * static_cast<double>(list.of(person).size());
  }
};

}  // namespace pathmill
