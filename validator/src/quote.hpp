#pragma once

#include "lockstep/check.hpp"
#include "lockstep/mapping/recall.hpp"

namespace lockstep {

/// Fills in `mapped_event`, from the files, for a violation that was found after its event had gone by.
inline void quote_mapped_event(Report& report, const Catalog& catalog, const CheckOptions& options,
                               const std::vector<std::string>& paths) {
  if (!report.violation || report.mapped_event || options.mapping.empty()) return;
  const auto fresh = catalog.mapping(options.mapping).make(catalog.model(report.model).schema);
  if (auto recalled = detail::recall_event(paths, options.read, *fresh, report.violation->origin)) {
    report.mapped_event = {std::move(recalled->event), recalled->rule_line};
  }
}

}  // namespace lockstep
