#include "report/html/parts.hpp"

namespace lockstep::html {

const std::string_view style_sheet = R"(
:root { color-scheme: light dark; --ink: #1c2330; --soft: #5b6575; --line: #d5dae2; --page: #fff; --panel: #f5f7fa;
  --bad: #b3261e; --bad-tint: #fdeceb; --good: #1b6e3c; --good-tint: #e7f5ec; --cause: #8a5a00; --cause-tint: #fff4d9;
  --pick: #2259c9; }
@media (prefers-color-scheme: dark) { :root { --ink: #e4e8ef; --soft: #a0aab9; --line: #39414e; --page: #14181f;
  --panel: #1d232d; --bad: #ff8c84; --bad-tint: #401d1b; --good: #7ed49f; --good-tint: #16321f; --cause: #f0c46a;
  --cause-tint: #3a2f14; --pick: #8ab1ff; } }
* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 1280px; padding: 24px; font: 15px/1.45 system-ui, sans-serif; color: var(--ink);
  background: var(--page); overflow-wrap: anywhere; }
code, pre, .chip, .lane, .version { font-family: ui-monospace, "DejaVu Sans Mono", monospace; font-size: 13px; }
pre { margin: 4px 0 0; white-space: pre-wrap; }
h1 { font-size: 21px; margin: 0 0 4px; font-weight: 600; }
h2 { font-size: 13px; margin: 22px 0 8px; color: var(--soft); font-weight: 600; }
p { margin: 4px 0; }
a { color: var(--pick); }
article + article, .overview + article { margin-top: 36px; padding-top: 24px; border-top: 2px solid var(--line); }
.soft, th { color: var(--soft); }
.verdict { padding: 1px 10px; margin-right: 8px; border-radius: 5px; color: var(--cause); background: var(--cause-tint); }
.verdict.refines { color: var(--good); background: var(--good-tint); }
.verdict.violation, .verdict.error { color: var(--bad); background: var(--bad-tint); }
.note { padding: 6px 10px; margin-top: 10px; border-left: 3px solid var(--cause); background: var(--cause-tint); }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(480px, 100%), 1fr)); gap: 0 32px; }
table { border-collapse: collapse; width: 100%; }
th, td { padding: 4px 12px 4px 0; text-align: left; vertical-align: top; border-bottom: 1px solid var(--line); }
th { font-weight: 500; font-size: 13px; }
td:first-child, td > code { overflow-wrap: break-word; }
.holds td:first-child { color: var(--good); }
.fails { color: var(--bad); background: var(--bad-tint); font-weight: 600; }
.unreached { color: var(--soft); }
.pair { display: grid; grid-template-columns: 1fr 1fr; gap: 12px; }
.pair div { padding: 8px 12px; border-radius: 6px; background: var(--good-tint); }
.pair div + div { background: var(--bad-tint); }

.pick { position: fixed; top: 0; opacity: 0; pointer-events: none; }
.timeline { overflow-x: auto; border: 1px solid var(--line); border-radius: 6px 6px 0 0; direction: rtl; }
.timeline.from-start { direction: ltr; }
.lanes { display: grid; gap: 3px 2px; align-items: center; justify-content: start; width: max-content; min-width: 100%;
  padding: 6px 10px 10px 0; direction: ltr; }
.lane { position: sticky; left: 0; z-index: 2; padding: 3px 10px; background: var(--page); white-space: nowrap; }
.span { height: 2px; background: var(--line); }
.tick { font-size: 11px; color: var(--soft); text-align: center; white-space: nowrap; }
.chip { z-index: 1; min-width: 20px; padding: 2px 4px; font-size: 12px; line-height: 1.25; text-align: center; white-space: nowrap; cursor: pointer;
  color: var(--soft); background: var(--panel); border: 1px solid var(--line); border-radius: 5px; }
.chip.cause { color: var(--cause); background: var(--cause-tint); border-color: var(--cause); }
.chip.failing { color: var(--bad); background: var(--bad-tint); border: 2px solid var(--bad); font-weight: 700; }
.details { min-height: 74px; padding: 8px 12px; background: var(--panel); border: 1px solid var(--line); border-top: 0;
  border-radius: 0 0 6px 6px; }
.details > div { display: none; }

.versions { display: flex; flex-wrap: wrap; gap: 8px; align-items: stretch; }
.version { padding: 6px 10px; border: 1px solid var(--line); border-radius: 6px; background: var(--panel); }
.version span { display: block; font-size: 12px; color: var(--soft); }
.version.visible { border: 2px solid var(--good); background: var(--good-tint); }
.version.pending { border-style: dashed; }
.snapshot { padding: 6px 8px; border-left: 3px solid var(--pick); color: var(--pick); font-size: 13px; }
svg { display: block; width: 100%; max-width: 560px; font: 13px ui-monospace, monospace; }
svg text { fill: var(--ink); text-anchor: middle; dominant-baseline: central; }
svg .node rect { fill: var(--cause-tint); stroke: var(--cause); }
svg .node.failing rect { fill: var(--bad-tint); stroke: var(--bad); stroke-width: 2; }
svg .edge path { fill: none; stroke: var(--soft); stroke-width: 1.5; }
svg .edge text { stroke: var(--page); stroke-width: 12; stroke-linejoin: round; paint-order: stroke; }
svg marker path { fill: var(--soft); }
)";

}  // namespace lockstep::html
