// One history of an outbreak: who was infected, when, and by whom. The infections form a forest.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "kernels/contacts/infectors/outbreak_model.hpp"

namespace pathmill {

struct Transmission {
  Instant time = Instant::never();
  // Instants of one moment act at once. This is how much of their hazard had passed before the infection.
  double fraction = 0;
  Instant onset = Instant::never();
  TimeWindow infectious = no_time;
  VertexId source = no_id<VertexId>;  // no_id for an infection from outside
  RowId row = no_id<RowId>;
  DoseKind kind = DoseKind::outside;
};

class History {
 public:
  explicit History(std::size_t person_count)
      : entry_of_(person_count, 0), infected_((person_count + 63) / 64), entries_(1) {}

  bool is_infected(VertexId person) const {
    return (infected_[index_of(person) / 64] >> index_of(person) % 64 & 1) != 0;
  }
  // For somebody who is not infected, one that never happens. Valid until somebody is added.
  const Transmission& operator[](VertexId person) const {
    return entries_[is_infected(person) ? entry_of_[person] : 0].transmission;
  }
  std::size_t infected_count() const { return entries_.size() - 1 - unused_.size(); }
  // Those whom the person has infected. They must be infected themselves.
  const std::vector<VertexId>& infected_by(VertexId person) const {
    return entries_[entry_of_[person]].takers;
  }

  // Infects the person, or changes how they were infected. Those whom they infected stay theirs.
  void set(VertexId person, const Transmission& transmission) {
    if (!is_infected(person)) add(person);
    Transmission& own = entries_[entry_of_[person]].transmission;
    if (own.source != transmission.source) {
      if (own.source != no_id<VertexId>) std::erase(entries_[entry_of_[own.source]].takers, person);
      if (transmission.source != no_id<VertexId>)
        entries_[entry_of_[transmission.source]].takers.push_back(person);
    }
    own = transmission;
  }

  // The person must have infected nobody.
  void remove(VertexId person) {
    set(person, {});
    unused_.push_back(entry_of_[person]);
    flip(person);
  }

  // In the order of their ids. `visit` may add and remove others; it sees whoever is infected at their turn.
  template <class Visit>
  void for_each_infected(Visit visit) const {
    for (std::size_t word = 0; word < infected_.size(); ++word) {
      for (std::uint64_t left = ~std::uint64_t{0}; (infected_[word] & left) != 0;) {
        const int bit = std::countr_zero(infected_[word] & left);
        left = ~std::uint64_t{1} << bit;
        visit(id_at<VertexId>(64 * word + static_cast<std::size_t>(bit)));
      }
    }
  }

 private:
  struct Entry {
    Transmission transmission;
    std::vector<VertexId> takers;
  };

  void flip(VertexId person) {
    infected_[index_of(person) / 64] ^= std::uint64_t{1} << index_of(person) % 64;
  }
  void add(VertexId person) {
    if (unused_.empty()) {
      unused_.push_back(static_cast<std::uint32_t>(entries_.size()));
      entries_.emplace_back();
    }
    entry_of_[person] = unused_.back();
    unused_.pop_back();
    flip(person);
  }

  IdVector<VertexId, std::uint32_t> entry_of_;
  std::vector<std::uint64_t> infected_;  // a bit for each person, which stays in the cache
  std::vector<Entry> entries_;
  std::vector<std::uint32_t> unused_;
};

}  // namespace pathmill
