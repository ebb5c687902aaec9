#include "io/tables/ids/vertex_ids.hpp"

#include <algorithm>
#include <numeric>

#include "io/tables/ids/id_cell.hpp"

namespace pathmill {
namespace {

VertexId find_text(const TextColumn& rising, std::string_view id) {
  std::size_t low = 0;
  for (std::size_t high = rising.size(); low < high;) {
    const std::size_t middle = low + (high - low) / 2;
    if (rising[middle] < id) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low < rising.size() && rising[low] == id ? id_at<VertexId>(low) : no_id<VertexId>;
}

}  // namespace

VertexIds::VertexIds(IdColumn rising, IdRule rule)
    : shared_(std::make_shared<const Shared>(std::move(rising), rule)), rule_(rule) {}

VertexIds VertexIds::counting(std::size_t count, std::int64_t first) {
  IdColumn ids;
  ids.integers.resize(count);
  std::iota(ids.integers.begin(), ids.integers.end(), first);
  return VertexIds(std::move(ids));
}

VertexId VertexIds::find_integer(std::int64_t bits) const {
  const auto& ids = column().integers;
  if (ids.empty()) return no_id<VertexId>;
  const std::uint64_t guess = static_cast<std::uint64_t>(bits) - static_cast<std::uint64_t>(ids[0]);
  const bool has_no_gaps =
      static_cast<std::uint64_t>(ids.back()) - static_cast<std::uint64_t>(ids[0]) == ids.size() - 1;
  if (guess < ids.size() && (has_no_gaps || ids[guess] == bits)) return id_at<VertexId>(guess);
  const std::int64_t flip = column().form == IdForm::unsigned_integer ? missing_integer : 0;
  const auto found = std::lower_bound(
      ids.begin(), ids.end(), bits, [&](std::int64_t a, std::int64_t b) { return (a ^ flip) < (b ^ flip); });
  if (found == ids.end() || *found != bits) return no_id<VertexId>;
  return id_at<VertexId>(static_cast<std::size_t>(found - ids.begin()));
}

VertexId VertexIds::find(std::string_view id) const {
  const VertexId vertex = find_exactly(id);
  if (vertex != no_id<VertexId> || rule_ != IdRule::loose) return vertex;
  const std::optional<std::size_t> row = shared_->similar.match(id).row;
  return row ? id_at<VertexId>(*row) : vertex;
}

VertexId VertexIds::find_exactly(std::string_view id) const {
  if (column().is_text()) {
    const VertexId vertex = find_text(column().texts, id);
    if (vertex != no_id<VertexId> || !id.ends_with(".0")) return vertex;
    id.remove_suffix(2);
    return short_integer(id) ? find_text(column().texts, id) : vertex;
  }
  const auto whole = whole_id(id);
  if (!whole || (whole->bits < 0 && whole->is_large != (column().form == IdForm::unsigned_integer))) {
    return no_id<VertexId>;
  }
  return find_integer(whole->bits);
}

VertexId VertexIds::find(std::int64_t id) const {
  return column().form == IdForm::integer ? find_integer(id) : find(std::to_string(id));
}

VertexId VertexIds::find(const IdColumn& ids, std::size_t row) const {
  if (ids.is_blank(row)) return no_id<VertexId>;
  if (ids.is_text()) return find(ids.texts[row]);
  return ids.form == column().form ? find_integer(ids.integers[row]) : find(ids.text(row));
}

}  // namespace pathmill
