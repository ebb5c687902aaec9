#include "kernels/roads/timed/model/labels.hpp"

#include <algorithm>
#include <new>

namespace pathmill::timed {
namespace {

// A bisection without branches, which would be mispredicted.
std::size_t count_cheaper(std::span<const Labels::FrontEntry> front_of, Cost cost) {
  if (front_of.empty()) return 0;
  std::size_t low = 0;
  for (std::size_t width = front_of.size(); width > 1; width -= width / 2)
    low += front_of[low + width / 2].cost < cost ? width / 2 : 0;
  return low + (front_of[low].cost < cost ? 1 : 0);
}

}  // namespace

std::optional<Schedule> best_schedule_of(const IdBuffer<LabelId, Label>& labels,
                                         std::span<const LabelId> arrivals, const Traffic& traffic,
                                         const Trip& trip) {
  if (arrivals.empty()) return std::nullopt;
  const auto total = [&](LabelId id) {
    return labels[id].cost + trip.paid_until(traffic, labels[id].arrive);
  };
  LabelId best = *std::min_element(arrivals.begin(), arrivals.end(),
                                   [&](LabelId a, LabelId b) { return total(a) < total(b); });
  const Cost least = total(best);
  for (const LabelId id : arrivals)
    best = is_better(total(id), labels[id].arrive, least, labels[best].arrive) ? id : best;
  Schedule schedule{{}, total(best), labels[best].arrive};
  for (LabelId id = best; labels[id].parent != no_id<LabelId>; id = labels[id].parent)
    schedule.legs.push_back({labels[id].arc, labels[id].leave});
  std::reverse(schedule.legs.begin(), schedule.legs.end());
  return schedule;
}

LabelId Labels::start(VertexId source, Instant now) {
  work_ = 0;
  labels_.clear();
  fronts_.clear();
  entries_.clear();
  return add({Cost{}, now, now, source, no_id<ArcId>, no_id<LabelId>});
}

LabelId Labels::add(const Label& label) {
  constexpr std::size_t moves_per_operation = 64;
  ++work_;
  Front front = fronts_[label.vertex];
  const std::span<const FrontEntry> old = front_of(label.vertex);
  const std::size_t place = count_cheaper(old, label.cost);
  if (place > 0 && old[place - 1].arrive <= label.arrive) return no_id<LabelId>;
  if (place < old.size() && old[place].cost == label.cost && old[place].arrive <= label.arrive) {
    prefer_leaving_first(labels_, old[place].label, label);
    return no_id<LabelId>;
  }
  work_ += (old.size() - place) / moves_per_operation;
  std::size_t kept = place;
  for (; kept < old.size() && old[kept].arrive >= label.arrive; ++kept)
    labels_[old[kept].label].is_dominated = true;

  if (kept == place && front.size == front.capacity) grow(front);
  FrontEntry* const row = entries_.data() + front.first;
  if (kept == place) {
    std::copy_backward(row + kept, row + front.size, row + front.size + 1);
  } else if (kept > place + 1) {
    std::copy(row + kept, row + front.size, row + place + 1);
  }
  const auto id = id_at<LabelId>(labels_.size());
  if (id == no_id<LabelId>) throw std::bad_alloc();
  row[place] = {label.cost, label.arrive, id};
  front.size = static_cast<std::uint32_t>(front.size + 1 + place - kept);
  fronts_.set(label.vertex, front);
  labels_.push_back(label);
  return id;
}

bool Labels::has_better(VertexId vertex, Cost cost, Instant arrive) const {
  const std::size_t place = count_cheaper(front_of(vertex), cost);
  return place > 0 && front_of(vertex)[place - 1].arrive <= arrive;
}

void Labels::grow(Front& front) {
  const std::size_t first = entries_.size();
  front.capacity = std::max(2U, 2 * front.capacity);
  entries_.resize(first + front.capacity);
  std::copy_n(entries_.data() + front.first, front.size, entries_.data() + first);
  front.first = first;
}

std::optional<Schedule> Labels::best_schedule(const Traffic& traffic, const Trip& trip) const {
  std::vector<LabelId> arrivals;
  for (const FrontEntry& entry : front_of(trip.target)) arrivals.push_back(entry.label);
  return best_schedule_of(labels_, arrivals, traffic, trip);
}

std::size_t Labels::bytes() const {
  return 2 *
         (labels_.size() * (sizeof(Label) + sizeof(Queued<LabelId>)) + entries_.size() * sizeof(FrontEntry));
}

}  // namespace pathmill::timed
