// pgRouting's edge table: a row is an arc if its `cost` is not negative, and an arc back if its
// `reverse_cost` is not.
#include "io/networks/formats/road_formats.hpp"
#include "io/tables/table_view.hpp"

namespace pathmill {
namespace {

// All forward arcs, and then all arcs back.
class ArcsOfRows : public TableView {
 public:
  using Swaps = std::vector<std::pair<std::size_t, std::size_t>>;

  // The first swap is of the two costs, and the second of the two ends.
  ArcsOfRows(std::unique_ptr<Table> table, Swaps swaps, TextOptions text)
      : TableView(std::move(table)), swaps_(std::move(swaps)), text_(std::move(text)) {
    for (std::size_t i = 0; i < swaps_.size(); ++i) {
      if (i != 1) names[swaps_[i].second].clear();
    }
  }

  std::vector<std::string> scan(const std::vector<std::size_t>& columns,
                                const Visitor& visit) const override {
    std::vector<std::size_t> swapped;
    for (const auto& [one, other] : swaps_) swapped.insert(swapped.end(), {one, other});
    std::vector<std::string> warnings;
    bool goes_on = true;
    for (const bool is_back : {false, true}) {
      if (!goes_on) break;
      ValueReader cost(*table_, is_back ? swaps_[0].second : swaps_[0].first, text_);
      warnings = scan_with(columns, swapped, [&](Block& block) {
        std::vector<std::size_t> rows;
        for (std::size_t row = 0; row < block.size; ++row) {
          const Value value = cost.read(block, row);
          if (value.form == Value::Form::blank ? !is_back : value.number >= 0) rows.push_back(row);
        }
        block.keep(rows);
        for (std::size_t& place : block.places) place += is_back ? second_pass : 0;
        const auto swap_back = [&] {
          for (const auto& [one, other] : is_back ? swaps_ : Swaps())
            std::swap(block.columns[one], block.columns[other]);
        };
        swap_back();
        goes_on = rows.empty() || visit(block);
        swap_back();
        return goes_on;
      });
    }
    return warnings;
  }

 private:
  Swaps swaps_;
  TextOptions text_;
};

}  // namespace

std::unique_ptr<Table> with_reverse_arcs(Importer& importer, std::unique_ptr<Table> table) {
  ColumnFinder finder(*table, &importer.roles);
  if (table->dialect != Dialect::plain || !finder.has("reverse_cost", "rcost")) return table;
  const std::size_t reverse = finder.require("reverse_cost", "rcost");
  ArcsOfRows::Swaps swaps{{finder.require("cost", usual::cost), reverse},
                          {finder.require("source", usual::source), finder.require("target", usual::target)}};
  // Other weights come in pairs too, as osm2pgrouting's cost_s and reverse_cost_s do.
  for (const std::size_t column : finder.left_over()) {
    const std::string key = name_key(table->names[column]);
    if (const auto forward = key.starts_with("reverse") ? finder.lookup(key.substr(7)) : std::nullopt)
      swaps.emplace_back(*forward, column);
  }
  importer.has_reverse_costs = true;
  importer.note(table->label +
                ": a negative cost means no arc, and the arcs of reverse_cost follow the others");
  return std::make_unique<ArcsOfRows>(std::move(table), std::move(swaps), importer.options.text);
}

}  // namespace pathmill
