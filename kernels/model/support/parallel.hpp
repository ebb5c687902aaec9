// The flat OpenMP loops of preparation. Their results never depend on the number of threads.
#pragma once

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <vector>

#include "kernels/model/support/buffer.hpp"

namespace pathmill {

// Calls body(first, last) on consecutive chunks of [0, count). An exception reaches the caller.
template <class Body>
void parallel_chunks(std::size_t count, std::size_t chunk_size, const Body& body) {
  const std::size_t chunk_count = (count + chunk_size - 1) / chunk_size;
  if (chunk_count == 1) return body(std::size_t{0}, count);
  std::exception_ptr failure;
#pragma omp parallel for schedule(dynamic) if (chunk_count > 1)
  for (std::size_t chunk = 0; chunk < chunk_count; ++chunk) {
    try {
      body(chunk * chunk_size, std::min(count, (chunk + 1) * chunk_size));
    } catch (...) {
#pragma omp critical(pathmill_failure)
      failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

inline constexpr std::size_t light_chunk = 8192;

// For many light items.
template <class Index = std::size_t, class Body>
void parallel_for(std::size_t count, const Body& body) {
  parallel_chunks(count, light_chunk, [&](std::size_t first, std::size_t last) {
    for (std::size_t index = first; index < last; ++index) body(static_cast<Index>(index));
  });
}

// For heavy items of uneven size.
template <class Body>
void parallel_tasks(std::size_t count, const Body& body) {
  parallel_chunks(count, 1, [&](std::size_t index, std::size_t /*last*/) { body(index); });
}

// Where each of `count` lists starts if they are laid end to end, and then their total size.
template <class Offset = std::uint32_t, class SizeOf>
Buffer<Offset> offsets_of(std::size_t count, const SizeOf& size_of) {
  Buffer<Offset> offsets(count + 1);
  std::vector<std::size_t> chunk_start(count / light_chunk + 2, 0);
  parallel_chunks(count, light_chunk, [&](std::size_t first, std::size_t last) {
    std::size_t sum = 0;
    for (std::size_t index = first; index < last; ++index) {
      offsets[index] = static_cast<Offset>(sum);
      sum += size_of(index);
    }
    chunk_start[first / light_chunk + 1] = sum;
  });
  for (std::size_t chunk = 1; chunk < chunk_start.size(); ++chunk)
    chunk_start[chunk] += chunk_start[chunk - 1];
  parallel_for(count, [&](std::size_t index) {
    offsets[index] =
        static_cast<Offset>(static_cast<std::size_t>(offsets[index]) + chunk_start[index / light_chunk]);
  });
  offsets[count] = static_cast<Offset>(chunk_start.back());
  return offsets;
}

// The items of key k, in rising order, are items[first[k]] up to items[first[k + 1]].
struct Buckets {
  Buffer<std::uint32_t> first;
  Buffer<std::uint32_t> items;
};

// Sorts the items 0 to item_count by key_of(item), and drops those whose key is not below key_count.
template <class KeyOf>
Buckets sort_into_buckets(std::size_t item_count, std::size_t key_count, const KeyOf& key_of) {
  Buffer<std::uint32_t> cursor(key_count);
  parallel_for(key_count, [&](std::size_t key) { cursor[key] = 0; });
  const bool is_shared = omp_get_max_threads() > 1;
  const auto advance = [&](std::size_t key) {
    return is_shared ? std::atomic_ref(cursor[key]).fetch_add(1, std::memory_order_relaxed) : cursor[key]++;
  };
  parallel_for(item_count, [&](std::size_t item) {
    if (const std::size_t key = key_of(item); key < key_count) advance(key);
  });
  Buckets buckets{offsets_of(key_count, [&](std::size_t key) { return cursor[key]; }), {}};
  buckets.items.resize(buckets.first.back());
  parallel_for(key_count, [&](std::size_t key) { cursor[key] = buckets.first[key]; });
  parallel_for(item_count, [&](std::size_t item) {
    if (const std::size_t key = key_of(item); key < key_count) {
      buckets.items[advance(key)] = static_cast<std::uint32_t>(item);
    }
  });
  if (is_shared) {
    parallel_for(key_count, [&](std::size_t key) {
      std::sort(buckets.items.data() + buckets.first[key], buckets.items.data() + buckets.first[key + 1]);
    });
  }
  return buckets;
}

// Lays `count` lists end to end. fill(index, values) appends one list to `values`, a std::vector<T>.
template <class Offset, class T, class Fill>
void gather_lists(std::size_t count, Buffer<Offset>& first, Buffer<T>& values, const Fill& fill,
                  std::size_t chunk_size = light_chunk) {
  std::vector<std::vector<T>> chunks(count / chunk_size + 1);
  Buffer<std::uint32_t> sizes(count);
  parallel_chunks(count, chunk_size, [&](std::size_t begin, std::size_t end) {
    std::vector<T> chunk;
    chunk.reserve(4 * (end - begin));
    for (std::size_t index = begin; index < end; ++index) {
      const std::size_t before = chunk.size();
      fill(index, chunk);
      sizes[index] = static_cast<std::uint32_t>(chunk.size() - before);
    }
    chunks[begin / chunk_size] = std::move(chunk);
  });
  first = offsets_of<Offset>(count, [&](std::size_t index) { return sizes[index]; });
  values.resize(static_cast<std::size_t>(first.back()));
  parallel_chunks(count, chunk_size, [&](std::size_t begin, std::size_t /*end*/) {
    const std::vector<T> chunk = std::move(chunks[begin / chunk_size]);
    std::copy(chunk.begin(), chunk.end(), values.data() + static_cast<std::size_t>(first[begin]));
  });
}

}  // namespace pathmill
