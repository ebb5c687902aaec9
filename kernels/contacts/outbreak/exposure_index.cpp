#include "kernels/contacts/outbreak/exposure_index.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <span>
#include <tuple>

#include "kernels/contacts/index/repeated_reports.hpp"
#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

// The cells of a column of numbers from 0 to `most`, or null. Any other cell sets `fault`.
const double* checked_cells(const Columns& columns, const std::string& owner, const std::string& name,
                            double most, std::string& fault) {
  const NamedColumn* column = columns.find(name);
  if (column == nullptr || (column->is_text() && column->dictionary.empty())) return nullptr;
  const std::string whose = "the " + owner + " column '" + name + "' ";
  if (column->is_text()) {
    fault = whose + "holds text; give plain numbers";
    return nullptr;
  }
  const auto& values = column->numbers;
  const auto bad =
      std::find_if(values.begin(), values.end(), [&](double value) { return value < 0 || value > most; });
  if (bad != values.end())
    fault = whose + (most == 1 ? "is not from 0 to 1" : "is not finite and at least 0") + " in row " +
            std::to_string(bad - values.begin());
  return values.data();
}

double weight_of(const ContactHazards& hazards, Exposure sort, VertexId giver, const ContactSlot& slot) {
  if (sort == Exposure::instant) return 1;
  const double factor = hazards.factor(giver, slot.other);
  if (sort == Exposure::own_instant) return hazard_of(hazards.probability[index_of(slot.row)] * factor);
  const double length = (hazards.contacts->end[slot.row] - slot.time).value;
  return length * factor * (sort == Exposure::interval ? 1 : hazards.rate[index_of(slot.row)]);
}

void order_ties(const ContactHazards& hazards, Exposure sort, VertexId giver, std::span<ContactSlot> slots) {
  const auto key = [&](const ContactSlot& slot) {
    return std::tuple(slot.other, weight_of(hazards, sort, giver, slot),
                      lasts(sort) ? hazards.contacts->end[slot.row].value : 0, slot.row);
  };
  for (auto first = slots.begin(); first != slots.end();) {
    const auto last =
        std::find_if(first, slots.end(), [&](const ContactSlot& slot) { return slot.time != first->time; });
    if (last - first > 1)
      std::sort(first, last, [&](const ContactSlot& a, const ContactSlot& b) { return key(a) < key(b); });
    first = last;
  }
}

// A contact starts at its cell in `starts`, unless that is empty.
ContactList list_contacts(const ContactHazards& hazards, const TemporalAdjacency& adjacency, Exposure sort,
                          const IdVector<RowId, Instant>& starts) {
  const ContactTable& contacts = *hazards.contacts;
  const auto for_each_slot = [&](std::size_t person, const auto& visit) {
    for (std::size_t slot = adjacency.first[person]; slot < adjacency.first[person + 1]; ++slot) {
      const auto [other, row] = adjacency.neighbour[slot];
      const Instant start = starts.empty() ? adjacency.time[slot] : starts[row];
      if (hazards.sort_of(row) == sort && (lasts(sort) || !contacts.open_end) && start != Instant::never())
        visit(ContactSlot{start, other, row});
    }
  };
  const std::size_t people = adjacency.first.size() - 1;
  ContactList list;
  list.first = offsets_of(people, [&](std::size_t person) {
    std::size_t count = 0;
    for_each_slot(person, [&](const ContactSlot& /*any*/) { ++count; });
    return count;
  });
  list.slots.resize(list.first.back());
  if (sort != Exposure::instant) list.total_weight.resize(list.slots.size());
  constexpr std::size_t gap = ContactList::signpost_gap;
  list.signpost_time.resize((list.slots.size() + gap - 1) / gap);
  if (lasts(sort)) list.signpost_end.resize(list.signpost_time.size());
  parallel_for<VertexId>(people, [&](VertexId person) {
    const std::size_t first = list.first[index_of(person)];
    std::size_t last = first;
    for_each_slot(index_of(person), [&](const ContactSlot& slot) { list.slots[last++] = slot; });
    const std::span own(list.slots.data() + first, last - first);
    if (lasts(sort) && !starts.empty())
      std::sort(own.begin(), own.end(),
                [](const ContactSlot& a, const ContactSlot& b) { return a.time < b.time; });
    order_ties(hazards, sort, person, own);
    double total = 0;
    Instant latest = Instant::always();
    for (std::size_t slot = first; slot < last; ++slot) {
      if (sort != Exposure::instant)
        list.total_weight[slot] = total += weight_of(hazards, sort, person, list.slots[slot]);
      if (lasts(sort)) latest = std::max(latest, contacts.end[list.slots[slot].row]);
      if (slot % gap != 0) continue;
      list.signpost_time[slot / gap] = list.slots[slot].time;
      if (lasts(sort)) list.signpost_end[slot / gap] = latest;
    }
  });
  return list;
}

}  // namespace

