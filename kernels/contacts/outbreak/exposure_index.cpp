#include "kernels/contacts/outbreak/exposure_index.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <span>
#include <tuple>

#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

const double* own_values(const ContactTable& contacts, const std::string& name, double most,
                         const std::string& range, std::string& fault) {
  const NamedColumn* column = contacts.columns.find(name);
  if (column == nullptr || (column->is_text() && column->dictionary.empty())) return nullptr;
  const std::string whose = "the contacts' column '" + name + "' ";
  if (column->is_text()) {
    fault = whose + "holds text; give plain numbers";
    return nullptr;
  }
  const auto& values = column->numbers;
  const auto bad =
      std::find_if(values.begin(), values.end(), [&](double value) { return value < 0 || value > most; });
  if (bad != values.end())
    fault = whose + "is not " + range + " in row " + std::to_string(bad - values.begin());
  return values.data();
}

double weight_of(const ContactHazards& hazards, Exposure sort, RowId row) {
  if (sort == Exposure::instant) return 1;
  if (sort == Exposure::own_instant) return hazard_of(hazards.probability[index_of(row)]);
  const double length = (hazards.contacts->end[row] - hazards.contacts->time[row]).value;
  return sort == Exposure::interval ? length : std::min(length * hazards.rate[index_of(row)], certain_hazard);
}

void order_ties(const ContactHazards& hazards, Exposure sort, std::span<ExposureSlot> slots) {
  const auto key = [&](const ExposureSlot& slot) {
    return std::tuple(slot.other, weight_of(hazards, sort, slot.row),
                      lasts(sort) ? hazards.contacts->end[slot.row].value : 0);
  };
  for (auto first = slots.begin(); first != slots.end();) {
    const auto last =
        std::find_if(first, slots.end(), [&](const ExposureSlot& slot) { return slot.time != first->time; });
    if (last - first > 1)
      std::stable_sort(first, last,
                       [&](const ExposureSlot& a, const ExposureSlot& b) { return key(a) < key(b); });
    first = last;
  }
}

ExposureList list_exposures(const ContactHazards& hazards, const TemporalAdjacency& adjacency,
                            Exposure sort) {
  const ContactTable& contacts = *hazards.contacts;
  const auto for_each_slot = [&](std::size_t person, const auto& visit) {
    for (std::size_t slot = adjacency.first[person]; slot < adjacency.first[person + 1]; ++slot) {
      const auto [other, row] = adjacency.neighbour[slot];
      if (hazards.sort_of(row) == sort && (lasts(sort) || !contacts.open_end))
        visit(ExposureSlot{adjacency.time[slot], other, row});
    }
  };
  const std::size_t people = adjacency.first.size() - 1;
  ExposureList list;
  list.first = offsets_of(people, [&](std::size_t person) {
    std::size_t count = 0;
    for_each_slot(person, [&](const ExposureSlot& /*any*/) { ++count; });
    return count;
  });
  list.slots.resize(list.first.back());
  if (sort != Exposure::instant) list.total_weight.resize(list.slots.size());
  constexpr std::size_t gap = ExposureList::signpost_gap;
  list.signpost_time.resize((list.slots.size() + gap - 1) / gap);
  if (lasts(sort)) list.signpost_end.resize(list.signpost_time.size());
  parallel_for(people, [&](std::size_t person) {
    const std::size_t first = list.first[person];
    std::size_t last = first;
    for_each_slot(person, [&](const ExposureSlot& slot) { list.slots[last++] = slot; });
    order_ties(hazards, sort, {list.slots.data() + first, last - first});
    double total = 0;
    Instant latest = Instant::always();
    for (std::size_t slot = first; slot < last; ++slot) {
      const RowId row = list.slots[slot].row;
      if (sort != Exposure::instant) list.total_weight[slot] = total += weight_of(hazards, sort, row);
      if (lasts(sort)) latest = std::max(latest, contacts.end[row]);
      if (slot % gap != 0) continue;
      list.signpost_time[slot / gap] = list.slots[slot].time;
      if (lasts(sort)) list.signpost_end[slot / gap] = latest;
    }
  });
  return list;
}

}  // namespace

double hazard_of(double probability) { return std::min(-std::log1p(-probability), certain_hazard); }

ContactHazards::ContactHazards(const ContactTable& table) : contacts(&table) {
  probability = own_values(table, "probability", 1, "from 0 to 1", fault);
  rate = own_values(table, "rate", DBL_MAX, "finite and at least 0", fault);
  for (const RowId row : table.time.ids()) {
    const Exposure sort = sort_of(row);
    if (table.source[row] != table.target[row] && (lasts(sort) || !table.open_end))
      has_sort[index_of(sort)] = true;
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
  for (const Exposure sort : all_exposures) {
    if (hazards.has(sort)) lists[index_of(sort)] = list_exposures(hazards, index.outgoing, sort);
  }
}

}  // namespace pathmill
