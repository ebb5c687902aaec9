#include "kernels/contacts/outbreak/partner_list.hpp"

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

// One person's partners, in the order in which they are first met.
class PartnerCensus {
 public:
  struct Partner {
    VertexId other;
    std::uint32_t contacts;
    std::uint32_t last_place;
    std::uint32_t entry;
  };

  explicit PartnerCensus(std::size_t people) : position_(people) {}

  void take(std::span<const ContactSlot> slots) {
    partners.clear();
    for (std::uint32_t place = 0; place < slots.size(); ++place) {
      const VertexId other = slots[place].other;
      // The positions of earlier people's partners are still there, and are told apart by the name.
      if (position_[other] >= partners.size() || (*this)[other].other != other) {
        position_[other] = static_cast<std::uint32_t>(partners.size());
        partners.push_back({other, 0, 0, 0});
      }
      ++(*this)[other].contacts;
      (*this)[other].last_place = place;
    }
  }
  Partner& operator[](VertexId other) { return partners[position_[other]]; }
  std::size_t stage_length() const { return std::max<std::size_t>(partners.size(), 16); }

  std::vector<Partner> partners;

 private:
  IdVector<VertexId, std::uint32_t> position_;
};

}  // namespace

PartnerList::PartnerList(std::span<const std::uint32_t> first, std::span<const ContactSlot> slots) {
  constexpr std::size_t least_contacts_for_a_partner = 3;
  constexpr std::size_t most_censuses = 64;  // each has a census as large as the network
  if (2 * slots.size() > std::numeric_limits<std::uint32_t>::max()) return;
  const std::size_t people = first.size() - 1;
  const auto slots_of = [&](std::size_t person) {
    return slots.subspan(first[person], first[person + 1] - first[person]);
  };
  const auto for_each_person = [&](const auto& visit) {
    parallel_chunks(people, std::max(light_chunk, people / most_censuses),
                    [&](std::size_t begin, std::size_t end) {
                      PartnerCensus census(people);
                      for (std::size_t person = begin; person < end; ++person) visit(person, census);
                    });
  };

  partners.resize(people);
  std::vector<std::size_t> stage_count(people);
  std::vector<std::size_t> meeting_count(people);
  for_each_person([&](std::size_t person, PartnerCensus& census) {
    census.take(slots_of(person));
    const bool is_listed = slots_of(person).size() >= least_contacts_for_a_partner * census.partners.size();
    partners[person] = is_listed ? static_cast<std::uint32_t>(census.partners.size()) : 0;
    if (!is_listed) return;
    stage_count[person] = (slots_of(person).size() + census.stage_length() - 1) / census.stage_length();
    for (const auto& partner : census.partners)
      meeting_count[person] += partner.last_place / census.stage_length() + 1;
  });
  first_stage = offsets_of(people, [&](std::size_t person) { return stage_count[person]; });
  const auto meetings_before =
      offsets_of<std::size_t>(people, [&](std::size_t person) { return meeting_count[person]; });
  const auto entries_before = offsets_of(people, [&](std::size_t person) {
    return partners[person] == 0 ? 0 : slots_of(person).size() + partners[person];
  });
  stage_start.assign(first_stage.back() + 1, Instant::never());
  first_meeting.assign(first_stage.back() + 1, meetings_before.back());
  meetings.resize(meetings_before.back());
  time.assign(entries_before.back() + padding, Instant::never());
  place.assign(time.size(), 0);

  for_each_person([&](std::size_t person, PartnerCensus& census) {
    if (partners[person] == 0) return;
    const std::span<const ContactSlot> own = slots_of(person);
    census.take(own);
    std::uint32_t entries = entries_before[person];
    for (auto& partner : census.partners) {
      partner.entry = entries + partner.contacts;
      entries += partner.contacts + 1;
    }
    // From the last contact back, so that each partner's entry is that of their next meeting.
    std::size_t meeting = meetings_before[person + 1];
    std::size_t stage = first_stage[person + 1];
    for (std::size_t end = own.size(); end > 0;) {
      for (const std::size_t begin = (--stage - first_stage[person]) * census.stage_length(); end > begin;) {
        const std::uint32_t entry = --census[own[--end].other].entry;
        time[entry] = own[end].time;
        place[entry] = static_cast<std::uint32_t>(end);
      }
      for (const auto& partner : census.partners) {
        if (partner.last_place >= end)
          meetings[--meeting] = {time[partner.entry], partner.other, partner.entry};
      }
      stage_start[stage] = own[end].time;
      first_meeting[stage] = meeting;
    }
  });
}

}  // namespace pathmill
