// Every person's instant contacts, partner by partner, so that a search can skip all those with one partner.
//
// A person's contacts, in order of time, are cut into stages of about as many as they have partners. Each
// stage lists the next meeting with every partner who is still to be met. So a moment is looked up once for
// the person, and not once for each partner.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/model/ids.hpp"
#include "kernels/model/quantities.hpp"
#include "kernels/model/support/buffer.hpp"

namespace pathmill {

// How many of the rising times are before `limit`. It looks at three in each round, and has no branch on
// them, since the wait for each comparison would be most of the work.
inline std::size_t count_before(const Instant* times, std::size_t size, Instant limit) {
  std::size_t before = 0;
  while (size >= 4) {
    const std::size_t quarter = size / 4;
    const Instant* const last = times + before + quarter - 1;
    before += quarter * (std::size_t{last[0] < limit} + std::size_t{last[quarter] < limit} +
                         std::size_t{last[2 * quarter] < limit});
    size -= 3 * quarter;
  }
  const Instant* const rest = times + before;
  for (std::size_t next = 0; next < size; ++next) before += std::size_t{rest[next] < limit};
  return before;
}

struct ContactSlot {
  Instant time;
  VertexId other;
  RowId row;
};

struct NextMeeting {
  Instant time;
  VertexId other;
  std::uint32_t entry;  // of the PartnerList, where the later meetings follow it
};

struct PartnerList {
  static constexpr std::size_t padding = 8;  // entries after the last, so that loops may read ahead

  PartnerList() = default;
  // Person v has the slots from first[v] up to first[v + 1], in order of time. Takes linear time.
  PartnerList(std::span<const std::uint32_t> first, std::span<const ContactSlot> slots);

  bool empty() const { return first_stage.empty(); }
  // 0 for somebody who seldom meets anyone twice, and so is not listed.
  std::size_t partner_count(VertexId person) const { return empty() ? 0 : partners[index_of(person)]; }

  // For each partner, a meeting that is not after their first from `from` on, if they have one. The person
  // must be listed.
  std::span<const NextMeeting> meetings_from(VertexId person, Instant from) const {
    const std::size_t first = first_stage[index_of(person)];
    const std::size_t stage = first + count_before(stage_start.data() + first + 1,
                                                   first_stage[index_of(person) + 1] - first - 1, from);
    return {meetings.data() + first_meeting[stage], meetings.data() + first_meeting[stage + 1]};
  }

  Buffer<std::uint32_t> partners;
  Buffer<std::uint32_t> first_stage;
  Buffer<Instant> stage_start;
  Buffer<std::size_t> first_meeting;  // of each stage
  Buffer<NextMeeting> meetings;
  // The entries of one person with one partner lie together, and end with one whose time is never.
  Buffer<Instant> time;
  Buffer<std::uint32_t> place;  // among the person's slots
};

}  // namespace pathmill
