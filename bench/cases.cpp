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

std::vector<std::string> files_of(const Arguments& arguments, const std::string& flag) {
  if (!arguments.has(flag)) return {};
  for (const std::string& path : arguments.values.at(flag)) {
    if (path == "-" || !File::open(path)->regular())
      wrong_call("{} is read once for each repetition, so {} must be a file", flag, path);
  }
  return arguments.values.at(flag);
}

std::vector<Case> graphs(const Arguments& arguments) {
  const bool lifts = arguments.has("--like");
  const bool draws =
      lifts ? arguments.has("--model") : arguments.has("--N") || !arguments.has("--input");
  if (!draws && lifts) refuse_model_flags(arguments);
  if (!draws && !lifts && any_given(generator_settings(), arguments))
    wrong_call("with --input, generator flags need --N beside them");
  if (!lifts && !arguments.has("--input") && any_given(reader_settings(), arguments))
    wrong_call("reader flags need --input or --like");
  Case reading;
  reading.settings = apply_settings(reader_settings(), arguments);
  std::vector<Case> cases;
  for (const std::string& path : files_of(arguments, "--like")) {
    Case lift = reading;
    lift.settings.like = path;
    std::ranges::move(cross({lift}, lift_settings(), arguments), std::back_inserter(cases));
  }
  if (draws)
    std::ranges::move(cross({Case{}}, generator_settings(), arguments), std::back_inserter(cases));
  for (const std::string& path : files_of(arguments, "--input"))
    cases.emplace_back(reading).settings.input = path;
  return cases;
}

/// A LiftChecker checks the cases that copy a real graph. It holds one such original at a time.
class LiftChecker {
 public:
  explicit LiftChecker(Console& console) : console_(console) {}

  /// Rounds N to whole copies, so that the case's name has the true size.
  void settle(Settings& settings) {
    if (std::exchange(path_, settings.like) != settings.like) {
      original_.reset();
      Settings shown = settings;
      console_.attach(shown.build, shown.solve);
      shown.build.note =
          shown.build.warning = [](std::string_view) {};  // The first run will say these.
      original_ = GraphMaker(shown).original();
    }
    const Original& original = original_.value();
    GeneratorOptions generator = settings.generator;
    generator.like = &original;
    check(generator, settings.build);
    const std::uint64_t copies = original.copies_for(generator.nodes);
    settings.original_nodes = original.nodes();
    settings.generator.nodes = copies * original.nodes();
    if (settings.generator.nodes == generator.nodes ||
        !told_.emplace(path_, generator.nodes).second)
      return;
    console_.note(fmt::format("N = {} is rounded to {}, which is {} {} of {}", generator.nodes,
                              settings.generator.nodes, copies, copies == 1 ? "copy" : "copies",
                              path_));
  }

 private:
  Console& console_;
  std::string path_;
  std::optional<Original> original_;
  std::set<std::pair<std::string, std::uint64_t>> told_;
};

void finish_case(Case& entry, LiftChecker& lifts) {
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
  if (!settings.like.empty()) {
    lifts.settle(settings);
  } else if (settings.input.empty()) {
    check(settings.generator, build);
  }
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
  const std::string source = printable(settings.source());
  return settings.input.empty() ? fmt::format("{}:{}", source, settings.generator.nodes) : source;
}

std::vector<Case> make_cases(const Arguments& given, Console& console) {
  Arguments arguments = given;
  const bool blocks_given =
      arguments.text("--blocks", "auto") != "auto" || arguments.has("--block-size");
  if (blocks_given && !arguments.has("--method") && this_team()->size() == 1) {
    arguments.values["--method"] = {"block-stripe,block-based,unblocked"};
  }
  LiftChecker lifts(console);
  std::vector<Case> cases;
  for (const Case& method :
       cross(graphs(arguments), join({resource_settings(), solver_settings()}), arguments)) {
    std::vector<Case> layouts = cross({method}, block_settings(), arguments);
    if (method.settings.build.method == Method::unblocked) layouts.resize(1);
    for (Case& entry : layouts) {
      finish_case(entry, lifts);
      cases.push_back(std::move(entry));
    }
  }
  return cases;
}

}  // namespace pagerank::cli
