// `pagerank check` writes a row for each file of ranks, as a table, as CSV or as JSON.
#include <fmt/ranges.h>
#include <unistd.h>

#include <filesystem>

#include "cli/commands/commands.hpp"
#include "cli/shared/json.hpp"
#include "cli/shared/prose.hpp"

namespace pagerank::cli {
namespace {

using CheckedFiles = std::vector<std::pair<std::string, Check>>;

void write_check_table(TextWriter& out, const CheckedFiles& files) {
  std::size_t file_width = 4;
  std::size_t id_width = 7;
  for (const auto& [file, check] : files) {
    file_width = std::max(file_width, printable(file).size());
    id_width = std::max(id_width, printable(check.worst_id).size());
  }
  const auto print_row = [&](const auto&... cells) {
    const std::string line = fmt::format("{2:<{0}}  {3:<10} {4:>8} {5:>12}  {6:<{1}} {7:>11}  {8}",
                                         file_width, id_width, cells...);
    out.print("{}\n", line.substr(0, line.find_last_not_of(' ') + 1));
  };
  print_row("file", "verdict", "listed", "worst error", "at node", "best agree", "causes");
  for (const auto& [file, check] : files) {
    const auto if_compared = [&, compared = check.worst_node.has_value()](std::string cell) {
      return compared ? std::move(cell) : "-";
    };
    print_row(printable(file), name_of(check.verdict), check.listed,
              if_compared(fmt::format("{:.1e}", check.worst_error)),
              if_compared(printable(check.worst_id)),
              if_compared(fmt::format("{} of {}", check.best_agreeing, check.best)),
              cause_names(check, ", "));
  }
  for (const auto& [file, check] : files) {
    const std::vector<std::string> sentences = sentences_of(check);
    if (!sentences.empty()) out.print("\n{}\n", printable(file));
    for (const std::string& sentence : sentences) out.print("{}", wrapped(printable(sentence)));
  }
}

void write_check_csv(TextWriter& out, const CheckedFiles& files, bool terminal) {
  const auto cell = [&](const std::string& text) {
    return csv_cell(terminal ? printable(text) : text);
  };
  out.print("file,verdict,causes,listed,worst_error,worst_node,best_agreeing,best,explanation\n");
  for (const auto& [file, check] : files) {
    out.print("{},{},{},{},{},{},{},{},{}\n", cell(file), name_of(check.verdict),
              cause_names(check, " "), check.listed,
              check.worst_node ? fmt::format("{:.3g}", check.worst_error) : "",
              cell(check.worst_id), check.best_agreeing, check.best,
              cell(fmt::format("{}", fmt::join(sentences_of(check), " "))));
  }
}

void write_check_json(TextWriter& out, const CheckedFiles& files) {
  out.print("{{\"files\": [");
  for (const char* before = ""; const auto& [file, check] : files) {
    Json row{{"file", file}};
    row.update(json_of(check));
    out.print("{}\n {}", std::exchange(before, ","), dump(row));
  }
  out.print("\n]}}\n");
}

/// A pipe gives its graph once, and files of node values need the graph's ids before the check
/// begins. In both cases the graph is built here.
Source graph_to_check(const Arguments& arguments, const Settings& settings, CheckOptions& options) {
  const std::string personalization = arguments.text("--personalize");
  const std::string dangling = arguments.text("--dangling");
  std::error_code absent;
  const bool is_file =
      settings.input != "-" && std::filesystem::is_regular_file(settings.input, absent);
  if (is_file && personalization.empty() && dangling.empty()) {
    options.reread = [&settings](const EdgeOptions& edges) {
      ReadOptions read = settings.read;
      read.undirected = edges.undirected;
      read.weights = edges.weights;
      read.count_duplicates = edges.count_duplicates;
      return file_source(settings.input, read);
    };
    return file_source(settings.input, settings.read);
  }
  BuildOptions build = settings.build;
  build.reserved +=
      bytes_for_values(personalization, build, 16) + bytes_for_values(dangling, build, 16);
  const Graph graph = load(settings.input, settings.read, build);
  if (!personalization.empty())
    options.solve.personalization = load_node_values(personalization, graph, settings.read);
  if (!dangling.empty()) options.solve.dangling = load_node_values(dangling, graph, settings.read);
  return graph;
}

}  // namespace

ExitStatus check_command(Process& process, const Arguments& arguments, Settings& settings) {
  const std::string path = arguments.text("--output", "-");
  const std::string extension = extension_of(path);
  const bool names_format = extension == ".csv" || extension == ".json";
  const std::size_t format = parse_choice(
      "--format", arguments.text("--format", names_format ? extension.substr(1) : "table"),
      "table|csv|json");
  if (!arguments.has("--format")) refuse_misleading_extension(path);
  for (const char* flag : {"--epsilon", "--norm", "--max-iterations", "--precision"}) {
    if (arguments.has(flag))
      process.console.warn(fmt::format("{} is ignored: files are held to the exact ranks", flag));
  }
  std::vector<std::string> read_files = arguments.values.at("FILE");
  std::vector<RankList> lists;
  for (const std::string& file : read_files) {
    if (file.empty()) wrong_call("FILE is empty");
    lists.push_back({file});
  }
  read_files.insert(read_files.end(),
                    {arguments.text("--personalize"), arguments.text("--dangling")});
  if (std::ranges::count(read_files, "-") + int{settings.input == "-"} > 1)
    wrong_call("standard input can be read only once");
  refuse_overwriting_input(path, settings, read_files);
  OutputFile output(path);

  CheckOptions options{.top = arguments.has("--top") ? settings.top : 0,
                       .read = settings.read,
                       .build = settings.build,
                       .solve = settings.solve};
  if (arguments.has("--within"))
    options.within = parse_real("--within", arguments.text("--within"));
  CheckedFiles files;
  for (Check& check : check_ranks(graph_to_check(arguments, settings, options), lists, options))
    files.emplace_back(lists[files.size()].path, std::move(check));
  const bool all_right = std::ranges::all_of(
      files, [](const auto& file) { return file.second.verdict == Verdict::right; });

  process.console.clear();
  try {
    TextWriter out(*output.file());
    if (format == 0) write_check_table(out, files);
    if (format == 1) write_check_csv(out, files, isatty(output.file()->descriptor()) != 0);
    if (format == 2) write_check_json(out, files);
    out.flush();
    output.commit();
  } catch (const ClosedPipe&) {
    // The status still tells the verdict.
    process.console.note("the rows were not read to their end");
  }
  return all_right ? kDone : kFailed;
}

}  // namespace pagerank::cli
