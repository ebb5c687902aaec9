// A two-level distribution sort. The first level deals the contacts to blocks of neighbouring people, few
// enough for the write positions to stay in cache. The second sorts one block at a time, also in cache.
#include "kernels/contacts/index/contact_index.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <span>
#include <stdexcept>
#include <tuple>

#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

constexpr int block_count_bits = 10;
constexpr std::size_t time_bins = 4096;
constexpr std::size_t moves_per_contact = 4;
constexpr std::size_t most_chunks = 256;
constexpr std::size_t least_chunk_rows = 1 << 16;
constexpr double least_share_of_absence = 1.0 / 32;  // of the time in which a person has contacts

enum class OwnedEnds : std::uint8_t { sources, targets, both };

// One thread's scratch memory for the second level.
class BlockSorter {
 public:
  // The slots of a block by equal bins of time, within which they keep their order.
  const Buffer<std::uint32_t>& roughly_by_time(std::span<const Instant> times) {
    double first = Instant::never().value;
    double last = Instant::always().value;
    for (const Instant time : times) {
      first = std::min(first, time.value);
      last = std::max(last, time.value);
    }
    const double range = last - first;
    const double bins_per_unit = range > 1e-200 && range < 1e200 ? (time_bins - 1) / range : 0;
    const auto bin_of = [&](Instant time) {
      return bins_per_unit > 0 ? static_cast<std::uint16_t>((time.value - first) * bins_per_unit)
                               : std::uint16_t{0};
    };
    bins_.resize(times.size());
    next_slot.assign(time_bins, 0);
    for (std::size_t slot = 0; slot < times.size(); ++slot) bins_[slot] = bin_of(times[slot]);
    for (const std::uint16_t bin : bins_) ++next_slot[bin];
    std::exclusive_scan(next_slot.begin(), next_slot.end(), next_slot.begin(), 0U);
    order_.resize(times.size());
    for (std::uint32_t slot = 0; slot < times.size(); ++slot) order_[next_slot[bins_[slot]]++] = slot;
    return order_;
  }

  // Sorts one person's contacts, which are mostly in order, by time. Equal times keep their order.
  void finish(std::span<Instant> times, Neighbour* others) {
    std::size_t moves = 0;
    for (std::size_t slot = 1; slot < times.size(); ++slot) {
      for (std::size_t at = slot; at > 0 && times[at] < times[at - 1]; --at, ++moves) {
        std::swap(times[at], times[at - 1]);
        std::swap(others[at], others[at - 1]);
      }
      if (moves > moves_per_contact * times.size()) return sort_anew(times, others);
    }
  }

  Buffer<Instant> unsorted_times;
  Buffer<Neighbour> unsorted_neighbours;
  std::vector<std::uint32_t> next_slot;

 private:
  void sort_anew(std::span<Instant> times, Neighbour* others) {
    pairs_.clear();
    for (std::size_t slot = 0; slot < times.size(); ++slot) pairs_.emplace_back(times[slot], others[slot]);
    std::stable_sort(pairs_.begin(), pairs_.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
    for (std::size_t slot = 0; slot < times.size(); ++slot)
      std::tie(times[slot], others[slot]) = pairs_[slot];
  }

  Buffer<std::uint16_t> bins_;
  Buffer<std::uint32_t> order_;
  std::vector<std::pair<Instant, Neighbour>> pairs_;
};

class AdjacencyBuilder {
 public:
  AdjacencyBuilder(const Network& network, OwnedEnds ends)
      : contacts_(*network.contacts),
        ends_(ends),
        shift_(std::clamp(static_cast<int>(std::bit_width(network.vertex_count)) - block_count_bits, 0, 16)),
        block_count_((network.vertex_count >> shift_) + 1),
        chunk_count_(std::min(most_chunks, contacts_.size() / least_chunk_rows + 1)),
        first_(network.vertex_count + 1) {}

  TemporalAdjacency build() && {
    deal(position_chunks());
    const auto threads = static_cast<std::size_t>(chunk_count_ > 1 ? omp_get_max_threads() : 1);
    parallel_chunks(block_count_, threads == 1 ? block_count_ : block_count_ / (4 * threads) + 1,
                    [&](std::size_t first, std::size_t last) {
                      BlockSorter sorter;
                      for (std::size_t block = first; block < last; ++block) sort_block(block, sorter);
                    });
    return {std::move(first_), std::move(time_), std::move(neighbour_)};
  }

