// What a family of query kinds provides, so that the rest of the program need not know the kinds.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <iterator>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "kernels/base/instruction_set.hpp"
#include "kernels/model/answer.hpp"
#include "kernels/model/network.hpp"
#include "kernels/model/support/array_store.hpp"

namespace pathmill {

// Calls work(first, last) for parts that make up [0, count), perhaps on several threads at once.
using RangeWork = std::function<void(std::size_t first, std::size_t last)>;
using ShareOut = void (*)(std::size_t count, const RangeWork& work);

struct SolveOptions {
  bool wants_paths = true;  // if false, a kernel may leave out the steps, but still counts the hops
  bool has_index = false;   // the structures are at hand, so even one query should use them
  InstructionSet instructions = best_instruction_set();
  bool wants_all_people = false;  // of an outbreak, and not only those most at risk
  ShareOut share_out = [](std::size_t count, const RangeWork& work) { work(0, count); };
  std::uint64_t memory = Limits{}.memory;  // of the whole run; what is optional is left out to fit it
  // Set by the road adapter if totals and hops are all that a row needs, even to be mapped back.
  bool needs_only_totals = false;
  // Set by the batch: its table, in which a solver may look at other rows.
  const QueryTable* batch = nullptr;
  std::function<Query(QueryId)> query_in = {};  // any row of that table, with its defaults
  std::optional<Duration> day = {};             // if the network has a unit of time
  bool wants_incidence = false;                 // of an outbreak, which needs a day
};

// Queries that one worker answers together, so that they can share a search.
struct Group {
  std::vector<Query> queries;  // by rising id
  Kernel kernel = Kernel::none;
  double work = 1;  // a rough estimate in microseconds, which balances shards
};

// Takes all answers of some queries, and leaves the vector empty. It may throw, which ends the solver's life.
using TakeAnswers = std::function<void(std::vector<Answer>&)>;

// One worker's scratch memory.
class Solver {
 public:
  virtual ~Solver() = default;

  // Appends at least one answer for each query, in the group's order. The limits apply to each query.
  // The answers depend on the group and the limits alone, not on what this solver did before.
  // If `limits.stop` is set meanwhile, returns soon, with answers that the caller must discard.
  virtual void solve(const Group& group, const Limits& limits, std::vector<Answer>& answers) = 0;

  // The same answers, handed over as they come, since the paths of a large group may not fit in memory.
  virtual void solve_in_parts(const Group& group, const Limits& limits, const TakeAnswers& take) {
    std::vector<Answer> answers;
    solve(group, limits, answers);
    take(answers);
  }
};

// For a solver that hands its answers over as they come.
class StreamingSolver : public Solver {
 public:
  void solve(const Group& group, const Limits& limits, std::vector<Answer>& answers) final {
    solve_in_parts(group, limits, [&](std::vector<Answer>& part) {
      std::move(part.begin(), part.end(), std::back_inserter(answers));
      part.clear();
    });
  }
  void solve_in_parts(const Group& group, const Limits& limits, const TakeAnswers& take) override = 0;
};

// The calls come in the order of the declarations. The const ones may run concurrently.
class Adapter {
 public:
  virtual ~Adapter() = default;

  // Why the row is invalid, or Reason::none. The catalogue has checked its ends, that its kind uses
  // every filled field, and each value's range, so this is mostly about a forced kernel.
  virtual Reason check(const Query& query) const = 0;

  // For a row that `check` refused: which column is at fault and why, if the reason alone does not say so.
  virtual std::string explain(const Query& /*query*/) const { return {}; }

  // Sees every valid query of the whole batch, block by block, to learn what is worth preparing.
  virtual void survey(std::span<const Query> block) = 0;

  // Whether any further rows that differ from this surveyed one only in their ends and numbers are valid, and
  // change nothing that is prepared. They are then not shown.
  virtual bool has_seen_enough_like(const Query& /*query*/) const { return false; }

  // Makes what the surveyed queries need, through `store`. Returns notes for the user.
  virtual std::vector<std::string> prepare(ArrayStore& store) = 0;

  // An estimate of what `prepare` made and did not put into the store.
  virtual std::size_t bytes_outside_store() const { return 0; }

  // Splits one block's valid queries into groups, and chooses a kernel for each.
  virtual std::vector<Group> plan(std::span<const Query> block) const = 0;

  virtual std::unique_ptr<Solver> make_solver() const = 0;

  // Puts into `store` all that any batch of this family could use. Stands apart from the calls above.
  virtual void prepare_index(ArrayStore& store) const = 0;

  // Re-walks an answer's path on the network's tables, with no code of the kernels.
  // Returns what is wrong with it, or nothing.
  virtual std::string verify(const Query& query, const Answer& answer) const = 0;
};

}  // namespace pathmill
