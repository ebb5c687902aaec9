#include "kernels/contacts/instants/reached_table.hpp"

#include <algorithm>
#include <utility>

namespace pathmill {
namespace {

// Where any chain will do, so many of a person's longer walks are tried as well.
constexpr std::uint32_t longer_walks_to_try = 32;

}  // namespace

void ReachedTable::reset(ChainObjective objective, Kernel kernel,
                         std::optional<std::span<const VertexId>> wanted) {
  for (const Entry& entry : entries_) position_[entry.person] = 0;
  entries_.clear();
  objective_ = objective;
  kernel_ = kernel;
  wants_everyone_ = !wanted;
  missing_ = wanted ? wanted->size() : position_.size();
  step_count_ = 0;
  for (const VertexId person : wanted.value_or(std::span<const VertexId>())) {
    entries_.push_back({person, {{}, false, 1, kernel}});
    position_[person] = static_cast<std::uint32_t>(entries_.size());
  }
}

void ReachedTable::start_again() {
  if (wants_everyone_) return reset(objective_, kernel_, std::nullopt);
  for (Entry& entry : entries_) entry = {entry.person, {{}, false, 1, kernel_}};
  missing_ = entries_.size();
  step_count_ = 0;
}

std::vector<ReachedTable::Entry> ReachedTable::reopen() {
  std::vector<Entry> reopened;
  for (Entry& entry : entries_) {
    if (entry.hops == 0 || entry.result.is_decided) continue;
    reopened.push_back(entry);
    entry.hops = entry.tries = 0;
    entry.last_row = no_id<RowId>;
  }
  missing_ = reopened.size();
  return reopened;
}

void ReachedTable::restore(std::vector<Entry> reopened) {
  for (Entry& entry : reopened) entries_[position_[entry.person] - 1] = std::move(entry);
}

ReachedTable::Entry* ReachedTable::enter(VertexId person, Hops hops, Instant arrival, Duration tolerance) {
  if (position_[person] == 0) {
    entries_.push_back({person, {{}, false, hops, kernel_}});
    position_[person] = static_cast<std::uint32_t>(entries_.size());
  }
  Entry& entry = entries_[position_[person] - 1];
  if (entry.hops == 0) {
    --missing_;
    entry.result.least_hops = entry.hops = hops;
    entry.arrival = arrival;
  } else if (is_timed() && arrival < entry.arrival - tolerance &&
             (objective_ == ChainObjective::earliest_arrival || hops == entry.hops)) {
    entry.hops = hops;
    entry.arrival = arrival;
    entry.result.is_decided = false;
  }
  // A forced kernel has to find its own chain.
  if (entry.result.is_decided || kernel_ != Kernel::cascade) return nullptr;
  if (objective_ == ChainObjective::any_chain)
    return hops == entry.hops || entry.tries++ < longer_walks_to_try ? &entry : nullptr;
  return hops == entry.hops && (!is_timed() || arrival <= entry.arrival + tolerance) ? &entry : nullptr;
}

void ReachedTable::offer(Entry& entry, VertexId source, Chain walk) {
  const auto is_source = [&](const Step& step) { return step.vertex == source; };
  if (std::any_of(walk.begin(), walk.end(), is_source) || !is_chain(walk)) return;
  step_count_ += walk.size() - entry.result.chain.size();
  entry.result.chain = std::move(walk);
  entry.result.is_decided = true;
}

}  // namespace pathmill
