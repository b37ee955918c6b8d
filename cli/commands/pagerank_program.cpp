// This file has the table of `pagerank`'s commands with their flags, and the two shortest commands.
#include "cli/commands/commands.hpp"
#include "pagerank/save.hpp"

namespace pagerank::cli {
namespace {

ExitStatus generate_command(Process& process, const Arguments& arguments, Settings& settings) {
  const std::string path = arguments.text("--output");
  if (arguments.has("--like")) {
    settings.like = arguments.text("--like");
    if (settings.like.empty()) wrong_call("--like names no file");
    refuse_model_flags(arguments);
    refuse_overwriting_input(path, settings);
  } else if (any_given(reader_settings(), arguments)) {
    wrong_call("reader flags need --like");
  }
  const Counts saved = save(GraphMaker(settings).source(), path, settings.build);
  process.console.note(fmt::format("{}: {} nodes, {} edges, {} dead ends, checksum {:016x}", path,
                                   saved.nodes, saved.edges, saved.dead_ends, saved.checksum));
  return kDone;
}

ExitStatus convert_command(Process&, const Arguments& arguments, Settings& settings) {
  refuse_overwriting_input(arguments.text("--output"), settings);
  save(file_source(settings.input, settings.read), arguments.text("--output"), settings.build);
  return kDone;
}

/// `check` takes the settings of `rank`, so that one set of flags serves both commands.
SettingList check_settings() {
  SettingList settings =
      join({solver_settings(), block_settings(), reader_settings(), resource_settings()});
  for (Setting& setting : settings) {
    const std::string key = setting.key();
    if (key == "--top") setting.flag.help = "How many of the best nodes a file must list [any]";
    if (key == "--iterations") setting.flag.help = "The right ranks are those after this many";
    if (key == "--epsilon" || key == "--norm" || key == "--max-iterations" ||
        key == "--precision" || key == "--accelerate")
      setting.flag.help = "Ignored: files are held to the exact ranks";
  }
  return settings;
}

struct CommandEntry {
  Command command;
  SettingList settings;
  ExitStatus (*run)(Process&, const Arguments&, Settings&);
};

std::vector<CommandEntry> entries() {
  const Flag file{"FILE", "PATH", "A text graph, stripe file or SQLite store; - is standard input"};
  const Flag graph_output{"--output,-o", "FILE",
                          "Required: .stripes, .sqlite, .mtx, .triplets, or else an edge list"};
  const Flag personalize{"--personalize", "FILE", "'id value' lines: where teleports lead"};
  const Flag dangling{"--dangling", "FILE",
                      "'id value' lines: where dead ends lead [as teleports]"};
  return {
      {{"rank",
        "Rank a graph's nodes",
        "  pagerank rank Wiki-Vote.txt --top=100\n"
        "  pagerank rank links.csv --weights --top=all -o ranks.csv\n"
        "  pagerank rank huge.stripes --memory=512M --checkpoint=huge.ckpt --verify",
        {file,
         {"--format", std::string(names(RankFormat{})),
          "[by extension; table on a terminal, else tsv]"},
         {"--output,-o", "FILE", "[standard output]"},
         personalize,
         {"--queries", "FILE", "Rank for each id, or each query of 'query id value' lines"},
         {"--threshold", "NUMBER", "Push from the seeds instead of iterating: rough, but local"},
         {"--among", "FILE", "List only these ids, one a line"},
         {"--exclude-seeds", "", "Do not list the nodes that teleports lead to"},
         {"--unknown-ids", "raise|ignore",
          "Ids in these files that the graph lacks [raise: an error]"},
         dangling,
         {"--start", "FILE", "'id value' lines: the ranks to start from"},
         {"--checkpoint", "FILE", "Save progress here, and resume from it"},
         {"--verify", "", "Check the result with an independent step"}}},
       join({solver_settings(), block_settings(), reader_settings(), resource_settings()}),
       rank_command},
      {{"check",
        "Say whether another program's ranks are right, and if not, why",
        "  pagerank check Wiki-Vote.txt my-ranks.txt\n"
        "  pagerank check graph.txt class/*.txt --top=100 --duplicates=count -o marks.csv",
        {{"GRAPH", file.value, file.help},
         {"FILE", "PATH", "'id score' lines, for all nodes or the best; may be repeated", "", true},
         {"--within", "NUMBER", "The relative error allowed beyond the printed digits [1e-4]"},
         {"--format", "table|csv|json", "[by extension, else table]"},
         {"--output,-o", "FILE", "[standard output]"},
         personalize,
         dangling}},
       check_settings(),
       check_command},
      {{"generate",
        "Write a random graph",
        "  pagerank generate --N=1e6 -o graph.stripes\n"
        "  pagerank generate --N=1e7 --like=Wiki-Vote.txt -o large.stripes\n"
        "  pagerank generate --N=20 --degree=1:3 --blocks=2 -o graph.triplets",
        {graph_output,
         {"--like", "FILE", "Copy this graph's nodes, and keep their degrees and ranks",
          "Generator"}}},
       join({generator_settings(), reader_settings(), block_settings(), resource_settings()}),
       generate_command},
      {{"convert",
        "Write a graph in another format",
        "  pagerank convert edges.txt.gz --memory=256M -o graph.stripes",
        {file, graph_output}},
       join({reader_settings(), block_settings(), resource_settings()}),
       convert_command},
      {{"stats",
        "Count a graph's nodes, edges and degrees",
        "  pagerank stats Wiki-Vote.txt --per-node",
        {file,
         {"--format", "table|json", "[table]"},
         {"--per-node", "", "Each node's degrees and out-links, instead of histograms"}}},
       join({reader_settings(), resource_settings()}),
       stats_command},
  };
}

}  // namespace

ExitStatus pagerank_program(Process& process) {
  const std::vector<CommandEntry> all = entries();
  std::vector<Command> commands;
  for (const CommandEntry& entry : all) {
    Command& command = commands.emplace_back(entry.command);
    command.flags = flags_of(entry.settings, command.flags);
  }
  const Command program{process.name,
                        "PageRank of real and random graphs, in memory or from disk",
                        "  pagerank rank Wiki-Vote.txt --top=100\n  pagerank rank --help",
                        {}};
  const auto arguments = process.parse(program, commands, process.words);
  if (!arguments) return kDone;

  const CommandEntry& entry = *std::find_if(
      all.begin(), all.end(),
      [&](const CommandEntry& candidate) { return candidate.command.name == arguments->command; });
  const bool reads_standard_input =
      std::ranges::any_of(std::array{"FILE", "--personalize", "--queries", "--dangling", "--start",
                                     "--nodes", "--labels", "--among"},
                          [&](const char* key) { return arguments->text(key) == "-"; });
  if (process.team.size() > 1 && (entry.run != rank_command || reads_standard_input)) {
    wrong_call("several processes can only rank, and only from files");
  }
  if ((entry.run == generate_command || entry.run == convert_command) &&
      !arguments->has("--output")) {
    wrong_call("{} needs -o FILE", arguments->command);
  }
  Settings settings = apply_settings(entry.settings, *arguments);
  const char* graph = arguments->has("GRAPH") ? "GRAPH" : "FILE";
  settings.input = arguments->text(graph);
  if (arguments->has(graph) && settings.input.empty()) wrong_call("{} is empty", graph);
  prepare_resources(settings.build);
  process.console.attach(settings.build, settings.solve);
  warn_of_idle_flags(*arguments, process.console);
  return entry.run(process, *arguments, settings);
}

}  // namespace pagerank::cli
