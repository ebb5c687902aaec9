#include "kernels/contacts/index/repeated_reports.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace pathmill {
namespace {

// Goes through each person's contacts in the order of time, with a note on each of their partners.
class RepeatFinder {
 public:
  RepeatFinder(const ContactTable& contacts, const TemporalAdjacency& adjacency)
      : contacts_(contacts), adjacency_(adjacency), notes_(adjacency.first.size() - 1) {
    const NamedColumn* const column = contacts.columns.find("probability");
    if (column != nullptr && !column->is_text()) probability_ = column->numbers.data();
  }

  IdVector<RowId, Instant> find() && {
    for (const VertexId person : notes_.ids()) {
      const std::size_t last = adjacency_.first[index_of(person) + 1];
      for (std::size_t slot = adjacency_.first[index_of(person)]; slot < last;) {
        std::size_t later = slot;
        for (; later < last && adjacency_.time[later] == adjacency_.time[slot]; ++later) note(person, later);
        for (; slot < later; ++slot) drop_if_outweighed(person, slot);
      }
    }
    return std::move(counted_from_);
  }

 private:
  // Each array is by who reported: the partner, or the person.
  struct Note {
    VertexId person = no_id<VertexId>;
    std::array<Instant, 2> lasts_until{Instant::always(), Instant::always()};
    Instant moment = Instant::always();
    std::array<double, 2> weight{};  // of the instants at that moment
  };

  std::size_t reporter(VertexId person, RowId row) const { return contacts_.source[row] == person ? 1 : 0; }
  bool is_instant(RowId row) const { return contacts_.end_of(row) == contacts_.time[row]; }

  void count_from(RowId row, Instant moment) {
    if (counted_from_.empty()) counted_from_ = contacts_.time;
    counted_from_[row] = moment;
  }

  void note(VertexId person, std::size_t slot) {
    const auto [partner, row] = adjacency_.neighbour[slot];
    if (partner < person) return;
    Note& known = notes_[partner];
    if (known.person != person) known = {person};
    const std::size_t own = reporter(person, row);
    const Instant start = adjacency_.time[slot];
    if (is_instant(row)) {
      if (known.moment != start) known.weight = {};
      known.moment = start;
      const bool has_own = probability_ != nullptr && !std::isnan(probability_[index_of(row)]);
      known.weight[own] += has_own ? probability_[index_of(row)] : 1;
      return;
    }
    const Instant end = contacts_.end[row];
    if (const Instant covered = known.lasts_until[1 - own]; covered > start)
      count_from(row, covered >= end ? Instant::never() : covered);
    known.lasts_until[own] = std::max(known.lasts_until[own], end);
  }

  void drop_if_outweighed(VertexId person, std::size_t slot) {
    const auto [partner, row] = adjacency_.neighbour[slot];
    if (partner < person || !is_instant(row)) return;
    const auto [theirs, own] = notes_[partner].weight;
    if (reporter(person, row) == 1 ? theirs > own : own >= theirs && own > 0)
      count_from(row, Instant::never());
  }

  const ContactTable& contacts_;
  const TemporalAdjacency& adjacency_;
  const double* probability_ = nullptr;
  IdVector<VertexId, Note> notes_;
  IdVector<RowId, Instant> counted_from_;
};

}  // namespace

IdVector<RowId, Instant> counted_from(const ContactTable& contacts, const ContactIndex& index) {
  if (contacts.directed) return {};
  return RepeatFinder(contacts, index.outgoing).find();
}

}  // namespace pathmill
