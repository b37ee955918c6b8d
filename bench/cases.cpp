#include "bench/cases.hpp"

#include <filesystem>
#include <set>

#include "cli/shared/run.hpp"

namespace pagerank::cli {
namespace {

/// Multiplies `cases` by each list of `settings`.
std::vector<Case> cross(std::vector<Case> cases, const SettingList& settings,
                        const Arguments& arguments) {
  const std::set<std::string> own_columns{"--N", "--model", "--method", "--blocks", "--block-size"};
  for (const Setting& setting : settings) {
    const std::string key = setting.key();
    if (!arguments.has(key)) continue;
    const std::vector<std::string> values = setting.takes_list
                                                ? split(arguments.text(key), ',')
                                                : std::vector<std::string>{arguments.text(key)};
    std::vector<Case> product;
    for (const Case& before : cases) {
      for (const std::string& value : values) {
        Case& added = product.emplace_back(before);
        setting.apply(added.settings, key, value);
        if (values.size() > 1 && !own_columns.contains(key)) {
          added.varied.emplace_back(key.substr(2), fmt::format("{}:{}", key.substr(2), value));
        }
      }
    }
    cases = std::move(product);
  }
  return cases;
}

bool any_given(const SettingList& settings, const Arguments& arguments) {
  return std::ranges::any_of(settings, [&](const Setting& s) { return arguments.has(s.key()); });
}

std::vector<Case> graphs(const Arguments& arguments) {
  const bool generates = arguments.has("--N") || !arguments.has("--input");
  if (!generates && any_given(generator_settings(), arguments)) {
    wrong_call("with --input, generator flags need --N beside them");
  }
  std::vector<Case> cases;
  if (generates) cases = cross({Case{}}, generator_settings(), arguments);
  if (!arguments.has("--input")) {
    if (any_given(reader_settings(), arguments)) wrong_call("reader flags need --input");
    return cases;
  }
  for (const std::string& path : arguments.values.at("--input")) {
    if (path == "-" || !File::open(path)->regular()) {
      wrong_call("--input is read once for each repetition, so {} must be a file", path);
    }
    Case& added = cases.emplace_back();
    added.settings = apply_settings(reader_settings(), arguments);
    added.settings.input = path;
  }
  return cases;
}

void finish_case(Case& entry) {
  Settings& settings = entry.settings;
  BuildOptions& build = settings.build;
  if (build.method == Method::unblocked) build.blocks = build.block_size = 0;
  prepare_resources(build);
  // The top nodes stay in memory, twice over. A node takes at least two bytes of a plain file.
  const std::uint64_t most_nodes = settings.input.empty()
                                       ? settings.generator.nodes
                                       : std::filesystem::file_size(settings.input) / 2;
  if (build.memory != 0) build.reserved = std::min(settings.top, most_nodes) * 2 * sizeof(TopEntry);
  check(settings.solve);
  if (settings.input.empty()) check(settings.generator, build);
  entry.name = graph_label(settings) + "/" + name_of(build.method);
  if (build.blocks != 0) entry.name += fmt::format("/blocks:{}", build.blocks);
  if (build.block_size != 0) entry.name += fmt::format("/block-size:{}", build.block_size);
  if (!entry.varied.empty()) entry.name += "/" + entry.varied_text();
}

}  // namespace

std::string Case::varied_text(std::string_view left_out) const {
  std::string text;
  for (const auto& [facet, value] : varied) {
    if (facet != left_out) text += (text.empty() ? "" : "/") + value;
  }
  return text;
}

Case::Facets Case::facets() const {
  const BuildOptions& build = settings.build;
  Facets all{{"graph", graph_label(settings)},
             {"method", name_of(build.method)},
             {"blocks", build.block_size != 0 ? fmt::format("block-size:{}", build.block_size)
                        : build.blocks != 0   ? fmt::format("blocks:{}", build.blocks)
                        : build.method == Method::unblocked ? "blocks:1"
                                                            : "blocks:auto"}};
  all.insert(all.end(), varied.begin(), varied.end());
  return all;
}

SettingList bench_settings() {
  SettingList settings = join({generator_settings(), block_settings(), solver_settings(),
                               reader_settings(), resource_settings()});
  for (Setting& setting : settings) {
    if (setting.takes_list) setting.flag.value += ",...";
  }
  return settings;
}

std::string graph_label(const Settings& settings) {
  if (settings.input.empty()) {
    return fmt::format("{}:{}", name_of(settings.generator.model), settings.generator.nodes);
  }
  return printable(std::filesystem::path(settings.input).filename().string());
}

std::vector<Case> make_cases(const Arguments& given) {
  Arguments arguments = given;
  const bool blocks_given =
      arguments.text("--blocks", "auto") != "auto" || arguments.has("--block-size");
  if (blocks_given && !arguments.has("--method") && this_team()->size() == 1) {
    arguments.values["--method"] = {"block-stripe,block-based,unblocked"};
  }
  std::vector<Case> cases;
  for (const Case& method :
       cross(graphs(arguments), join({resource_settings(), solver_settings()}), arguments)) {
    std::vector<Case> layouts = cross({method}, block_settings(), arguments);
    if (method.settings.build.method == Method::unblocked) layouts.resize(1);
    for (Case& entry : layouts) {
      finish_case(entry);
      cases.push_back(std::move(entry));
    }
  }
  return cases;
}

}  // namespace pagerank::cli
