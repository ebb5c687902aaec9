// Translates between vertices and the user's ids for them.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "io/tables/id_column.hpp"
#include "io/tables/ids/similar_ids.hpp"
#include "kernels/model/ids.hpp"

namespace pathmill {

// The user's id of each vertex, and the way back. Vertices are numbered by rising id.
class VertexIds {
 public:
  VertexIds() : VertexIds(IdColumn{}) {}
  // The ids must rise strictly: integers by value, texts by their bytes.
  explicit VertexIds(IdColumn rising, IdRule rule = IdRule::unstated);
  // The integers from `first` on.
  static VertexIds counting(std::size_t count, std::int64_t first = 0);

  std::size_t size() const { return column().size(); }
  const IdColumn& column() const { return shared_->ids; }  // row index_of(vertex) is that vertex's id
  IdRule rule() const { return rule_; }
  std::string text(VertexId vertex) const { return column().text(index_of(vertex)); }

  // These return no_id for an id that no vertex has. The integer 12 and the text "12" are one id.
  // Under `--ids loose`, so are ids that are alike.
  VertexId find(std::string_view id) const;
  VertexId find(std::int64_t id) const;
  VertexId find(const IdColumn& ids, std::size_t row) const;

  // For an id that `find` does not know. If it is like a vertex's id, and `--ids` does not say what that
  // means, returns the cause and the remedy. Otherwise the id lies outside the network, and the result is
  // empty.
  std::string near_miss(std::string_view unknown) const { return shared_->similar.match(unknown).problem; }

 private:
  // Copies share the ids, and the index of those that are alike.
  struct Shared {
    Shared(IdColumn rising, IdRule rule) : ids(std::move(rising)), similar(ids, rule) {}
    IdColumn ids;
    SimilarIds similar;
  };

  VertexId find_exactly(std::string_view id) const;
  VertexId find_integer(std::int64_t bits) const;

  std::shared_ptr<const Shared> shared_;
  IdRule rule_;
};

}  // namespace pathmill
