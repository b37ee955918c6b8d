#include <unistd.h>

#include "cli/commands/commands.hpp"
#include "cli/shared/caveats.hpp"

namespace pagerank::cli {
namespace {

RankFormat choose_format(const Arguments& arguments, const std::string& path, bool terminal) {
  if (arguments.has("--format"))
    return parse_enum<RankFormat>("--format", arguments.text("--format"));
  if (path == "-") return terminal ? RankFormat::table : RankFormat::tsv;
  refuse_misleading_extension(path);
  const std::string extension = extension_of(path);
  for (const RankFormat format :
       {RankFormat::table, RankFormat::csv, RankFormat::json, RankFormat::brackets}) {
    if (extension == fmt::format(".{}", name_of(format))) return format;
  }
  return RankFormat::tsv;
}

void write_ranks(Process& process, const Graph& graph, const Ranking& ranking, RunResult& run,
                 RankFormat format, const OutputFile* output) {
  if (format == RankFormat::json) {
    // The JSON report gives the time of top-K before it lists the nodes. So the best nodes are
    // selected once here to take that time, and again below to write them.
    timed(run.top_k, [&] {
      ranking.for_each_top(run.settings.top, [](auto) {});
      return 0;
    });
    run.peak_rss_bytes = peak_rss();
    run.census = ranking.census(run.settings.solve.progress);
  }
  process.console.clear();
  std::optional<RankWriter> writer;
  if (output != nullptr) writer.emplace(*output->file(), format, run, process.command());
  ranking.for_each_top(run.settings.top, [&](std::span<const RankedNode> round) {
    if (writer) writer->add(round, graph);
  });
  if (writer) writer->finish();
}

}  // namespace

ExitStatus rank_command(Process& process, const Arguments& arguments, Settings& settings) {
  const std::string path = arguments.text("--output", "-");
  const std::string personalization = arguments.text("--personalize");
  const std::string dangling = arguments.text("--dangling");
  const std::string start = arguments.text("--start");
  const RankFormat format =
      choose_format(arguments, path, !process.launched && isatty(STDOUT_FILENO) != 0);
  if (promises_other_format(path))
    process.console.warn(
        fmt::format("{}: it is written as {}, whatever its name says", path, name_of(format)));
  settings.solve.checkpoint = arguments.text("--checkpoint");
  check(settings.solve);
  const std::string queries = arguments.text("--queries");
  if (arguments.has("--queries")) check_queries_call(arguments, format);
  if (arguments.has("--threshold")) check_threshold_call(arguments, settings, format);
  const std::string among = arguments.text("--among");
  if (arguments.has("--among") && among.empty()) wrong_call("--among names no file");
  settings.solve.exclude_seeds = arguments.has("--exclude-seeds");
  if (settings.solve.exclude_seeds && personalization.empty() && queries.empty())
    wrong_call("--exclude-seeds needs seeds, from --personalize or --queries");
  settings.read.ignore_unknown_ids =
      parse_choice("--unknown-ids", arguments.text("--unknown-ids", "raise"), "raise|ignore") == 1;
  refuse_overwriting_input(path, settings,
                           {personalization, queries, dangling, among, settings.solve.checkpoint});
  // A line of two bytes may be a whole query.
  settings.build.reserved += bytes_for_values(queries, settings.build, 64);
  // Node values are held in up to three copies, and a line may be as short as four bytes.
  for (const std::string& values : {personalization, dangling, start}) {
    settings.build.reserved += bytes_for_values(values, settings.build, 8);
  }
  std::optional<OutputFile> output;
  if (process.team.leads()) output.emplace(path);

  RunResult run;
  run.settings = std::move(settings);
  SolveOptions& options = run.settings.solve;
  const Graph graph = timed(run.build, [&] {
    Graph built = GraphMaker(run.settings).build();
    const auto read = [&](const std::string& values) {
      return values.empty() ? NodeValues()
                            : load_node_values(values, built, run.settings.read, options.note);
    };
    options.personalization = read(personalization);
    options.dangling = read(dangling);
    options.start = read(start);
    if (!among.empty())
      options.among = load_node_mask(among, built, run.settings.read, options.note);
    return built;
  });
  if (!queries.empty() || arguments.has("--threshold"))
    return rank_queries(process, arguments, graph, run, format, output ? &*output : nullptr);
  const Ranking ranking = timed_solve(graph, options, run);
  run.describe(graph, ranking);
  if (arguments.has("--verify") || format == RankFormat::json)
    run.verification = ranking.verify(options.progress);
  for (const Caveat& caveat : caveats_of(run)) {
    if (!caveat.told_already) process.console.note(caveat.sentence);
  }
  const ExitStatus status = run.judge(process.console);
  if (status == kFailed) return status;
  process.console.note(fmt::format("{}, residual {:.3g}; built in {}, solved in {}{}",
                                   counted(ranking.iterations(), "iteration"), run.residuals.back(),
                                   human_seconds(run.build.median()),
                                   human_seconds(run.solve.median()),
                                   accuracy_in_words(run.error_bound(), run.is_verified())));

  write_ranks(process, graph, ranking, run, format, output ? &*output : nullptr);
  if (output) output->commit();
  return status;
}

}  // namespace pagerank::cli
