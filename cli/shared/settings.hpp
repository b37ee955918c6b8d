// The flags that the programs share, and what each one sets.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/shared/command_line.hpp"
#include "cli/shared/console.hpp"
#include "cli/shared/values.hpp"

namespace pagerank::cli {

/// Everything that defines one run.
struct Settings {
  std::string input;  // This is empty for a generated graph.
  std::string like;   // The file of a lift's original. Empty for any other graph.
  std::uint64_t original_nodes = 0;
  GeneratorOptions generator;
  ReadOptions read;
  BuildOptions build;
  SolveOptions solve;
  std::uint64_t top = 10;

  /// The graph without its size: a file's name, a model's, or "like-" and a file's.
  [[nodiscard]] std::string source() const;
};

struct Setting {
  Flag flag;
  bool takes_list;  // Whether bench_pagerank takes a list of values for it.
  /// Gets the flag's key and one value.
  std::function<void(Settings&, const std::string& key, const std::string& value)> apply;

  [[nodiscard]] std::string key() const { return split(flag.names, ',').front(); }
};

using SettingList = std::vector<Setting>;

SettingList generator_settings();
/// Returns the generator's settings that a lift takes too.
SettingList lift_settings();
SettingList reader_settings();
/// Threads, memory and the work folder: what any command may use.
SettingList resource_settings();
SettingList block_settings();
SettingList solver_settings();

SettingList join(std::initializer_list<SettingList> lists);
std::vector<Flag> flags_of(const SettingList& settings, std::vector<Flag> own);

Settings apply_settings(const SettingList& settings, const Arguments& arguments);
bool any_given(const SettingList& settings, const Arguments& arguments);
/// Throws for a flag of the random models that is given where there is only a lift.
void refuse_model_flags(const Arguments& arguments);
/// Flags that another one leaves without effect.
void warn_of_idle_flags(const Arguments& arguments, Console& console);

}  // namespace pagerank::cli
