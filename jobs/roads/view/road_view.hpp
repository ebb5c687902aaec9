// The network that a matrix with --avoid, or with a sum to minimise, runs on (see make_view).
#pragma once

#include <optional>
#include <string>

#include "kernels/model/network.hpp"
#include "kernels/model/support/array_store.hpp"
#include "kernels/roads/matrix/matrix_rows.hpp"

namespace pathmill {

struct MatrixTerms {
  std::string avoid = {};
  std::string sum = {};  // to minimise; empty for the plain cost or time

  bool empty() const { return avoid.empty() && sum.empty(); }
  // Why they cannot be used on a network, as in "--avoid 'x > 1': ...". Empty if they can.
  std::string fault_on(const Network& network) const;
};

class MatrixView {
 public:
  // Borrows the network and its store, and is just those if `terms` is empty.
  MatrixView(const Network& network, ArrayStore& store, const MatrixTerms& terms);

  const Network& network() const { return view_ ? *view_ : network_; }
  ArrayStore& store() { return view_ ? own_store_ : store_; }

  // With a sum to minimise, the kernels take that for the cost and add up the real cost as a last column.
  // restore_cost() then swaps those two layers, so that the last holds the objective.
  void add_cost_column(SummedColumns& summed) const;
  void restore_cost(MatrixRows& rows) const;

 private:
  const Network& network_;
  ArrayStore& store_;
  bool has_sum_;
  std::optional<Network> view_;
  ArrayStore own_store_;
};

}  // namespace pathmill
