#include "kernels/generate/pairs.hpp"

#include <numeric>
#include <optional>
#include <span>

#include "kernels/model/support/random.hpp"

namespace pathmill {
namespace {

template <class Visit>
void for_each_link(const Links& links, Visit visit) {
  for (const RowId row : links.source.ids()) {
    visit(links.source[row], links.target[row]);
    if (!links.directed) visit(links.target[row], links.source[row]);
  }
}

class Neighbourhoods {
 public:
  Neighbourhoods(std::size_t vertex_count, const Links& links)
      : first_(vertex_count + 2), is_seen_(vertex_count) {
    for_each_link(links, [&](VertexId from, VertexId /*to*/) { ++first_[index_of(from) + 2]; });
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    heads_.resize(first_.back());
    for_each_link(links, [&](VertexId from, VertexId to) { heads_[first_[index_of(from) + 1]++] = to; });
  }

  // Without the centre, unless nothing else is near.
  std::span<const VertexId> around(VertexId centre, std::size_t hops) {
    if (found_.empty() || found_.front() != centre) search(centre, hops);
    return std::span(found_).subspan(found_.size() > 1 ? 1 : 0);
  }

 private:
  void search(VertexId centre, std::size_t hops) {
    for (const VertexId vertex : found_) is_seen_[index_of(vertex)] = false;
    found_ = {centre};
    is_seen_[index_of(centre)] = true;
    for (std::size_t hop = 0, next = 0; hop < hops && next < found_.size(); ++hop) {
      for (const std::size_t level_end = found_.size(); next < level_end; ++next)
        expand(index_of(found_[next]));
    }
  }

  void expand(std::size_t vertex) {
    for (std::size_t arc = first_[vertex]; arc < first_[vertex + 1]; ++arc) {
      if (is_seen_[index_of(heads_[arc])]) continue;
      is_seen_[index_of(heads_[arc])] = true;
      found_.push_back(heads_[arc]);
    }
  }

  std::vector<std::size_t> first_;
  std::vector<VertexId> heads_;
  std::vector<bool> is_seen_;
  std::vector<VertexId> found_;
};

std::vector<VertexId> vertices_at(VertexId VertexPair::*end, std::size_t vertex_count, const Links& links) {
  std::vector<bool> is_end(vertex_count);
  for_each_link(links, [&](VertexId from, VertexId to) {
    is_end[index_of(VertexPair{from, to}.*end)] = true;
  });
  std::vector<VertexId> vertices;
  for (const VertexId vertex : IdRange<VertexId>(vertex_count)) {
    if (is_end[index_of(vertex)]) vertices.push_back(vertex);
  }
  return vertices;
}

}  // namespace

std::vector<VertexPair> generate_pairs(std::size_t vertex_count, const Links& links,
                                       const PairRecipe& recipe) {
  const std::vector<VertexId> sources = vertices_at(&VertexPair::source, vertex_count, links);
  const std::vector<VertexId> targets = vertices_at(&VertexPair::target, vertex_count, links);
  std::optional<Neighbourhoods> nearby;
  if (recipe.most_hops > 0) nearby.emplace(vertex_count, links);
  Random random(recipe.seed);
  const auto pick = [&](std::span<const VertexId> vertices) {
    return vertices[random.below(vertices.size())];
  };
  std::vector<VertexPair> pairs;
  pairs.reserve(recipe.count);
  while (pairs.size() < recipe.count) {
    const VertexId source = recipe.has_one_source && !pairs.empty() ? pairs.front().source : pick(sources);
    pairs.push_back({source, pick(nearby ? nearby->around(source, recipe.most_hops) : targets)});
  }
  return pairs;
}

}  // namespace pathmill