 private:
  template <class Visit>
  void for_each_end(std::size_t chunk, Visit visit) const {
    const auto first_row = [&](std::size_t at) { return id_at<RowId>(contacts_.size() * at / chunk_count_); };
    for (const RowId row : IdRange<RowId>(first_row(chunk), first_row(chunk + 1))) {
      const VertexId source = contacts_.source[row];
      const VertexId target = contacts_.target[row];
      if (source == target) continue;
      if (ends_ != OwnedEnds::targets) visit(index_of(source), Neighbour{target, row});
      if (ends_ != OwnedEnds::sources) visit(index_of(target), Neighbour{source, row});
    }
  }

  // For each chunk of rows and each block, the slot where the chunk starts to write.
  std::vector<std::uint32_t> position_chunks() {
    std::vector<std::uint32_t> slots(chunk_count_ * block_count_);
    parallel_tasks(chunk_count_, [&](std::size_t chunk) {
      std::uint32_t* const counts = &slots[chunk * block_count_];
      for_each_end(chunk, [&](std::size_t owner, Neighbour /*any*/) { ++counts[owner >> shift_]; });
    });
    std::uint32_t total = 0;
    for (std::size_t block = 0; block < block_count_; ++block) {
      block_start_.push_back(total);
      for (std::size_t chunk = 0; chunk < chunk_count_; ++chunk)
        total += std::exchange(slots[chunk * block_count_ + block], total);
    }
    block_start_.push_back(total);
    return slots;
  }

  void deal(std::vector<std::uint32_t> slots) {
    time_.resize(block_start_.back());
    neighbour_.resize(block_start_.back());
    owner_.resize(block_start_.back());
    const std::size_t within_block = (std::size_t{1} << shift_) - 1;
    parallel_tasks(chunk_count_, [&](std::size_t chunk) {
      std::uint32_t* const next = &slots[chunk * block_count_];
      for_each_end(chunk, [&](std::size_t owner, Neighbour neighbour) {
        const std::uint32_t slot = next[owner >> shift_]++;
        time_[slot] = contacts_.time[neighbour.row];
        neighbour_[slot] = neighbour;
        owner_[slot] = static_cast<std::uint16_t>(owner & within_block);
      });
    });
  }

  void sort_block(std::size_t block, BlockSorter& sorter) {
    const std::uint32_t start = block_start_[block];
    const std::uint32_t size = block_start_[block + 1] - start;
    const std::uint16_t* const owners = owner_.data() + start;
    sorter.unsorted_times.resize(size);
    sorter.unsorted_neighbours.resize(size);
    std::copy_n(time_.data() + start, size, sorter.unsorted_times.data());
    std::copy_n(neighbour_.data() + start, size, sorter.unsorted_neighbours.data());
    const Buffer<std::uint32_t>& order = sorter.roughly_by_time(sorter.unsorted_times);

    auto& next = sorter.next_slot;
    const std::size_t first_person = block << shift_;
    next.assign(std::min(std::size_t{1} << shift_, first_.size() - first_person), 0);
    for (const std::uint16_t owner : std::span(owners, size)) ++next[owner];
    std::exclusive_scan(next.begin(), next.end(), next.begin(), start);
    std::copy(next.begin(), next.end(), &first_[first_person]);
    for (const std::uint32_t from : order) {
      const std::uint32_t slot = next[owners[from]]++;
      time_[slot] = sorter.unsorted_times[from];
      neighbour_[slot] = sorter.unsorted_neighbours[from];
    }
    for (std::size_t person = 0; person < next.size(); ++person) {
      const std::uint32_t first = first_[first_person + person];
      sorter.finish({time_.data() + first, time_.data() + next[person]}, neighbour_.data() + first);
    }
  }

  const ContactTable& contacts_;
  OwnedEnds ends_;
  int shift_;  // a block has 2^shift_ people
  std::size_t block_count_;
  std::size_t chunk_count_;
  std::vector<std::uint32_t> block_start_;
  std::vector<std::uint32_t> first_;
  Buffer<Instant> time_;
  Buffer<Neighbour> neighbour_;
  Buffer<std::uint16_t> owner_;  // within the block
};

struct StampRounding {
  Frozen<std::size_t, Duration> error;

  template <class Visit>
  void arrays(Visit visit) {
    visit("error", error);
  }
};

struct StampSpan {
  Frozen<std::size_t, double> extent;
  Frozen<std::size_t, TimeBuckets> buckets;

