// Returns the nearest of many short arcs on the earth, among those of at least a given rating.
//
// The arcs' ends become points on the unit sphere, where straight distances rise with great-circle distances,
// so the poles and the antimeridian need no care. A binary tree of bounding boxes, split at the median of the
// longest side, is searched nearer child first (Roussopoulos, Kelley and Vincent, "Nearest Neighbor
// Queries").
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace pathmill {

using SpherePoint = std::array<double, 3>;

SpherePoint on_unit_sphere(double lon, double lat);
double metres_of_chord(double squared_chord);

struct RatedSegment {
  SpherePoint from;
  SpherePoint to;  // may be the same
  std::uint32_t rating;
  std::uint32_t number;
};

struct SegmentHit {
  std::uint32_t number = 0;
  std::uint32_t rating = 0;
  double position = 0;  // the share of the way from `from` to `to`
  double metres = 0;
};

class SegmentTree {
 public:
  SegmentTree() = default;
  explicit SegmentTree(std::vector<RatedSegment> segments);

  // Ties go to the lower number. Calls may run concurrently.
  std::optional<SegmentHit> nearest(const SpherePoint& point, std::uint32_t least_rating,
                                    double most_metres) const;

 private:
  struct Box {
    SpherePoint low;
    SpherePoint high;
    std::uint32_t best_rating;
  };
  struct Search;

  // Box 1 holds all segments, and box i has its halves in the boxes 2i and 2i + 1.
  void build(std::size_t box, std::size_t first, std::size_t last);
  void search(std::size_t box, std::size_t first, std::size_t last, Search& state) const;

  std::vector<RatedSegment> segments_;
  std::vector<Box> boxes_;
};

}  // namespace pathmill
