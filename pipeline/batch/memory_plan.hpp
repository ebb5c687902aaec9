// Divides --memory among searches, buffers and scratch space.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "kernels/model/network.hpp"
#include "kernels/model/support/array_store.hpp"

namespace pathmill {

struct MemoryPlan {
  std::size_t searches;  // all threads together, or one query alone
  std::size_t buffer;    // answers that wait for their turn
  std::size_t scratch;   // of one solver
};

// Splits the memory of a run. What the data takes is estimated and not measured, because the split decides
// which queries are undecided, and so must not depend on the threads, the shard or the allocator.
inline MemoryPlan plan_memory(std::uint64_t total, const Network& network, const ArrayStore& store,
                              std::size_t query_count) {
  constexpr std::size_t mebibyte = std::size_t{1} << 20;
  constexpr std::size_t program = 40 * mebibyte;  // with its libraries and the writer
  constexpr std::size_t bytes_for_an_edge = 100;
  constexpr std::size_t bytes_for_a_contact = 50;
  constexpr std::size_t bytes_for_a_query = 48;
  const std::size_t edges = network.edges ? network.edges->size() : 0;
  const std::size_t contacts = network.contacts ? network.contacts->size() : 0;
  const std::size_t buffer = std::clamp<std::size_t>(total / 16, 4 * mebibyte, 256 * mebibyte);
  const std::size_t scratch = 4 * mebibyte + 200 * network.vertex_count + bytes_for_a_contact * contacts;
  std::size_t data =
      program + edges * bytes_for_an_edge + contacts * bytes_for_a_contact + query_count * bytes_for_a_query;
  for (const auto& [name, array] : store.arrays()) data += array.bytes.size();
  const std::size_t left = total - std::min<std::size_t>(total, data + buffer + scratch);
  // The last third is for further solvers, and for what the heap does not give back.
  return {std::max<std::size_t>(left / 3 * 2, total / 8), buffer, scratch};
}

}  // namespace pathmill