  template <class Visit>
  void arrays(Visit visit) {
    visit("extent", extent);
    visit("buckets", buckets);
  }
};

StampSpan measure_span(const ContactTable& contacts, bool has_ends) {
  double extent = 0;
  for (const Instant time : contacts.time) extent = std::max(extent, std::abs(time.value));
  for (const Instant time : contacts.end) extent = std::max(extent, std::abs(time.value));
  return {std::vector{extent}, std::vector{has_ends ? TimeBuckets() : TimeBuckets(contacts)}};
}

ContactEnds gather_ends(const ContactTable& contacts, const TemporalAdjacency& adjacency) {
  const std::size_t slots = adjacency.time.size();
  Buffer<Instant> ends(slots);
  parallel_for(slots, [&](std::size_t slot) { ends[slot] = contacts.end[adjacency.neighbour[slot].row]; });
  const auto latest_of_each = [](const Buffer<Instant>& times, std::size_t size) {
    Buffer<Instant> latest((times.size() + size - 1) / size);
    parallel_for(latest.size(), [&](std::size_t at) {
      latest[at] =
          *std::max_element(&times[at * size], times.data() + std::min(times.size(), (at + 1) * size));
    });
    return latest;
  };
  Buffer<Instant> latest = latest_of_each(ends, ContactEnds::block_size);
  Buffer<Instant> latest_of_run = latest_of_each(latest, ContactEnds::run_size / ContactEnds::block_size);
  std::vector<Duration> longest(adjacency.first.size() - 1);
  parallel_for(longest.size(), [&](std::size_t person) {
    for (std::size_t slot = adjacency.first[person]; slot < adjacency.first[person + 1]; ++slot)
      longest[person] = std::max(longest[person], ends[slot] - adjacency.time[slot]);
  });
  Buffer<std::uint32_t> first_absence;
  Buffer<Absence> absences;
  gather_lists(longest.size(), first_absence, absences, [&](std::size_t person, std::vector<Absence>& own) {
    const std::size_t first = adjacency.first[person];
    const std::size_t last = adjacency.first[person + 1];
    Instant present_until = Instant::always();
    for (std::size_t slot = first; slot < last; ++slot) {
      const Duration span = adjacency.time[last - 1] - adjacency.time[first];
      if (adjacency.time[slot] - present_until > span * least_share_of_absence)
        own.push_back({present_until, adjacency.time[slot]});
      present_until = std::max(present_until, ends[slot]);
    }
    own.push_back({present_until, Instant::never()});
  });
  return {std::move(ends),    std::move(latest),        std::move(latest_of_run),
          std::move(longest), std::move(first_absence), std::move(absences)};
}

}  // namespace

bool has_lasting_contacts(const ContactTable& contacts) {
  return !contacts.end.empty() && (contacts.open_end || contacts.end != contacts.time);
}

// Whole stamps are exact. Others are each off by up to half a unit in the last place, and so is their gap.
Duration rounding_of_stamps(const std::vector<Instant>& times, Duration shift) {
  double largest = 0;
#pragma omp parallel for reduction(max : largest) if (times.size() > least_chunk_rows)
  for (const Instant time : times) {
    const double size = std::abs((time + shift).value);
    const bool has_fraction = size < 0x1p52 && static_cast<double>(static_cast<std::int64_t>(size)) != size;
    if (has_fraction) largest = std::max(largest, size);
  }
  return {largest == 0 ? 0 : 1.5 * (std::nextafter(largest, 0x1p53) - largest)};
}

ContactIndex index_contacts(const Network& network, ArrayStore& store) {
  const ContactTable& contacts = *network.contacts;
  if (contacts.size() >= std::size_t{1} << 31)
    throw std::length_error("a network may have at most 2,147,483,647 contacts; split it by time");
  const auto adjacency = [&](const char* name, OwnedEnds ends) {
    return store.find_or_build(name, [&] { return AdjacencyBuilder(network, ends).build(); });
  };
  ContactIndex index;
  if (contacts.directed) {
    index.outgoing = adjacency("contacts/outgoing", OwnedEnds::sources);
    index.incoming = adjacency("contacts/incoming", OwnedEnds::targets);
  } else {
    index.outgoing = index.incoming = adjacency("contacts/undirected", OwnedEnds::both);
  }
  const auto measure_rounding = [&] { return StampRounding{std::vector{rounding_of_stamps(contacts.time)}}; };
  index.rounding = store.find_or_build("contacts/rounding", measure_rounding).error[0];
  index.has_ends = has_lasting_contacts(contacts);
  const StampSpan span =
      store.find_or_build("contacts/span", [&] { return measure_span(contacts, index.has_ends); });
  index.extent = span.extent[0];
  index.buckets = span.buckets[0];
  if (!index.has_ends) return index;
  const auto ends = [&](const char* name, const TemporalAdjacency& of) {
    return store.find_or_build(name, [&] { return gather_ends(contacts, of); });
  };
  index.outgoing_ends = ends("contacts/ends_outgoing", index.outgoing);
  index.incoming_ends =
      contacts.directed ? ends("contacts/ends_incoming", index.incoming) : index.outgoing_ends;
  return index;
}

}  // namespace pathmill
