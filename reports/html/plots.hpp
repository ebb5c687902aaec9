// Charts as inline SVG. The page's style sheet gives them their colours.
#pragma once

#include "reports/html/html.hpp"

namespace pathmill::report {

// A histogram, and under it the extremes, the median and the 95th percentile.
std::string histogram(const Distribution& distribution, const ShownUnit& unit = {});

std::string front_plot(const Front& front, const TimeFrame& frame);

// A line for each chain, with a dot for each contact at its time since the first.
std::string chain_time_lines(const std::vector<Path>& chains, const TimeFrame& frame);

}  // namespace pathmill::report
