// Contracts all cells of a tree by a Rule of cell_contraction.hpp, and merges what they leave to the core.
//
// The weights of the subpaths go to a `Store`, with reserve(count), resize(count) and set(subpath, weights).
#pragma once

#include <algorithm>
#include <atomic>
#include <memory>
#include <stdexcept>
#include <vector>

#include "kernels/roads/hierarchy/cell_contraction.hpp"

namespace pathmill {

template <class Rule, class Store>
class ParetoContraction {
 public:
  ParetoContraction(const EliminationTree& tree, Store& store, ContractedCells& cells)
      : tree_(tree), store_(store), cells_(cells) {
    // Pages that are never written cost nothing, so this errs on the large side.
    const std::size_t room = 4 * tree.link_count();
    store_.reserve(room);
    parts_.reserve(room);
    upper_depths_.reserve(room);
    of_core_.reserve(tree.link_count());
  }

  void run(const Topology& topology, const Rule& rule, std::uint32_t cell_size) {
    CellPlan plan(tree_, topology, cell_size);
    contract_cells(topology, rule, plan);
    number_core(plan.is_core, cells_);
    merge_bundles();
    cells_.parts = std::move(parts_);
    cells_.upper_depths = std::move(upper_depths_);
  }

 private:
  using Weights = typename Rule::Weights;
  using Label = ShortcutLabel<Weights>;

  // Tasks run a few at a time, so that their results are still in the cache when they are laid end to end.
  static std::size_t tasks_at_once() {
    const auto threads = static_cast<std::size_t>(omp_get_max_threads());
    return threads == 1 ? 1 : 8 * threads;
  }

  // Returns the first of them.
  std::size_t add_subpaths(std::size_t count) {
    const std::size_t first = parts_.size();
    if (first + count >= index_of(no_id<Subpath>))
      throw std::length_error("the network needs more than 2^32 shortcuts; split it into regions");
    parts_.resize(first + count);
    store_.resize(first + count);
    return first;
  }

  static Label renumbered(Label label, std::size_t first_subpath) {
    const auto shift = label.parts.is_leaf() ? 0U : static_cast<std::uint32_t>(first_subpath);
    label.parts = {label.parts.first + shift, id_at<Subpath>(index_of(label.parts.second) + shift)};
    return label;
  }

  void set_subpath(std::size_t subpath, const Label& label) {
    store_.set(subpath, label.weights);
    parts_[subpath] = label.parts;
  }

  void contract_cells(const Topology& topology, const Rule& rule, CellPlan& plan) {
    struct Start {
      std::size_t subpath, core_label, bundle;
    };
    std::vector<ContractedTask<Weights>> results(tasks_at_once());
    std::vector<Start> starts(results.size());
    std::vector<std::unique_ptr<CellContraction<Rule>>> workers(
        std::min(static_cast<std::size_t>(omp_get_max_threads()), plan.tasks.size()));
    Buffer<Subpath> first_low(2 * tree_.size() + 1);
    first_low[0] = Subpath{0};
    for (std::size_t done = 0; done < plan.tasks.size(); done += results.size()) {
      const std::size_t count = std::min(results.size(), plan.tasks.size() - done);
      std::atomic<std::size_t> next = 0;
      parallel_tasks(workers.size(), [&](std::size_t worker) {
        if (!workers[worker])
          workers[worker] = std::make_unique<CellContraction<Rule>>(tree_, topology, rule, plan.is_core);
        for (std::size_t task = next++; task < count; task = next++)
          workers[worker]->run(plan.tasks[done + task], results[task]);
      });
      for (std::size_t task = 0; task < count; ++task) {
        starts[task] = {add_subpaths(results[task].low.size()), of_core_.size(), bundles_.size()};
        of_core_.resize(of_core_.size() + results[task].of_core.size());
        bundles_.resize(bundles_.size() + results[task].bundles.size());
      }
      upper_depths_.resize(parts_.size());
      parallel_tasks(count, [&](std::size_t task) {
        const ContractedTask<Weights>& result = results[task];
        auto [subpath, core_label, bundle] = starts[task];
        std::transform(result.list_ends.begin(), result.list_ends.end(),
                       &first_low[2 * index_of(plan.tasks[done + task].first) + 1],
                       [&](std::uint32_t end) { return id_at<Subpath>(starts[task].subpath + end); });
        std::copy(result.upper_depths.begin(), result.upper_depths.end(), upper_depths_.data() + subpath);
        for (CoreBundle found : result.bundles) {
          found.first += static_cast<std::uint32_t>(core_label);
          bundles_[bundle++] = found;
        }
        for (const Label& label : result.of_core) of_core_[core_label++] = renumbered(label, subpath);
        for (const Label& label : result.low) set_subpath(subpath++, renumbered(label, starts[task].subpath));
      });
    }
    cells_.first_low = std::move(first_low);
  }

