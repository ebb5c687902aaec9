// Lets a run that is short of memory or time do without the road hierarchy.
#pragma once

#include "kernels/roads/hierarchy/elimination_tree.hpp"

namespace pathmill {

// Returns false, and changes nothing, if the store holds a hierarchy already.
inline bool do_without_hierarchy(ArrayStore& store) {
  if (is_order_known(store)) return false;
  leave_out_hierarchy(store);
  return true;
}

}  // namespace pathmill
