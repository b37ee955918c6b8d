#include "cli/shared/json.hpp"

namespace pagerank::cli {

std::string dump(const Json& value) {
  return value.dump(-1, ' ', true, Json::error_handler_t::replace);
}

Json json_of(const Samples& samples) {
  Json json;
  if (samples.seconds.empty()) return json;
  json["median"] = samples.median();
  json["min"] = std::ranges::min(samples.seconds);
  json["max"] = std::ranges::max(samples.seconds);
  json["samples"] = samples.seconds;
  return json;
}

Json json_of(const Histogram& histogram, double unit) {
  Json json = Json::array();
  for (std::size_t entry = 0; entry < histogram.size(); ++entry) {
    const std::uint64_t least = least_in_entry(entry);
    json.push_back(
        {unit == 1 ? Json(least) : Json(static_cast<double>(least) * unit), histogram[entry]});
  }
  return json;
}

Json json_of(const Histograms& histograms) {
  Json json;
  json["out_degree"] = json_of(histograms.out_degree);
  json["in_degree"] = json_of(histograms.in_degree);
  json["link_length"] = json_of(histograms.link_length);
  return json;
}

Json json_of(const Check& check) {
  Json json;
  json["verdict"] = name_of(check.verdict);
  json["causes"] = Json::array();
  for (const Cause& cause : check.causes) {
    Json& entry = json["causes"].emplace_back();
    entry["cause"] = cause.name;
    entry["value"] = if_known(cause.value);
    if (cause.name == "steps" || cause.name == "unused-ids")
      entry["value"] = static_cast<std::uint64_t>(cause.value.value_or(0));
    entry["message"] = cause.message;
  }
  json["listed"] = check.listed;
  json["unknown_ids"] = check.unknown_ids;
  json["few_digits"] = check.few_digits;
  json["worst_error"] = value_if(check.worst_node.has_value(), check.worst_error);
  json["worst_node"] = value_if(check.worst_node.has_value(), check.worst_id);
  json["best"] = check.best;
  json["best_agreeing"] = check.best_agreeing;
  json["remarks"] = check.remarks;
  return json;
}

Json json_of_graph(const Settings& settings, const Counts& counts, bool weighted) {
  const bool generated = settings.input.empty();
  Json json;
  json["source"] = settings.source();
  json["nodes"] = counts.nodes;
  json["edges"] = counts.edges;
  json["dead_ends"] = counts.dead_ends;
  json["seed"] = value_if(generated, settings.generator.seed);
  json["checksum"] = fmt::format("{:016x}", counts.checksum);
  json["weighted"] = weighted;
  json["copies"] =
      settings.like.empty() ? Json() : Json(settings.generator.nodes / settings.original_nodes);
  return json;
}

}  // namespace pagerank::cli
