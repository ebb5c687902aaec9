// Returns the vertex nearest to a point on the earth, and the great-circle distance to it.
//
// The vertices become points on the unit sphere, in a k-d tree (nanoflann). The straight distance between
// two such points rises with their great-circle distance, so the poles and the date line need no care.
#pragma once

#include <memory>
#include <vector>

#include "kernels/model/network.hpp"

namespace pathmill {

struct Snap {
  VertexId vertex = no_id<VertexId>;
  double metres = 0;
};

enum class SnapUse : std::uint8_t { departure, arrival, both };

class NearestVertex {
 public:
  // Considers the vertices with coordinates that an open edge leaves, enters or both.
  NearestVertex(const Network& network, SnapUse use);
  NearestVertex(const NearestVertex&) = delete;
  NearestVertex& operator=(const NearestVertex&) = delete;
  ~NearestVertex();

  // no_id if there is no such vertex. Calls may run concurrently.
  Snap find(double lon, double lat) const;

 private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

}  // namespace pathmill