  void merge_bundles() {
    const auto lower_of = [&](const CoreBundle& bundle) { return std::min(bundle.tail, bundle.head); };
    const auto upper_of = [&](const CoreBundle& bundle) { return std::max(bundle.tail, bundle.head); };
    const Buckets by_lower = sort_into_buckets(
        bundles_.size(), cells_.whole_rank.size(),
        [&](std::size_t bundle) { return index_of(cells_.core_rank[lower_of(bundles_[bundle])]); });
    Buckets above{by_lower.first, Buffer<std::uint32_t>(bundles_.size())};
    parallel_for(bundles_.size(), [&](std::size_t place) {
      above.items[place] =
          static_cast<std::uint32_t>(cells_.core_rank[upper_of(bundles_[by_lower.items[place]])]);
    });
    const Hierarchy& top = cells_.top = top_part(tree_, cells_.whole_rank, cells_.core_rank, above);

    constexpr std::size_t ranks_per_task = 64;
    std::vector<Buffer<Label>> results(tasks_at_once());
    std::vector<std::size_t> starts(results.size());
    IdBuffer<Shortcut, std::uint32_t> sizes(2 * top.link_count());
    const std::size_t low_count = parts_.size();
    for (std::size_t done = 0; done < top.size(); done += ranks_per_task * results.size()) {
      const std::size_t ranks = std::min(ranks_per_task * results.size(), top.size() - done);
      parallel_chunks(ranks, ranks_per_task, [&](std::size_t first, std::size_t last) {
        Buffer<Label>& merged = results[first / ranks_per_task];
        merged.clear();
        IdBuffer<Depth, LinkId> link_at(top.height());
        std::vector<typename Rule::Front> fronts;
        for (const Rank rank : IdRange(id_at<Rank>(done + first), id_at<Rank>(done + last))) {
          const IdRange<Shortcut> shortcuts = shortcuts_of(top, rank);
          fronts.resize(std::max(fronts.size(), shortcuts.size()));
          look_up_links(top, rank, link_at);
          for (auto place = above.first[index_of(rank)]; place < above.first[index_of(rank) + 1]; ++place) {
            const CoreBundle& bundle = bundles_[by_lower.items[place]];
            const LinkId link = link_at[top.depth[Rank{above.items[place]}]];
            const Shortcut shortcut = bundle.tail < bundle.head ? shortcut_up(link) : shortcut_down(link);
            for (const Label& label : std::span(of_core_).subspan(bundle.first, bundle.size))
              Rule::offer(fronts[index_of(shortcut) - shortcuts.begin().index], label.weights, label.parts);
          }
          for (const Shortcut shortcut : shortcuts) {
            typename Rule::Front& front = fronts[index_of(shortcut) - shortcuts.begin().index];
            sizes[shortcut] = static_cast<std::uint32_t>(front.size());
            for (const Label& label : front) merged.push_back(label);
            front.clear();
          }
        }
      });
      const std::size_t count = (ranks + ranks_per_task - 1) / ranks_per_task;
      for (std::size_t task = 0; task < count; ++task) starts[task] = add_subpaths(results[task].size());
      parallel_tasks(count, [&](std::size_t task) {
        for (const Label& label : results[task]) set_subpath(starts[task]++, label);
      });
    }
    give_back(of_core_);
    give_back(bundles_);
    Buffer<Subpath> first_subpath = offsets_of<Subpath>(
        sizes.size(), [&](std::size_t shortcut) { return sizes[id_at<Shortcut>(shortcut)]; });
    for (Subpath& first : first_subpath) first = id_at<Subpath>(low_count + index_of(first));
    cells_.first_subpath = std::move(first_subpath);
  }

  const EliminationTree& tree_;
  Store& store_;
  ContractedCells& cells_;
  Buffer<SubpathParts> parts_;
  Buffer<std::uint16_t> upper_depths_;
  Buffer<Label> of_core_;
  Buffer<CoreBundle> bundles_;
};

}  // namespace pathmill