double hazard_of(double probability) {
  return probability < 1 ? std::min(-std::log1p(-probability), certain_hazard) : certain_hazard;
}

ContactHazards::ContactHazards(const Network& network)
    : contacts(&network.contacts.value()), copies{contacts->repeats, {}} {
  probability = checked_cells(contacts->columns, "contacts'", "probability", 1, fault);
  rate = checked_cells(contacts->columns, "contacts'", "rate", DBL_MAX, fault);
  infectiousness = checked_cells(network.vertices.columns, "people's", "infectiousness", DBL_MAX, fault);
  susceptibility = checked_cells(network.vertices.columns, "people's", "susceptibility", DBL_MAX, fault);
  for (const VertexId person : IdRange<VertexId>(network.vertex_count))
    greatest_susceptibility = std::max(greatest_susceptibility, cell_or_one(susceptibility, person));
  if (contacts->size() > 0)
    copies.listed = {Instant::never(), Instant::always()};
  else
    copies.listed = {Instant{0}, Instant{0}};
  for (const RowId row : contacts->time.ids()) {
    const Exposure sort = sort_of(row);
    if (contacts->source[row] != contacts->target[row] && (lasts(sort) || !contacts->open_end))
      has_sort[index_of(sort)] = true;
    copies.listed = {std::min(copies.listed.from, contacts->time[row]),
                     std::max(copies.listed.until, contacts->end_of(row))};
  }
}

Exposure ContactHazards::sort_of(RowId row) const {
  const auto has_own = [&](const double* values) {
    return values != nullptr && !std::isnan(values[index_of(row)]);
  };
  if (!contacts->end.empty() && contacts->end[row] > contacts->time[row])
    return has_own(rate) ? Exposure::own_interval : Exposure::interval;
  return has_own(probability) ? Exposure::own_instant : Exposure::instant;
}

ExposureIndex::ExposureIndex(const ContactHazards& given, const ContactIndex& index)
    : hazards(given), rounding(index.rounding) {
  // The largest stamp with a fraction lies in the first copy, or in one of the last two.
  for (std::uint32_t copy = std::max(hazards.copies.count, 3U) - 2; copy < hazards.copies.count; ++copy)
    rounding = std::max(rounding, rounding_of_stamps(hazards.contacts->time, hazards.copies.shift_of(copy)));
  const IdVector<RowId, Instant> starts = counted_from(*hazards.contacts, index);
  for (const Exposure sort : all_exposures) {
    if (hazards.has(sort)) lists[index_of(sort)] = list_contacts(hazards, index.outgoing, sort, starts);
  }
}

void ExposureIndex::prepare_for(const OutbreakQuery& query, const ContactIndex& index) {
  const bool traces = query.interventions.traces();
  for (const Exposure sort : all_exposures) {
    if (traces && hazards.contacts->directed && hazards.has(sort) && incoming[index_of(sort)].empty())
      incoming[index_of(sort)] = list_contacts(hazards, index.incoming, sort, {});
  }
  const double probability = query.coupled_with.value_or(query.contagion).probability;
  if (!traces && !hazards.has_factors() &&
      hazard_of(std::max(probability, query.contagion.probability)) <= dense_hazard(Exposure::instant))
    return;
  for (ContactLists* side : {&lists, &incoming}) {
    ContactList& instants = (*side)[index_of(Exposure::instant)];
    if (!instants.empty() && instants.by_partner.empty())
      instants.by_partner = PartnerList(instants.first, instants.slots);
  }
}

}  // namespace pathmill
