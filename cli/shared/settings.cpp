#include "cli/shared/settings.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>

namespace pagerank::cli {
namespace {

using Text = const std::string&;
constexpr bool kList = true;
constexpr bool kOne = false;
constexpr const char* kSeparators = "tab|space|comma|semicolon|bar";

template <class Enum>
std::string choices() {
  return std::string(names(Enum{}));
}

SettingList in_group(const char* group, SettingList settings) {
  for (Setting& setting : settings) setting.flag.group = group;
  return settings;
}

void set_degree(Settings& settings, Text key, Text value) {
  const std::vector<std::string> ends = split(value, ':');
  if (ends.size() > 2) wrong_call("{} takes MIN:MAX, not '{}'", key, value);
  settings.generator.min_degree = parse_count(key, ends.front(), 0);
  settings.generator.max_degree = parse_count(key, ends.back(), 0);
}

void set_work_dir(Settings& settings, Text key, Text value) {
  struct stat folder {};
  if (stat(value.c_str(), &folder) != 0 || !S_ISDIR(folder.st_mode) ||
      access(value.c_str(), W_OK) != 0) {
    wrong_call("{}: {} is not a folder that can be written", key, value);
  }
  settings.build.work_dir = value;
}

void set_header(Settings& settings, Text key, Text) {
  if (settings.read.header) wrong_call("give --header or --no-header, not both");
  settings.read.header = key == "--header";
}

}  // namespace

std::string Settings::source() const {
  if (input.empty() && like.empty()) return name_of(generator.model);
  const std::string name = std::filesystem::path(input.empty() ? like : input).filename();
  return input.empty() ? "like-" + name : name;
}

// clang-format off
SettingList lift_settings() {
  return in_group("Generator", {
    {{"--N", "COUNT", "Nodes, as 100000, 1e5 or 100k [100000]"}, kList,
     [](Settings& s, Text k, Text v) { s.generator.nodes = parse_count(k, v); }},
    {{"--seed", "NUMBER", "The same seed gives the same graph [1]"}, kList,
     [](Settings& s, Text k, Text v) { s.generator.seed = parse_count(k, v, 0); }},
  });
}

SettingList generator_settings() {
  return join({lift_settings(), in_group("Generator", {
    {{"--degree", "MIN:MAX", "Out-degrees; rmat and web take their mean [6:15]"}, kOne, set_degree},
    {{"--model", choices<Model>(), "The random model [uniform]"}, kList,
     [](Settings& s, Text k, Text v) { s.generator.model = parse_enum<Model>(k, v); }},
    {{"--dead-ends", "FRACTION", "Of the nodes, to be left without out-links [0]"}, kOne,
     [](Settings& s, Text k, Text v) { s.generator.dead_ends = parse_real(k, v); }},
    {{"--route", choices<Route>(), "From the model to the stripes [direct]"}, kList,
     [](Settings& s, Text k, Text v) { s.generator.route = parse_enum<Route>(k, v); }},
  })});
}

SettingList reader_settings() {
  return in_group("Reader", {
    {{"--input-format", choices<InputFormat>(), "Told from content and name [auto]"}, kOne,
     [](Settings& s, Text k, Text v) { s.read.format = parse_enum<InputFormat>(k, v); }},
    {{"--ids", choices<Ids>(), "What the ids are [auto]"}, kOne,
     [](Settings& s, Text k, Text v) { s.read.ids = parse_enum<Ids>(k, v); }},
    {{"--header", "", "The first row names the columns"}, kOne, set_header},
    {{"--no-header", "", "The first row is an edge"}, kOne, set_header},
    {{"--columns", "SOURCE,TARGET[,WEIGHT]", "By header name, or by number from 1"}, kOne,
     [](Settings& s, Text, Text v) { s.read.columns = v; }},
    {{"--separator", kSeparators, "Of fields [told from the first rows]"}, kOne,
     [](Settings& s, Text k, Text v) { s.read.separator = "\t ,;|"[parse_choice(k, v, kSeparators)]; }},
    {{"--encoding", "NAME", "Such as windows-1252 or gbk [UTF-8, or as marked]"}, kOne,
     [](Settings& s, Text, Text v) { s.read.encoding = v; }},
    {{"--decimal", choices<DecimalMark>(), "The decimal mark in weights [auto]"}, kOne,
     [](Settings& s, Text k, Text v) { s.read.decimal = parse_enum<DecimalMark>(k, v); }},
    {{"--undirected", "", "Each edge leads both ways"}, kOne,
     [](Settings& s, Text, Text) { s.read.undirected = true; }},
    {{"--reverse", "", "Each edge leads from its target to its source"}, kOne,
     [](Settings& s, Text, Text) { s.read.reverse = true; }},
    {{.names = "--weights", .value = "", .help = "Use the weights; add =NAME to name their column or attribute",
      .may_have_value = true}, kOne,
     [](Settings& s, Text, Text v) {
       s.read.weights = true;
       s.read.weight_name = v == "true" ? "" : v; }},
    {{"--duplicates", "merge|count", "Repeated edges; merged weights add up [merge]"}, kOne,
     [](Settings& s, Text k, Text v) {
       s.read.count_duplicates = parse_choice(k, v, "merge|count") == 1; }},
    {{"--self-loops", "keep|drop", "Edges from a node to itself [keep]"}, kOne,
     [](Settings& s, Text k, Text v) {
       s.read.drop_self_loops = parse_choice(k, v, "keep|drop") == 1; }},
    {{"--nodes", "FILE", "Ids that exist even without edges"}, kOne,
     [](Settings& s, Text, Text v) { s.read.nodes_file = v; }},
    {{"--labels", "FILE", "A table of ids and titles, which then name the nodes"}, kOne,
     [](Settings& s, Text, Text v) { s.read.labels_file = v; }},
    {{"--no-labels", "", "Keep the ids where the graph's file has labels too"}, kOne,
     [](Settings& s, Text, Text) { s.read.ignore_labels = true; }},
    {{"--member", "NAME", "Of an archive, or a workbook's sheet [its one graph]"}, kOne,
     [](Settings& s, Text, Text v) { s.read.member = v; }},
    {{"--comments", "MARKS", "The letters that open a comment line, or none [#%]"}, kOne,
     [](Settings& s, Text, Text v) { s.read.comment_marks = v == "none" ? "" : v; }},
    {{"--no-quotes", "", "A quote is a letter like any other"}, kOne,
     [](Settings& s, Text, Text) { s.read.ignore_quotes = true; }},
    {{"--skip-missing", "", "A row with an id that is empty, NA or the like is no edge"}, kOne,
     [](Settings& s, Text, Text) { s.read.skip_missing = true; }},
  });
}

SettingList resource_settings() {
  return in_group("Resources", {
    {{"--threads", "COUNT", "[the cores available, or OMP_NUM_THREADS if less]"}, kList,
     [](Settings& s, Text k, Text v) {
       s.build.threads = static_cast<int>(std::min<std::uint64_t>(parse_count(k, v), INT32_MAX)); }},
    {{"--memory", "SIZE", "Cap on the process's resident memory, such as 256M"}, kList,
     [](Settings& s, Text k, Text v) { s.build.memory = parse_bytes(k, v); }},
    {{"--work-dir", "FOLDER", "For scratch files [TMPDIR, else /tmp or /var/tmp]"}, kOne, set_work_dir},
  });
}

SettingList block_settings() {
  return in_group("Layout", {
    {{"--blocks", "COUNT|auto", "Exactly this many blocks [auto: the fastest]"}, kList,
     [](Settings& s, Text k, Text v) { s.build.blocks = v == "auto" ? 0 : parse_count(k, v); }},
    {{"--block-size,-n", "COUNT", "Nodes a block, instead of --blocks"}, kList,
     [](Settings& s, Text k, Text v) { s.build.block_size = parse_count(k, v); }},
  });
}

SettingList solver_settings() {
  return join({in_group("Layout", {
    {{"--method", choices<Method>(), "How blocks are swept [block-stripe]"}, kList,
     [](Settings& s, Text k, Text v) { s.build.method = parse_enum<Method>(k, v); }},
    {{"--kernel", choices<Kernel>(), "plain is the textbook's loop over triplets [tuned]"}, kList,
     [](Settings& s, Text k, Text v) { s.build.kernel = parse_enum<Kernel>(k, v); }},
    {{"--storage", choices<Storage>(), "Where the matrix lives [memory if it fits]"}, kList,
     [](Settings& s, Text k, Text v) { s.build.storage = parse_enum<Storage>(k, v); }},
    {{"--ranks", "memory|file", "Where the rank vectors live [memory if they fit]"}, kList,
     [](Settings& s, Text k, Text v) {
       s.build.ranks = static_cast<Storage>(parse_choice(k, v, "memory|file")); }},
    {{"--cache", choices<Cache>(), "cold reads files from the device in every sweep [warm]"}, kList,
     [](Settings& s, Text k, Text v) { s.build.cache = parse_enum<Cache>(k, v); }},
  }), in_group("Iteration", {
    {{"--beta,-b,--damping", "NUMBER", "The chance of following a link, below 1 [0.85]"}, kList,
     [](Settings& s, Text k, Text v) { s.solve.beta = parse_real(k, v); }},
    {{"--epsilon,-e,--tolerance", "NUMBER", "Stop at this residual [1e-9; single: 1e-6]"}, kList,
     [](Settings& s, Text k, Text v) { s.solve.epsilon = parse_real(k, v); }},
    {{"--norm", choices<Norm>(), "Of the residual [l1]"}, kList,
     [](Settings& s, Text k, Text v) { s.solve.norm = parse_enum<Norm>(k, v); }},
    {{"--max-iterations", "COUNT", "Give up after this many [1000]"}, kOne,
     [](Settings& s, Text k, Text v) { s.solve.max_iterations = parse_count(k, v); }},
    {{"--iterations", "COUNT", "Exactly this many, with no stopping test"}, kOne,
     [](Settings& s, Text k, Text v) { s.solve.iterations = parse_count(k, v); }},
    {{"--precision", choices<Precision>(), "Of the ranks [double]"}, kList,
     [](Settings& s, Text k, Text v) { s.solve.precision = parse_enum<Precision>(k, v); }},
    {{"--accelerate", "", "The same answer and error bound by a faster route"}, kOne,
     [](Settings& s, Text, Text) { s.solve.accelerate = true; }},
    {{"--top", "COUNT|all", "How many of the best nodes to give [10]"}, kOne,
     [](Settings& s, Text k, Text v) { s.top = v == "all" ? UINT64_MAX : parse_count(k, v, 0); }},
  })});
}
// clang-format on

SettingList join(std::initializer_list<SettingList> lists) {
  SettingList all;
  for (const SettingList& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

std::vector<Flag> flags_of(const SettingList& settings, std::vector<Flag> own) {
  own.push_back({"--quiet,-q", "", "No progress and no notes"});
  for (const Setting& setting : settings) own.push_back(setting.flag);
  return own;
}

Settings apply_settings(const SettingList& settings, const Arguments& arguments) {
  Settings result;
  for (const Setting& setting : settings) {
    const std::string key = setting.key();
    if (arguments.has(key)) setting.apply(result, key, arguments.text(key));
  }
  return result;
}

bool any_given(const SettingList& settings, const Arguments& arguments) {
  return std::ranges::any_of(settings, [&](const Setting& s) { return arguments.has(s.key()); });
}

void refuse_model_flags(const Arguments& arguments) {
  for (const char* flag : {"--model", "--degree", "--dead-ends", "--route"}) {
    if (arguments.has(flag))
      wrong_call("{} cannot apply to --like, which copies a graph as it is", flag);
  }
}

void warn_of_idle_flags(const Arguments& arguments, Console& console) {
  if (arguments.has("--iterations") && arguments.has("--max-iterations")) {
    console.warn("--max-iterations is ignored beside --iterations");
  }
  const bool has_blocks =
      arguments.has("--block-size") ||
      (arguments.text("--blocks", "1") != "1" && arguments.text("--blocks") != "auto");
  if (has_blocks && arguments.text("--method") == "unblocked") {
    console.warn("blocks are ignored beside --method=unblocked");
  }
}

}  // namespace pagerank::cli
