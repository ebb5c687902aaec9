// Finds the columns in which a table of edges keeps its costs and times, and reads them.
#pragma once

#include <optional>

#include "io/networks/import/speeds.hpp"
#include "io/networks/import/weighted_sum.hpp"

namespace pathmill {

class WeightReader {
 public:
  WeightReader(Importer& importer, const Table& table, ColumnFinder& finder);

  void append(const Block& block, EdgeTable& edges);
  // `finder` must be as it was before the further columns were taken. `source` is the column of that role.
  void report(const ColumnFinder& finder, std::size_t source) const;

 private:
  struct Speeds {
    NumberColumn length;
    NumberColumn speed;
    SpeedConverter converter;
  };

  void note_origins(const ColumnFinder& finder);
  void find_speeds(ColumnFinder& finder);
  std::span<const double> times_from_speeds(const Block& block);

  Importer* importer_;
  const Table* table_;
  std::optional<WeightedSum> cost_;
  std::optional<WeightedSum> time_;
  std::optional<Speeds> speeds_;
  std::vector<double> times_;
  std::size_t without_speed_ = 0;
  std::size_t without_length_ = 0;
};

}  // namespace pathmill
