#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "io/tables/id_column.hpp"
#include "kernels/model/ids.hpp"

namespace pathmill {

// The user's id of each vertex, and the way back. Vertices are numbered by rising id.
class VertexIds {
 public:
  VertexIds() = default;
  // The ids must rise strictly: integers by value, texts by their bytes.
  explicit VertexIds(IdColumn rising) : ids_(std::move(rising)) {}
  // The integers from `first` on.
  static VertexIds counting(std::size_t count, std::int64_t first = 0);

  std::size_t size() const { return ids_.size(); }
  const IdColumn& column() const { return ids_; }  // row index_of(vertex) is that vertex's id
  std::string text(VertexId vertex) const { return ids_.text(index_of(vertex)); }

  // These return no_id for an id that no vertex has. The integer 12 and the text "12" are one id.
  VertexId find(std::string_view id) const;
  VertexId find(std::int64_t id) const;
  VertexId find(const IdColumn& ids, std::size_t row) const;

 private:
  VertexId find_integer(std::int64_t bits) const;

  IdColumn ids_;
};

}  // namespace pathmill
