// What a family of road queries provides in order to get turns, `avoid`, `minimise` and points along edges:
// an adapter that answers rows on one given view.
#pragma once

#include <memory>
#include <span>
#include <string>

#include "jobs/adapter.hpp"
#include "jobs/roads/view/road_view.hpp"

namespace pathmill {

// Closing edges only makes routes longer. So the bounds of a view without a filter also hold for every view
// that has the same weights, and rows whose filter is too rare to repay a preparation can be its *guests*.
// Guests come to plan() one view at a time, and the solver tells them from its own rows by their ViewKey.
class ViewAdapter : public Adapter {
 public:
  // As survey(), for rows that may come as guests.
  virtual void survey_guests(std::span<const Query> rows) = 0;
  // Whether plan() and the solver can take this row as a guest. It is asked after prepare().
  virtual bool takes_guest(const Query& query) const = 0;
};

struct RoadFamily {
  Clock clock;
  std::size_t bytes_per_edge;  // of a view with all that may be prepared for it

  // The adapter borrows the view. `shape` holds those arrays under "shape/" that are made already, for its
  // survey to use. For a view that is not plain, `options.memory` is what that one view may take.
  std::unique_ptr<ViewAdapter> (*make_adapter)(const RoadView& view, const SolveOptions& options,
                                               const ArrayStore& shape);
};

}  // namespace pathmill
