#include "jobs/roads/matrix/gathered_pairs.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

namespace pathmill {
namespace {

std::size_t golden_stride(std::size_t count) {
  std::size_t stride = count * 618 / 1000 + 1;
  while (std::gcd(stride, count) != 1) ++stride;
  return stride;
}

double time_at(const KeptPairs& pairs, std::size_t place) {
  return pairs.cells.layer(MatrixRows::time_layer)[place];
}

// `to` has room for the cells.
void copy_pair(const KeptPairs& from, std::size_t place, std::uint32_t column, KeptPairs& to) {
  for (std::size_t layer = 0; layer < from.cells.layer_count(); ++layer)
    to.cells.at(layer, 0, to.columns.size()) = from.cells.layer(layer)[place];
  to.columns.push_back(column);
}

}  // namespace

GatheredPairs::GatheredPairs(std::span<const VertexId> origins, std::size_t destination_count,
                             PairLimits limits)
    : limits_(limits),
      origin_count_(origins.size()),
      columns_(destination_count),
      stride_(golden_stride(destination_count)),
      wanted_(limits.nearest < destination_count ? limits.nearest : 0),
      nearest_(origins.size() * wanted_, std::numeric_limits<double>::infinity()),
      radius_(limits.within) {
  for (std::size_t origin = 0; origin < origins.size(); ++origin) {
    if (origins[origin] == no_id<VertexId>) std::ranges::fill(nearest_of(origin), 0);
  }
}

// Ties are kept, so the result does not depend on the order of the searches. All that can fail comes before
// the heaps change.
KeptPairs GatheredPairs::keep_nearest(const KeptPairs& found) {
  const std::scoped_lock lock(mutex_);
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < found.columns.size(); ++place) {
    if (time_at(found, place) <= nearest_of(found.columns[place]).front()) places.push_back(place);
  }
  KeptPairs kept;
  kept.cells.reshape(found.cells.layer_count(), 1, places.size());
  for (const std::size_t place : places) copy_pair(found, place, found.columns[place], kept);
  for (const std::size_t place : places) {
    const std::span<double> heap = nearest_of(found.columns[place]);
    std::ranges::pop_heap(heap);
    heap.back() = time_at(found, place);
    std::ranges::push_heap(heap);
  }
  news_ += places.size();
  if (16 * news_ >= origin_count_) {
    news_ = 0;
    double worst = 0;
    for (std::size_t origin = 0; origin < origin_count_; ++origin)
      worst = std::max(worst, nearest_of(origin).front());
    radius_ = std::min(limits_.within, worst);
  }
  return kept;
}

void GatheredPairs::search_once(std::size_t destination, const SearchColumn& search,
                                const std::atomic<bool>& stop) {
  Column& column = columns_[destination];
  const std::scoped_lock lock(column.mutex);
  if (column.is_done) return;
  KeptPairs found = search(destination, radius_);
  if (stop) return;
  column.pairs = wanted_ > 0 ? keep_nearest(found) : std::move(found);
  column.is_done = true;
}

void GatheredPairs::sort_by_origin() {
  const std::scoped_lock lock(mutex_);
  if (is_complete_) return;
  by_origin_.assign(origin_count_, {});
  for (std::uint32_t destination = 0; destination < columns_.size(); ++destination) {
    const std::vector<std::uint32_t>& origins = columns_[destination].pairs.columns;
    for (std::uint32_t place = 0; place < origins.size(); ++place)
      by_origin_[origins[place]].push_back({destination, place});
  }
  is_complete_ = true;
}

bool GatheredPairs::complete(const SearchColumn& search, const std::atomic<bool>& stop) {
  if (is_complete_) return true;
  for (std::size_t turn = 0; !stop && (turn = next_++) < columns_.size();)
    search_once(turn * stride_ % columns_.size(), search, stop);
  // Waits for the other workers, and makes up for any that has failed.
  for (std::size_t destination = 0; destination < columns_.size() && !stop; ++destination)
    search_once(destination, search, stop);
  if (stop) return false;
  sort_by_origin();
  return true;
}

KeptPairs GatheredPairs::of_origin(std::size_t origin) const {
  std::vector<Cell> cells = by_origin_[origin];
  std::ranges::stable_sort(cells, {},
                           [&](Cell cell) { return time_at(columns_[cell.destination].pairs, cell.place); });
  cells.resize(std::min(cells.size(), limits_.nearest));
  KeptPairs kept;
  kept.cells.reshape(columns_.front().pairs.cells.layer_count(), 1, cells.size());
  for (const Cell cell : cells)
    copy_pair(columns_[cell.destination].pairs, cell.place, cell.destination, kept);
  return kept;
}

}  // namespace pathmill
