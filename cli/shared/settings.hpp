// A Setting is a flag that the programs share, together with what it sets.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/shared/command_line.hpp"
#include "cli/shared/console.hpp"
#include "cli/shared/values.hpp"

namespace pagerank::cli {

/// Settings hold everything that defines one run.
struct Settings {
  std::string input;  // The input file's name is empty for a generated graph.
  std::string like;   // Only a lift has this path, which names the file of its original.
  std::uint64_t original_nodes = 0;
  GeneratorOptions generator;
  ReadOptions read;
  BuildOptions build;
  SolveOptions solve;
  std::uint64_t top = 10;

  /// Returns the graph's name without its size: a file's name, a model's, or "like-" and a file's.
  [[nodiscard]] std::string source() const;
};

struct Setting {
  Flag flag;
  bool takes_list;  // bench_pagerank takes a list of values for such a flag.
  /// `apply` gets the flag's key and one value, and changes the settings accordingly.
  std::function<void(Settings&, const std::string& key, const std::string& value)> apply;

  [[nodiscard]] std::string key() const { return split(flag.names, ',').front(); }
};

using SettingList = std::vector<Setting>;

SettingList generator_settings();
/// Returns the generator's settings that a lift takes too.
SettingList lift_settings();
SettingList reader_settings();
/// Returns the settings that any command may use: threads, memory and the work folder.
SettingList resource_settings();
SettingList block_settings();
SettingList solver_settings();

SettingList join(std::initializer_list<SettingList> lists);
std::vector<Flag> flags_of(const SettingList& settings, std::vector<Flag> own);

Settings apply_settings(const SettingList& settings, const Arguments& arguments);
bool any_given(const SettingList& settings, const Arguments& arguments);
/// Throws for a flag of the random models that is given where there is only a lift.
void refuse_model_flags(const Arguments& arguments);
/// Warns of flags that another flag leaves without effect.
void warn_of_idle_flags(const Arguments& arguments, Console& console);

}  // namespace pagerank::cli
