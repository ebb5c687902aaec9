// A person's contacts as stretches of hazard, after `avoid` and without those that both people reported.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "kernels/contacts/index/chain.hpp"
#include "kernels/contacts/index/contact_index.hpp"

namespace pathmill {

// What a dose is multiplied by to give a hazard.
enum class DoseKind : std::uint8_t {
  instant,  // the hazard of one instant contact
  lasting,  // the rate of contacts that last
  own,      // 1, since the contact has its own `probability` or `rate`
  outside,  // the rate of importation
};
using ByDoseKind = std::array<double, 4>;

// An instant, or a part of a contact that lasts, over which the dose is spread evenly.
struct Dose {
  Instant from;
  Instant until;
  double amount;
  VertexId other;
  RowId row;
  DoseKind kind;

  bool is_instant() const { return from == until; }
};

// The hazard h with 1 - exp(-h) = probability. That of a certain infection is large, and finite.
double hazard_of_instant(double probability);

class ContactDoses {
 public:
  // Borrows all three. Throws std::invalid_argument if a column of probabilities, rates or factors is not
  // one.
  ContactDoses(const Network& network, const ContactIndex& index, const ChainQuery& limits);

  // Whether some contact takes its hazard from this kind.
  bool has(DoseKind kind) const { return has_kind_[index_of(kind)]; }
  bool has_lasting() const { return index_.has_ends; }

  // Calls visit(dose) in the order of their starts for the person's contacts, as their giver (forward) or
  // their taker, cut to `window` and to window_of(other). Returns how many contacts it looked at.
  template <class WindowOf, class Visit>
  std::size_t for_each(VertexId person, TimeDirection direction, TimeWindow window, WindowOf window_of,
                       Visit visit) const;

 private:
  // For contacts that are not plain. Replaces `parts` by what is left of the dose, with its true amount.
  void refine(Dose dose, VertexId giver, VertexId taker, std::vector<Dose>& parts) const;
  bool is_plain(RowId row) const { return is_special_.empty() || !is_special_[index_of(row)]; }

  const ContactTable& contacts_;
  const ContactIndex& index_;
  const ChainQuery& limits_;
  IdVector<RowId, Instant> counted_from_;
  const double* own_probability_;
  const double* own_rate_;
  const double* infectiousness_;
  const double* susceptibility_;
  std::vector<bool> is_special_;  // empty if every contact is plain
  std::array<bool, 4> has_kind_{};
};

template <class WindowOf, class Visit>
std::size_t ContactDoses::for_each(VertexId person, TimeDirection direction, TimeWindow window,
                                   WindowOf window_of, Visit visit) const {
  if (window.is_empty()) return 1;
  const bool is_giver = direction == TimeDirection::forward;
  const TemporalAdjacency& adjacency = index_.adjacency(direction);
  const ContactEnds* const lasting =
      index_.has_ends ? &(is_giver ? index_.outgoing_ends : index_.incoming_ends) : nullptr;
  const Instant* const starts = adjacency.time.data();
  const Instant* const ends = lasting == nullptr ? starts : lasting->end.data();
  const Neighbour* const neighbours = adjacency.neighbour.data();
  const std::size_t last = adjacency.first[index_of(person) + 1];
  const Instant earliest = lasting == nullptr ? window.from : window.from - lasting->longest[person];
  auto slot = static_cast<std::size_t>(
      std::lower_bound(starts + adjacency.first[index_of(person)], starts + last, earliest) - starts);
  std::vector<Dose> parts;
  std::size_t looked_at = 1;
  for (; slot < last && starts[slot] <= window.until; ++slot, ++looked_at) {
    if (ends[slot] < window.from) {
      slot = lasting->last_that_is_over(slot, [&](Instant end) { return end < window.from; });
      continue;
    }
    const auto [other, row] = neighbours[slot];
    const TimeWindow part = TimeWindow{starts[slot], ends[slot]} & window & window_of(other);
    const bool is_instant = starts[slot] == ends[slot];
    if (is_instant ? part.is_empty() : part.until <= part.from) continue;
    const Dose dose{part.from, part.until, is_instant ? 1 : (part.until - part.from).value,
                    other,     row,        is_instant ? DoseKind::instant : DoseKind::lasting};
    if (is_plain(row)) {
      visit(dose);
      continue;
    }
    refine(dose, is_giver ? person : other, is_giver ? other : person, parts);
    for (const Dose& each : parts) visit(each);
  }
  return looked_at;
}

}  // namespace pathmill
