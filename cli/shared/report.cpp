#include "cli/shared/report.hpp"

#include <fmt/chrono.h>

#include <ctime>

#include "cli/shared/caveats.hpp"
#include "cli/shared/json.hpp"
#include "cli/shared/version.hpp"

namespace pagerank::cli {
namespace {

constexpr int kSchemaVersion = 1;

Json context(const std::string& command) {
  static const std::time_t date = std::time(nullptr);
  const Processor cpu = processor();
  Json json;
  json["version"] = kVersion;
  json["commit"] = kCommit;
  json["command"] = command;
  json["date"] = fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", *std::gmtime(&date));
  json["cpu"] = cpu.name;
  json["cores"] = cpu.cores;
  for (const int level : {1, 2, 3})
    json["caches"][fmt::format("l{}", level)] = if_known(os::cache_size(level));
  json["simd"] = cpu.vector_target;
  json["compiler"] = kCompiler;
  json["build_type"] = kBuildType;
  return json;
}

void add_settings(Json& json, const RunResult& run) {
  const Settings& settings = run.settings;
  json["route"] = value_if(settings.input.empty(), name_of(settings.generator.route));
  json["method"] = name_of(settings.build.method);
  json["blocks"] = run.blocks;
  json["block_size"] = value_if(settings.build.block_size != 0, settings.build.block_size);
  json["auto_blocks"] = run.has_auto_blocks();
  json["kernel"] = value_if(!run.kernel.empty(), run.kernel);
  json["tile_size"] = value_if(run.layout.tile_size != 0, run.layout.tile_size);
  json["threads"] = run.layout.threads;
  json["processes"] = this_team()->size();
  json["precision"] = name_of(settings.solve.precision);
  json["accelerate"] = run.settings.solve.accelerate;
  json["acceleration"] = value_if(!run.acceleration.empty(), run.acceleration);
  json["storage"] = name_of(run.layout.storage);
  json["ranks"] = name_of(run.layout.ranks);
  json["cache"] = value_if(run.cache().has_value(), name_of(run.cache().value_or(Cache::warm)));
  json["memory_cap_bytes"] = value_if(settings.build.memory != 0, settings.build.memory);
  json["beta"] = settings.solve.beta;
  json["epsilon"] = run.epsilon;
  json["norm"] = name_of(settings.solve.norm);
  json["fixed_iterations"] = value_if(settings.solve.iterations != 0, settings.solve.iterations);
  json["personalized"] = !settings.solve.personalization.empty();
  json["dangling"] = !settings.solve.dangling.empty();
}

void add_measurements(Json& json, const RunResult& run) {
  const Verification checked = run.verification.value_or(Verification{});
  json["iterations"] = run.residuals.size();
  json["converged"] = run.converged;
  json["residuals"] = run.residuals;
  json["rank_sum"] = checked.rank_sum;
  json["verified"] = checked.verified;
  json["error_bound"] = checked.error_bound;
  json["distance_to_known_ranks"] = if_known(checked.distance_to_known_ranks);
  json["rough"] = is_rough(checked.error_bound);
  json["seconds"]["build"] = json_of(run.build);
  json["seconds"]["solve"] = json_of(run.solve);
  json["seconds"]["top_k"] = json_of(run.top_k);
  json["seconds"]["communication"] = json_of(run.communication);
  json["runs_per_sample"] = run.runs_a_sample;
  const Work& work = run.work;
  const auto per_sweep = [&](std::uint64_t total) {
    return work.sweeps == 0 ? Json() : Json(total / work.sweeps);
  };
  json["resumed_after"] = run.residuals.size() - work.sweeps;
  json["edges_per_second"] = value_if(work.sweeps != 0, run.edges_per_second());
  json["edges_scanned_per_iteration"] = per_sweep(work.edges_scanned);
  json["bytes_read_per_iteration"] = per_sweep(work.matrix_bytes + work.rank_bytes_read);
  json["matrix_bytes_read_per_iteration"] = per_sweep(work.matrix_bytes);
  json["modelled_cache_bytes_per_iteration"] = if_known(run.modelled_cache_bytes());
  json["device_bytes_read_per_iteration"] =
      run.files() == 0 || !os::device_bytes_read() ? Json() : per_sweep(work.device_bytes);
  json["bytes_written_per_iteration"] = per_sweep(work.rank_bytes_written);
  json["bytes_sent_per_iteration"] = per_sweep(work.bytes_sent);
  json["peak_rss_bytes"] = if_known(run.peak_rss_bytes);
  json["histograms"] = json_of(run.census.histograms);
  json["histograms"]["rank"] = json_of(run.census.ranks, Census::kRankUnit);
  json["notes"] = Json::array();
  for (const Caveat& caveat : caveats_of(run)) json["notes"].push_back(caveat.sentence);
}

void print_top_entry(TextWriter& out, const TopEntry& entry, bool first) {
  out.print("{}\n    {{\"node\": {}, \"rank\": {}}}", first ? "" : ",", entry.id.as_json(),
            dump(entry.rank));
}

}  // namespace

ReportWriter::ReportWriter(const File& file, const std::string& command) : file_(file), out_(file) {
  out_.print("{{\n \"schema_version\": {},\n \"context\": {},\n \"runs\": [", kSchemaVersion,
             dump(context(command)));
}

void ReportWriter::begin_run(const RunResult& run) {
  Json json;
  json["graph"] = json_of_graph(run.settings, run.counts, run.weighted);
  add_settings(json, run);
  add_measurements(json, run);
  out_.print("{}\n  {{", std::exchange(before_run_, ","));
  for (const auto& field : json.items()) {
    out_.print("\n   \"{}\": {},", field.key(), dump(field.value()));
  }
  out_.print("\n   \"top\": [");
  has_entries_ = false;
}

void ReportWriter::add_top(const TopEntry& entry) {
  print_top_entry(out_, entry, !std::exchange(has_entries_, true));
}

void ReportWriter::write_top(const File& file, std::span<const TopEntry> top) {
  TextWriter out(file);
  for (const TopEntry& entry : top) print_top_entry(out, entry, &entry == top.data());
  out.flush();
}

void ReportWriter::add_written_top(const File& file, Range bytes) {
  out_.flush();
  file_.append_part_of(file, bytes);
}

void ReportWriter::end_run() { out_.print("\n   ]\n  }}"); }

void ReportWriter::finish(std::span<const std::string> findings,
                          std::span<const std::string> programs) {
  for (const std::string& program : programs) {
    out_.print("{}\n  {}", &program == programs.data() ? "\n ],\n \"programs\": [" : ",", program);
  }
  for (const std::string& finding : findings) {
    out_.print("{}\n  {}", &finding == findings.data() ? "\n ],\n \"findings\": [" : ",",
               dump(finding));
  }
  out_.print("\n ]\n}}\n");
  out_.flush();
}

}  // namespace pagerank::cli
