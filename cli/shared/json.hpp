// Several JSON outputs have these parts in common.
#pragma once

#include <nlohmann/json.hpp>

#include "cli/shared/run.hpp"
#include "pagerank/check.hpp"

namespace pagerank::cli {

using Json = nlohmann::ordered_json;

/// Writes JSON on one line and in pure ASCII, so that it is safe on a terminal too. Bytes that are
/// not UTF-8 become U+FFFD, and numbers that are not finite become null.
std::string dump(const Json& value);

template <class T>
Json value_if(bool known, const T& value) {
  return known ? Json(value) : Json();
}

template <class T>
Json if_known(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

/// Returns null if there are no samples.
Json json_of(const Samples& samples);
/// Returns a pair for each entry: the least value that it counts, times `unit`, and its count.
Json json_of(const Histogram& histogram, double unit = 1);
Json json_of(const Histograms& histograms);
Json json_of(const Check& check);
Json json_of_graph(const Settings& settings, const Counts& counts, bool weighted);

}  // namespace pagerank::cli
