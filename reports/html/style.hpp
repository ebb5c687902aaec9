// The style sheet of all reports, in light and dark.
#pragma once

#include <string_view>

namespace pathmill::report {

inline constexpr std::string_view style_sheet = R"(
:root { color-scheme: light dark; --page: #f4f5f7; --card: #fff; --ink: #1b2129; --faint: #5b6572;
  --rule: #dde1e6; --accent: #2b6cc4; --good: #17753d; --warn: #985a00; --bad: #bf2a2a; --tone: var(--accent) }
.c0 { --tone: #1f6fd0 } .c1 { --tone: #d9590b } .c2 { --tone: #12896b }
.c3 { --tone: #b23a9b } .c4 { --tone: #6a4fd0 } .c5 { --tone: #c22f45 }
@media (prefers-color-scheme: dark) {
  :root { --page: #12161b; --card: #1c222a; --ink: #e6eaef; --faint: #9da8b5; --rule: #333c47;
    --accent: #6aa7f5; --good: #56c987; --warn: #f0b04a; --bad: #ff8078 }
  .c0 { --tone: #62a8ff } .c1 { --tone: #ff9a4d } .c2 { --tone: #45d0a6 }
  .c3 { --tone: #f083d8 } .c4 { --tone: #ab97ff } .c5 { --tone: #ffd75e }
}
.optimal, .approximate, .estimated, .fall { --tone: var(--good) }
.none { --tone: var(--faint) }
.undecided { --tone: var(--warn) }
.invalid, .rise { --tone: var(--bad) }
* { box-sizing: border-box }
body { margin: 0 auto; max-width: 1180px; padding: 20px; background: var(--page); color: var(--ink);
  font: 14px/1.45 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { font-size: 22px; margin: 0 } h2 { font-size: 17px; margin: 24px 0 8px }
h3 { font-size: 14px; margin: 0 0 8px } p { margin: 6px 0 }
.remark { color: var(--faint); font-size: 12px }
.verdict { margin: 12px 0; padding: 10px 14px; border-left: 5px solid var(--tone); border-radius: 6px;
  background: var(--card); color: var(--tone); font-size: 16px; font-weight: 600 }
.verdict span { color: var(--ink); font-size: 14px; font-weight: 400 } .verdict + .verdict { margin-top: -6px }
.tiles { display: grid; gap: 12px; grid-template-columns: repeat(auto-fit, minmax(130px, 1fr)) }
.tile, .card { background: var(--card); border: 1px solid var(--rule); border-radius: 8px; padding: 10px 14px }
.tile { color: var(--faint) } .tile b { display: block; font-size: 22px; color: var(--ink) }
.tile.optimal b, .tile.undecided b, .tile.invalid b, .rise, .fall { color: var(--tone) }
.cards { display: grid; gap: 12px; grid-template-columns: repeat(6, minmax(0, 1fr)) }
.card { grid-column: span 2 } .half { grid-column: span 3 } .wide { grid-column: span 4 }
.full { grid-column: 1 / -1 } p.full { margin: 0 } .tall { grid-row: span 3; display: flex; flex-direction: column }
@media (max-width: 860px) { .card { grid-column: 1 / -1 } }
.scroll { overflow-x: auto } .broad svg { min-width: 800px }
table { width: 100%; border-collapse: collapse; overflow-wrap: break-word }
th { color: var(--faint); font-size: 12px; font-weight: 400 } td { border-top: 1px solid var(--rule) }
th, td { padding: 3px 10px 3px 0; text-align: left }
.n { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }
.bar { min-width: 80px } .bar i { display: block; height: 9px; min-width: 2px; background: var(--tone) }
.estimate { position: relative; min-width: 120px } .estimate u { position: absolute; top: 3px; height: 3px;
  min-width: 2px; background: var(--ink) }
.badge { color: var(--tone); font-weight: 600; white-space: nowrap }
.rows { display: flex; flex-wrap: wrap; gap: 4px; margin: 4px 0; padding: 0; list-style: none; font-size: 12px }
.rows li { padding: 1px 8px; border-radius: 4px; background: var(--page) } .rows span, dt { color: var(--faint) }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 3px 10px; margin: 0 } dd { margin: 0 }
code { font-size: 12px; white-space: pre-wrap }
svg { display: block; width: 100% } .map { flex: 1 } .card > svg:not(.map) { max-height: 190px }
svg + .scroll table { table-layout: fixed } svg + .scroll .n { text-align: center }
text { fill: var(--faint); font-size: 12px } .strong { fill: var(--ink) }
.count { fill: var(--card); font-size: 10px; font-weight: 700 }
.grid { stroke: var(--rule) } .mark { fill: var(--accent) }
.line { fill: none; stroke: var(--accent); stroke-width: 1.5; opacity: .6 }
.curve { fill: none; stroke: var(--accent); stroke-width: 1.8; stroke-linejoin: round }
.band { fill: var(--accent); opacity: .18 }
.street { stroke: #888; stroke-opacity: .45; fill: none }
.route { stroke: var(--tone); fill: var(--tone); stroke-width: 1.8; stroke-linejoin: round }
.route path { fill: none; opacity: .85 } .route .start { fill: var(--card) } .route:hover { stroke-width: 5 }
)";

}  // namespace pathmill::report
