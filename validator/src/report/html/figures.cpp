#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "report/html/parts.hpp"
#include "report/markup.hpp"

namespace lockstep::html {
namespace {

using Point = std::complex<double>;

constexpr std::size_t most_edges_drawn = 12;
constexpr std::size_t most_edges_listed = 60;
constexpr std::size_t most_versions = 24;
constexpr std::size_t node_label_bytes = 12;
constexpr Point node_half_size{52, 19};
constexpr Point figure_centre{280, 140};

struct Node {
  std::string name;
  Origin origin;
  Point at;
};

/// Where the ray from a node's centre towards `target` leaves its box.
Point on_border(Point node, Point target) {
  const Point way = target - node;
  const double reach = std::max(std::abs(way.real()) / (node_half_size.real() + 3),
                                std::abs(way.imag()) / (node_half_size.imag() + 3));
  return node + way / std::max(reach, 1.0);
}

std::string edge_svg(const Dependency& edge, Point from, Point to, const std::string& id) {
  // Bowing to the left of the way keeps apart the two edges of a cycle of two.
  const Point way = to - from;
  const Point bow = std::abs(way) < 1 ? from + Point(0, -90) : (from + to) / 2.0 + way * Point(0, -0.22);
  const Point start = on_border(from, bow);
  const Point end = on_border(to, bow);
  const Point middle = (start + end) / 4.0 + bow / 2.0;
  return fmt::format(
      R"svg(<g class="edge"><title>{}</title><path d="M{:.0f} {:.0f}Q{:.0f} {:.0f} {:.0f} {:.0f}" marker-end="url(#{}-arrow)"/>)svg"
      R"(<text x="{:.0f}" y="{:.0f}">{} {}</text></g>)",
      escaped(edge.why, sentence_bytes), start.real(), start.imag(), bow.real(), bow.imag(), end.real(),
      end.imag(), id, middle.real(), middle.imag(), escaped(edge.kind, label_bytes),
      escaped(edge.key, node_label_bytes));
}

std::string drawing(const Report& report, std::span<const Dependency> edges, const std::string& id) {
  std::vector<Node> nodes;
  const auto node = [&](const std::string& name, Origin origin) -> Node& {
    const auto found = std::find_if(nodes.begin(), nodes.end(),
                                    [&](const Node& n) { return n.name == name && n.origin == origin; });
    return found != nodes.end() ? *found : nodes.emplace_back(Node{name, origin, {}});
  };
  for (const Dependency& edge : edges) {
    node(edge.from, edge.from_origin);
    node(edge.to, edge.to_origin);
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const Point on_circle = std::polar(
        1.0, std::numbers::pi * (1 + 2.0 * static_cast<double>(i) / static_cast<double>(nodes.size())));
    nodes[i].at = figure_centre + Point(210 * on_circle.real(), 112 * on_circle.imag());
  }
  std::string svg = fmt::format(
      R"(<svg viewBox="{}" role="img" aria-label="The dependencies listed below">)"
      R"(<marker id="{}-arrow" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="7" markerHeight="7" orient="auto">)"
      R"(<path d="M0 0L8 4L0 8z"/></marker>)",
      nodes.size() <= 2 ? "0 70 560 140" : "0 0 560 280", id);
  for (const Dependency& edge : edges)
    svg += edge_svg(edge, node(edge.from, edge.from_origin).at, node(edge.to, edge.to_origin).at, id);
  for (const Node& n : nodes) {
    const bool failing = report.violation && n.origin == report.violation->origin;
    svg += fmt::format(
        R"svg(<g class="node{}" transform="translate({:.0f} {:.0f})"><rect x="-52" y="-19" width="104" height="38" rx="6"/>)svg"
        R"(<text y="-7">{}</text><text y="9" font-size="10">{}</text></g>)",
        failing ? " failing" : "", n.at.real(), n.at.imag(), escaped(n.name, node_label_bytes),
        n.origin.known() ? fmt::format("line {}", std::uint64_t{n.origin.line}) : "");
  }
  return svg + "</svg>";
}

std::string version_box(const Report& report, const KeyHistory::Version& version) {
  const std::string when =
      !version.ts ? "" : (version.committed ? " at " : " prepared at ") + describe(*version.ts);
  return fmt::format(
      R"(<div class="version{}{}" title="{}">{}<span>{}{}</span><span>{}</span></div>)",
      version.visible ? " visible" : "", version.committed ? "" : " pending",
      version.origin.known() ? escaped(report.place(version.origin), sentence_bytes / 2) : "",
      version.value.is_none() ? "no value" : escaped(describe(version.value), sentence_bytes / 2),
      escaped(version.writer, label_bytes), when,
      version.visible     ? "must be seen"
      : version.committed ? ""
                          : "not committed");
}

}  // namespace

std::string cycle_figure(const Report& report, const std::vector<Dependency>& edges, const std::string& id) {
  const std::size_t drawn = std::min(edges.size(), most_edges_drawn);
  std::string html = fmt::format(
      "<h2>The {} that forces it{}</h2>{}<table>", edges.front().from == edges.back().to ? "cycle" : "chain",
      drawn < edges.size() ? fmt::format(": the first {} of {} edges", drawn, edges.size()) : "",
      drawing(report, std::span(edges).first(drawn), id));
  for (const Dependency& edge : std::span(edges).first(std::min(edges.size(), most_edges_listed))) {
    html += fmt::format("<tr><td><code>{} → {}</code></td><td><code>{}</code></td><td>{}</td></tr>",
                        escaped(edge.from, label_bytes), escaped(edge.to, label_bytes),
                        escaped(edge.kind, label_bytes), escaped(edge.why, sentence_bytes));
  }
  return html + "</table>";
}

std::string versions_figure(const Report& report, const KeyHistory& history) {
  const auto& versions = history.versions;
  const auto shown = std::span(versions).last(std::min(versions.size(), most_versions));
  // The snapshot stands after the last version that it holds.
  std::size_t held = 0;
  for (std::size_t i = 0; i < shown.size(); ++i) {
    const bool below = history.read_ts && shown[i].ts && shown[i].ts <= history.read_ts;
    if (below || (shown[i].visible && shown[i].committed)) held = i + 1;
  }
  std::string html =
      fmt::format(R"(<h2>Versions of <code>{}</code>, oldest first</h2><div class="versions">)",
                  escaped(history.key, sentence_bytes / 2));
  if (shown.empty()) html += R"(<div class="version">none</div>)";
  for (std::size_t i = 0; i <= shown.size(); ++i) {
    if (i == held && !history.reader.empty()) {
      html += fmt::format(R"(<div class="snapshot">◂ snapshot of {}<br>{}</div>)",
                          escaped(history.reader, label_bytes),
                          history.read_ts ? "read_ts " + describe(*history.read_ts) : "");
    }
    if (i < shown.size()) html += version_box(report, shown[i]);
  }
  return html + "</div>";
}

}  // namespace lockstep::html
